//! What every method is given, and what it gives back.

mod amounts;
mod context;
mod discrepancy;
mod error;
mod outcome;
mod plan;

pub use self::amounts::{Budget, Orders};
pub use self::context::Context;
pub use self::discrepancy::Discrepancy;
pub(crate) use self::discrepancy::require;
pub use self::error::SearchError;
pub(crate) use self::error::check_range;
pub use self::outcome::{Outcome, Solution, VerifyError};
pub use self::plan::{Plan, Slice, Slicing};

/// A method, set up for one instance.
pub(crate) trait Strategy: Sync {
    fn plan(&self, slicing: Slicing, context: &Context<'_>) -> Result<Plan, SearchError>;

    fn run(&self, slice: &Slice, context: &Context<'_>) -> Result<Outcome, SearchError>;

    /// Holds a slice's outcome to all that is known of it without searching. Its sequence and
    /// makespan are right already.
    fn check(&self, slice: &Slice, outcome: &Outcome) -> Result<(), Discrepancy>;

    /// Adds to a slice's outcome what others have gained since it started, where the method can.
    fn join(&self, _outcome: &mut Outcome, _latest: &Context<'_>) {}
}
