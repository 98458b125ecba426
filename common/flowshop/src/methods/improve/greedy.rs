//! Iterated greedy (Ruiz and Stützle 2007), one searcher per lane.
//!
//! All that a searcher asks of the kernel is a job's best positions in a sequence, so the lanes need
//! not be in the same phase. Now and then the worst searchers are replaced by copies of the best,
//! which pools their progress.

use super::round::Round;
use super::searcher::{Rules, Searcher};
use crate::kernel::{Interrupt, Kernel, MAX_LANES, Threads};
use crate::methods::Context;

/// The moves per job between two selections.
const GENERATION: u64 = 40;
/// A selection replaces one searcher in this many.
const CULL: usize = 8;
/// With a work budget, the searchers must not depend on the threads: a vector's worth for this many
/// iterations, up to `MAX_VECTORS`.
const ITERATIONS_PER_VECTOR: u64 = 2000;
const MAX_VECTORS: u64 = 16;

pub(super) fn run(round: &mut Round<'_>, iterations: u64) {
    if round.is_over() {
        return;
    }
    let (instance, parent, started, time) =
        (round.instance, round.context, round.started, round.time);
    let should_stop =
        || (parent.should_stop)() || time.is_some_and(|time| started.elapsed() >= time);
    let context = Context { should_stop: &should_stop, ..*parent };
    let vectors = if time.is_some() {
        context.threads.max(1) as u64
    } else {
        (iterations / ITERATIONS_PER_VECTOR).clamp(1, MAX_VECTORS)
    };
    let (start, random) = (round.best.clone(), round.random.clone());
    let ran = context.in_narrowest_lanes(instance, |lane_width, _| {
        if u128::from(start.makespan) >> lane_width.bits > 0 {
            return Err(Interrupt::Overflow);
        }
        if time.is_none() {
            // Wider lanes start afresh, or the result would depend on where the narrow ones gave up.
            round.best = start.clone();
        }
        let mut random = random.clone();
        let mut searchers: Vec<_> = (0..vectors as usize * MAX_LANES)
            .map(|_| Searcher::new(&round.best, &mut random))
            .collect();
        evolve(
            round,
            &mut Threads::new(context.threads.min(vectors as usize), || Kernel::new(lane_width)),
            &mut searchers,
            iterations,
        )
    });
    round.outcome.lane_bits = ran.lane_bits;
}

fn evolve(
    round: &mut Round<'_>,
    threads: &mut Threads<Kernel<'_>>,
    searchers: &mut [Searcher],
    iterations: u64,
) -> Result<(), Interrupt> {
    let rules = Rules::new(round.instance);
    // A small budget gets short generations, since it is only looked at between them.
    let generation = (iterations / searchers.len() as u64).clamp(1, GENERATION) as usize;
    let steps = generation * round.instance.jobs();
    loop {
        let parts = threads.share(searchers, MAX_LANES, |kernel, _, searchers| {
            let lanes = kernel.lanes();
            searchers
                .chunks_mut(lanes)
                .try_for_each(|vector| (0..steps).try_for_each(|_| step(kernel, vector, &rules)))
        });
        if let Some(best) = searchers.iter().map(|searcher| &searcher.best).min() {
            round.offer(best.sequence.clone());
        }
        parts.into_iter().collect::<Result<(), _>>()?;
        let done: u64 = searchers.iter().map(|searcher| searcher.iterations).sum();
        round.set_share_of_work(done as f64 / iterations as f64);
        if done >= iterations || round.is_optimal() {
            return Ok(());
        }
        searchers.sort_by_key(|searcher| searcher.accepted.makespan);
        for rank in 0..searchers.len() / CULL {
            let (model, loser) = (searchers[rank].accepted.clone(), searchers.len() - 1 - rank);
            searchers[loser].accepted = model;
            searchers[loser].destroy(&rules);
        }
    }
}

/// Every searcher of a vector puts one job back.
fn step(
    kernel: &mut Kernel<'_>,
    searchers: &mut [Searcher],
    rules: &Rules,
) -> Result<(), Interrupt> {
    let (mut jobs, mut ranks) = ([rules.gap; MAX_LANES], [0; MAX_LANES]);
    for (job, searcher) in jobs.iter_mut().zip(&mut *searchers) {
        *job = searcher.next_job();
    }
    kernel.load(&searchers.iter().map(|searcher| &searcher.sequence[..]).collect::<Vec<_>>());
    kernel.evaluate(&jobs[..searchers.len()])?;
    for ((rank, searcher), ties) in ranks.iter_mut().zip(&mut *searchers).zip(kernel.count_ties()) {
        *rank = searcher.random.below(ties.into()) as u16;
    }
    let found = kernel.pick_ties(&ranks);
    for (lane, searcher) in searchers.iter_mut().enumerate() {
        searcher.put_back(jobs[lane], found.positions[lane].into(), found.makespans[lane], rules);
    }
    Ok(())
}
