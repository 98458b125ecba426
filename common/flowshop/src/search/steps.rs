//! The steps of a search that may run on different machines.

use super::Search;
use super::registry::strategy;
use crate::methods::{
    Context, Discrepancy, Outcome, Plan, SearchError, Slice, Slicing, Strategy, require,
};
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

/// Checks a finished slice's outcome as far as one pass over the times can: the sequence and its
/// makespan, the order index, the counts and the checkpoint. That nothing in the slice is better, or
/// that a proof holds, shows only when the slice is [`run`] again.
pub fn check(
    instance: &Instance,
    search: &Search,
    slice: &Slice,
    outcome: &Outcome,
) -> Result<(), Discrepancy> {
    outcome.best.as_ref().map(|best| best.verify(instance)).transpose()?;
    let ceiling = instance.ceiling();
    require(
        outcome.makespan_counts.keys().all(|&makespan| makespan <= ceiling),
        "it counts a makespan above the sum of all times",
    )?;
    require(
        !(outcome.optimal && search.method.searches_ties()),
        "it claims a proof, and the method gives none",
    )?;
    strategy(&search.view(instance), search)?.check(slice, outcome)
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
    work(&*strategy(&search.view(instance), search)?, &context)
        .map(|outcome| search.turned_back(outcome))
}
