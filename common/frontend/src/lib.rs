//! What the command line and the Python package share: the flags, the commands that need no service,
//! and the fields of their results.

pub mod args;
pub mod commands;
pub mod estimate;
pub mod experiment;
pub mod failure;
pub mod output;
pub mod records;
