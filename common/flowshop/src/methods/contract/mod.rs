//! What every method is given, and what it gives back.

mod amounts;
mod context;
mod error;
mod outcome;
mod plan;

pub use self::amounts::{Budget, Orders};
pub use self::context::Context;
pub use self::error::SearchError;
pub(crate) use self::error::check_range;
pub use self::outcome::{Outcome, Solution, VerifyError};
pub use self::plan::{Plan, Slice, Slicing};

/// A method, set up for one instance.
pub(crate) trait Strategy: Sync {
    fn plan(&self, slicing: Slicing, context: &Context<'_>) -> Result<Plan, SearchError>;

    fn run(&self, slice: &Slice, context: &Context<'_>) -> Result<Outcome, SearchError>;

    /// Adds to a slice's outcome what others have gained since it started, where the method can.
    fn join(&self, _outcome: &mut Outcome, _latest: &Context<'_>) {}
}
