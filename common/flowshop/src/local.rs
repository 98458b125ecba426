//! Plan, run and reduce on this machine's threads.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread;

use crate::plan::plan_in;
use crate::{
    Context, Instance, Outcome, Plan, Search, SearchError, Slicing, Solution, methods, run,
};

/// Short enough for threads to end together and for progress to look smooth.
const SLICE_SECONDS: f64 = 0.05;
/// A shorter search is cut finer, so that a thread's last slice is a small part of its work.
const MIN_SLICES_PER_THREAD: u64 = 32;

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
    let plan = plan_for_threads(instance, search, context)?;
    // Where slices are fewer than threads, each gets several.
    let crews = plan.slices().min(context.threads.max(1) as u64) as usize;
    let context = Context { threads: context.threads.div_ceil(crews), ..*context };
    let next = AtomicU64::new(0);
    let so_far = Mutex::new((0u64, Outcome::default()));
    let work = || -> Result<(), SearchError> {
        while let Some(slice) = plan.slice(next.fetch_add(1, Relaxed)) {
            let best = so_far.lock().expect("no thread panicked").1.best.clone();
            let incumbent = best.as_ref().or(context.incumbent);
            let mut outcome = run(instance, search, &slice, &Context { incumbent, ..context })?;
            outcome.makespan_counts.clear();
            let (done, merged) = &mut *so_far.lock().expect("no thread panicked");
            merged.merge(outcome);
            if merged.partial {
                break;
            }
            *done += 1;
            let least = merged.best.as_ref().map(|best| best.makespan);
            (context.on_progress)(*done as f64 / plan.slices() as f64, least);
        }
        Ok(())
    };
    thread::scope(|scope| {
        let others: Vec<_> = (1..crews).map(|_| scope.spawn(work)).collect();
        work()?;
        others.into_iter().try_for_each(|other| other.join().expect("no thread panicked"))
    })?;
    Ok(so_far.into_inner().expect("no thread panicked").1)
}

fn plan_for_threads(
    instance: &Instance,
    search: &Search,
    context: &Context<'_>,
) -> Result<Plan, SearchError> {
    let plan = |slicing| plan_in(instance, search, slicing, context);
    if methods::strategy(instance, search)?.shares_threads_itself() {
        return plan(Slicing::WHOLE);
    }
    let coarse = plan(Slicing::Seconds(SLICE_SECONDS))?;
    let wanted = MIN_SLICES_PER_THREAD * context.threads as u64;
    if context.threads <= 1 || coarse.slices() >= wanted {
        return Ok(coarse);
    }
    plan(Slicing::Seconds(coarse.core_seconds() / wanted as f64))
}
