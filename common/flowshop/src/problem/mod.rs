//! What is to be scheduled, and the plain evaluation that every result is checked against.

pub mod benchmarks;
mod instance;
mod named;

pub use self::instance::{Instance, InstanceError, JobId, SequenceError};
pub(crate) use self::instance::{advance, retreat};
pub use self::named::{DueDates, NamedInstance, TimeUnit, Unit, percent_above};
