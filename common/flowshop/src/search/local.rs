//! Plan, run and reduce on this machine's threads.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread;

use super::Search;
use super::steps::with_strategy;
use crate::methods::{Context, Outcome, Plan, SearchError, Slicing, Solution, Strategy};
use crate::problem::Instance;

/// The best solution that a search finds, using every core.
pub fn solve(instance: &Instance, search: &Search) -> Result<Solution, SearchError> {
    let threads = thread::available_parallelism().map_or(1, usize::from);
    let outcome = solve_with(instance, search, &Context { threads, ..Context::default() })?;
    Ok(outcome.best.expect("a search that is not stopped finds a solution"))
}

/// As [`solve`], with a say in threads, progress and stopping.
///
/// The outcome leaves out [`Outcome::makespan_counts`], which can grow with the number of orders.
pub fn solve_with(
    instance: &Instance,
    search: &Search,
    context: &Context<'_>,
) -> Result<Outcome, SearchError> {
    with_strategy(instance, search, context, |strategy, context| {
        run_slices(strategy, &strategy.plan(Slicing::Threads(context.threads), context)?, context)
    })
}

/// As [`solve_with`], for a search that is planned already, best with [`Slicing::Threads`].
pub fn run_all(
    instance: &Instance,
    search: &Search,
    plan: &Plan,
    context: &Context<'_>,
) -> Result<Outcome, SearchError> {
    with_strategy(instance, search, context, |strategy, context| {
        run_slices(strategy, plan, context)
    })
}

fn run_slices(
    strategy: &dyn Strategy,
    plan: &Plan,
    context: &Context<'_>,
) -> Result<Outcome, SearchError> {
    // Where slices are fewer than threads, each gets several.
    let side_by_side = if plan.is_chain() { 1 } else { plan.slices() };
    let runners = side_by_side.min(context.threads.max(1) as u64) as usize;
    let context =
        Context { threads: context.threads.div_ceil(runners), counts_core_time: false, ..*context };
    let next = AtomicU64::new(0);
    let so_far = Mutex::new((0u64, Outcome::default()));
    let work = || -> Result<(), SearchError> {
        let mut checkpoint = None;
        while let Some(slice) = plan.slice(next.fetch_add(1, Relaxed)) {
            let best = so_far.lock().expect("no thread panicked").1.best.clone();
            let incumbent = best.as_ref().or(context.incumbent);
            let mut outcome = strategy.run(
                &slice,
                &Context { incumbent, checkpoint: checkpoint.as_deref(), ..context },
            )?;
            checkpoint = outcome.checkpoint.take();
            outcome.makespan_counts.clear();
            let (done, merged) = &mut *so_far.lock().expect("no thread panicked");
            merged.merge(outcome);
            if merged.partial || merged.optimal && plan.is_chain() {
                break;
            }
            *done += 1;
            let least = merged.best.as_ref().map(|best| best.makespan);
            (context.on_progress)(*done as f64 / plan.slices() as f64, least);
        }
        Ok(())
    };
    thread::scope(|scope| {
        let others: Vec<_> = (1..runners).map(|_| scope.spawn(work)).collect();
        work()?;
        others.into_iter().try_for_each(|other| other.join().expect("no thread panicked"))
    })?;
    Ok(so_far.into_inner().expect("no thread panicked").1)
}
