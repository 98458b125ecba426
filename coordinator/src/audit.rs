//! Checks that take a search of their own. The dispatcher and `verify` share them.

use anyhow::{Context as _, ensure};
use flowshop::{
    Context, Instance, Method, OrderIndex, Orders, Priority, Search, SearchError, Slice, Solution,
    TieBreak, solve_with,
};

/// What a search makes of one tie order.
pub(crate) fn replay(
    instance: &Instance,
    search: &Search,
    index: &OrderIndex,
    context: &Context<'_>,
) -> anyhow::Result<Solution> {
    let mut one = search.clone();
    one.method = match search.method {
        Method::Ss2 { keep, .. } => Method::Ss2 { orders: Orders::One(index.clone()), keep },
        _ => Method::Neh {
            priority: Priority::Total,
            tie_break: TieBreak::First,
            order: index.clone(),
        },
    };
    solve_with(instance, &one, context)?.best.context("the replay was stopped")
}

/// A solution that has a recipe must be what the recipe gives.
pub(crate) fn check_origin(
    instance: &Instance,
    search: &Search,
    solution: &Solution,
    context: &Context<'_>,
) -> anyhow::Result<()> {
    if let Some(index) = &solution.order_index {
        let replayed = replay(instance, search, index, context)?;
        ensure!(replayed == *solution, "its order index gives another sequence");
    } else if matches!(search.method, Method::Neh { .. }) {
        let again = solve_with(instance, search, context)?.best;
        ensure!(again.as_ref() == Some(solution), "NEH gives another sequence");
    }
    Ok(())
}

pub(crate) fn check_neh(
    instance: &Instance,
    claimed: u64,
    context: &Context<'_>,
) -> anyhow::Result<()> {
    let neh =
        replay(instance, &Search::new(Method::NEH), &OrderIndex::default(), context)?.makespan;
    ensure!(claimed == neh, "NEH's makespan is given as {claimed} but recomputes to {neh}");
    Ok(())
}

/// What became of the claim that a solution is optimal.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Proof {
    Confirmed,
    /// There is a sequence with this makespan.
    Refuted(u64),
    /// The time ran out first.
    Open,
}

/// Runs a slice of a timed search from a solution that is said to be optimal.
pub(crate) fn test_proof(
    instance: &Instance,
    search: &Search,
    slice: &Slice,
    claimed: &Solution,
    context: &Context<'_>,
) -> Result<Proof, SearchError> {
    let mut context = *context;
    context.incumbent = Some(claimed);
    let outcome = flowshop::run(instance, search, slice, &context)?;
    Ok(match outcome.best {
        Some(best) if best.makespan < claimed.makespan => Proof::Refuted(best.makespan),
        _ if outcome.optimal => Proof::Confirmed,
        _ => Proof::Open,
    })
}
