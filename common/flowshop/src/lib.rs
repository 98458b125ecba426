//! Short schedules for the permutation flow shop: n jobs pass m machines in one common sequence,
//! and the aim is the smallest makespan.
//!
//! ```
//! use flowshop::{Instance, Method, Orders, Search};
//!
//! // One row per job, one time per machine.
//! let instance = Instance::from_rows([[5, 9, 8], [9, 3, 10], [9, 4, 5], [4, 8, 8]])?;
//! let search = Search::new(Method::Ss2 { orders: Orders::Sample(1024), keep: 3 });
//!
//! let best = flowshop::solve(&instance, &search)?;
//!
//! assert_eq!(best.makespan, instance.makespan(&best.sequence)?);
//! assert_eq!(best.makespan, 43);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`solve`] is three steps, which a program can also spread over many machines: [`plan`] cuts the
//! search into [`Slice`]s, [`run`] turns a slice into an [`Outcome`], and [`Outcome::merge`] reduces
//! outcomes, in any order, to the best one.
//!
//! For the best schedule in a given time, use [`Method::Auto`], and for the optimum, [`Method::Prove`].
//!
//! [`Instance::with_rules`] adds dates, set-up times, blocking or no-wait, or another [`Objective`].
//! Every `makespan` of an outcome is then that objective's value.
//!
//! An *order* is what NEH is fed; a *sequence* is the schedule that comes out.

#![warn(missing_docs)]

#[cfg(test)]
mod checks;
mod kernel;
mod methods;
mod problem;
mod search;
mod ties;

pub use kernel::InstructionSet;
pub use methods::{
    Budget, Context, Discrepancy, Orders, Outcome, Plan, Priority, SearchError, Slice, Slicing,
    Solution, TieBreak, VerifyError,
};
pub use num_bigint::BigUint;
pub use problem::benchmarks::{self, taillard};
pub use problem::{
    DueDates, Instance, InstanceError, JobId, Line, NamedInstance, Objective, Rules, SequenceError,
    Setups, TimeUnit, Unit, Visit, percent_above,
};
#[doc(hidden)]
pub use search::proof;
pub use search::{Method, Search, check, join, plan, run, run_all, solve, solve_with};
pub use ties::{OrderIndex, TieSpace};
