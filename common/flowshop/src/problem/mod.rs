//! What is to be scheduled, and the plain evaluation that every result is checked against.

pub mod benchmarks;
mod bounds;
mod evaluation;
mod instance;
mod named;
mod rules;

pub use self::evaluation::Visit;
pub(crate) use self::evaluation::{advance, retreat};
pub use self::instance::{Instance, InstanceError, JobId, SequenceError};
pub use self::named::{DueDates, NamedInstance, TimeUnit, Unit, percent_above};
pub use self::rules::{Line, Objective, Rules, Setups};
