//! A search from its settings to its result: plan, run, merge.

mod local;
pub mod proof;
mod registry;
mod settings;
mod steps;

pub use self::local::{run_all, solve, solve_with};
pub use self::settings::{Method, Search};
pub use self::steps::{check, join, plan, run};
