//! Checks that take a search of their own. The dispatcher and `verify` share them.

use std::time::Duration;

use anyhow::{Context as _, ensure};
use flowshop::proof::{self, Finding};
use flowshop::{
    Context, Instance, Method, OrderIndex, Orders, Priority, Search, Solution, TieBreak, solve_with,
};

/// A bound gets this many times the seconds that it took, within these limits.
const CHALLENGE_FACTOR: f64 = 8.0;
const CHALLENGE_SECONDS: (f64, f64) = (1.0, 3600.0);

/// What a search makes of one tie order.
pub(crate) fn replay(
    instance: &Instance,
    search: &Search,
    index: &OrderIndex,
    context: &Context<'_>,
) -> anyhow::Result<Solution> {
    let mut one = search.clone();
    one.method = match search.method {
        Method::Ss2 { keep, .. } | Method::Resample { keep: Some(keep), .. } => {
            Method::Ss2 { orders: Orders::One(index.clone()), keep }
        }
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

/// Tries a bound again that was proved in so many seconds, beside a solution that is not below it.
pub(crate) fn challenge(
    instance: &Instance,
    bound: u64,
    best: &Solution,
    seconds: f64,
    context: &Context<'_>,
) -> Finding {
    let mut context = *context;
    context.incumbent = Some(best);
    let seconds = (CHALLENGE_FACTOR * seconds).max(CHALLENGE_SECONDS.0).min(CHALLENGE_SECONDS.1);
    proof::challenge(instance, bound, Duration::from_secs_f64(seconds), &context)
}
