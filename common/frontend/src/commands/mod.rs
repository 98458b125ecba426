//! The commands that need no service, each with the flags that are its own.

pub mod check;
pub mod show;
pub mod solve;
pub mod ties;
