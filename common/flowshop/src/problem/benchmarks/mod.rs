//! The published instances.

pub mod taillard;
