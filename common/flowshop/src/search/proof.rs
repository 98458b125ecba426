//! A proof as a campaign runs it. This serves nehive's own programs, and may change in any release.

use num_bigint::BigUint;

use super::Search;
use crate::methods::prove::Prove;
pub use crate::methods::prove::{
    Brief, Estimate, Finding, Handover, Leg, Piece, challenge, estimate,
};
use crate::methods::{Context, Outcome, SearchError, Slice};
use crate::problem::Instance;

/// Works on a slice for a while. A walk ends early once `is_outdated` says that a better makespan
/// than the context's is known.
pub fn take_turn(
    instance: &Instance,
    search: &Search,
    slice: &Slice,
    brief: &Brief,
    is_outdated: &dyn Fn() -> bool,
    context: &Context<'_>,
) -> Result<(Outcome, Handover), SearchError> {
    let turned = |solution| search.turned(solution);
    let (view, incumbent) = (search.view(instance), context.incumbent.cloned().map(turned));
    let context = Context { incumbent: incumbent.as_ref(), ..*context };
    let prove = Prove::new(&view, search.method.time(), search.seed)?;
    let (outcome, handover) = prove.take_turn(slice, brief, is_outdated, &context)?;
    Ok((search.turned_back(outcome), handover))
}

/// Walks a leg again, and returns whether it ends as it says.
pub fn repeat(
    instance: &Instance,
    search: &Search,
    start: &BigUint,
    leg: &Leg,
    context: &Context<'_>,
) -> Result<bool, SearchError> {
    Prove::new(&search.view(instance), None, search.seed)?.repeat(start, leg, context)
}
