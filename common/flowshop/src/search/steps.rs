//! The steps of a search that may run on different machines.

use super::Search;
use super::registry::strategy;
use crate::methods::{Context, Outcome, Plan, SearchError, Slice, Slicing, Strategy};
use crate::problem::Instance;

/// Checks that a search can run on an instance, and cuts it into slices.
pub fn plan(instance: &Instance, search: &Search, slicing: Slicing) -> Result<Plan, SearchError> {
    strategy(&search.view(instance), search)?.plan(slicing, &Context::default())
}

/// Runs a slice from the [`plan`] of the same instance and search.
pub fn run(
    instance: &Instance,
    search: &Search,
    slice: &Slice,
    context: &Context<'_>,
) -> Result<Outcome, SearchError> {
    with_strategy(instance, search, context, |strategy, context| strategy.run(slice, context))
}

/// Adds to a slice's outcome what other slices have gained while it ran. `latest` holds the newest
/// checkpoint, which must differ from the one that the slice started with.
pub fn join(
    instance: &Instance,
    search: &Search,
    mut outcome: Outcome,
    latest: &Context<'_>,
) -> Result<Outcome, SearchError> {
    with_strategy(instance, search, latest, |strategy, latest| {
        outcome.best = outcome.best.map(|best| search.turned(best));
        strategy.join(&mut outcome, latest);
        Ok(outcome)
    })
}

/// Lets `work` use the search's method, and turns sequences round on their way in and out where
/// that sees the machines in reverse.
pub(super) fn with_strategy(
    instance: &Instance,
    search: &Search,
    context: &Context<'_>,
    work: impl FnOnce(&dyn Strategy, &Context<'_>) -> Result<Outcome, SearchError>,
) -> Result<Outcome, SearchError> {
    let turned = |solution| search.turned(solution);
    let incumbent = context.incumbent.cloned().map(turned);
    let context = Context { incumbent: incumbent.as_ref(), ..*context };
    let outcome = work(&*strategy(&search.view(instance), search)?, &context)?;
    // NEH on the mirrored instance is another heuristic.
    let neh_makespan = outcome.neh_makespan.filter(|_| !search.reverse);
    Ok(Outcome { best: outcome.best.map(turned), neh_makespan, ..outcome })
}
