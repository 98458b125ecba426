//! A campaign of one instance on any number of workers, played on one thread.
//!
//! The slices really run. Each sees what had finished when its worker would have claimed it, and is
//! joined with what finished meanwhile, as a worker does. Messages and commits take no time.

use std::collections::VecDeque;

use flowshop::{Context, Instance, Outcome, Search, Slicing, join, plan, run};

/// The least makespan that this many workers find.
pub(crate) fn simulate(
    instance: &Instance,
    search: &Search,
    slicing: Slicing,
    workers: usize,
) -> u64 {
    let plan = plan(instance, search, slicing).unwrap();
    let mut slices = (0..plan.slices()).filter_map(|number| plan.slice(number));
    let (mut merged, mut latest) = (Outcome::default(), None::<Vec<u8>>);
    // Slices never get shorter, so they finish in the order in which they start.
    let mut running = VecDeque::new();
    while !merged.optimal {
        let mut context = Context::default();
        (context.incumbent, context.checkpoint) = (merged.best.as_ref(), latest.as_deref());
        for slice in slices.by_ref().take(workers - running.len()) {
            running.push_back((latest.clone(), run(instance, search, &slice, &context).unwrap()));
        }
        let Some((started_from, mut outcome)) = running.pop_front() else { break };
        if started_from != latest {
            outcome = join(instance, search, outcome, &context).unwrap();
        }
        latest = outcome.checkpoint.take();
        merged.merge(outcome);
    }
    merged.best.unwrap().makespan
}
