//! The searchers of iterated greedy, one per lane.
//!
//! All that a searcher asks of the kernel is a job's best positions in a sequence, so the lanes need
//! not be in the same phase. Now and then the worst searchers are replaced by copies of the best,
//! which pools their progress.

use std::ops::Range;

use super::searcher::{Searcher, Tuning};
use crate::kernel::{Interrupt, Kernel, MAX_LANES, Threads};
use crate::methods::Solution;
use crate::methods::parts::random::Random;
use crate::methods::parts::round::{Reader, Round, Writer};
use crate::problem::Instance;

/// The laps between two selections. In a lap, every searcher makes as many moves as there are jobs.
const GENERATION: u64 = 40;
/// A selection replaces one searcher in this many.
const CULL: usize = 8;

#[derive(Clone)]
pub(super) struct Population {
    searchers: Vec<Searcher>,
    tuning: Tuning,
    generation: u64,
    laps: u64,
}

impl Population {
    /// For a search of this many iterations in all.
    pub(super) fn new(
        instance: &Instance,
        vectors: usize,
        iterations: u64,
        start: &Solution,
        random: &mut Random,
    ) -> Self {
        let searchers = (0..vectors * MAX_LANES).map(|_| Searcher::new(start, random)).collect();
        Self::of(instance, searchers, iterations, 0)
    }

    pub(super) fn resume(
        instance: &Instance,
        vectors: usize,
        iterations: u64,
        checkpoint: Option<&[u8]>,
    ) -> Option<Self> {
        let mut reader = Reader::new(checkpoint)?;
        let laps = reader.number()?;
        let searchers = (0..vectors * MAX_LANES).map(|_| Searcher::read(&mut reader, instance));
        Some(Self::of(instance, searchers.collect::<Option<_>>()?, iterations, laps))
    }

    fn of(instance: &Instance, searchers: Vec<Searcher>, iterations: u64, laps: u64) -> Self {
        // A small budget gets short generations, so that it sees a few selections.
        let generation = (iterations / searchers.len() as u64).clamp(1, GENERATION);
        Self { searchers, tuning: Tuning::new(instance), generation, laps }
    }

    pub(super) fn checkpoint(&self) -> Vec<u8> {
        let writer = Writer::new().number(self.laps);
        self.searchers.iter().fold(writer, |writer, searcher| searcher.write(writer)).finish()
    }

    /// The largest makespan that a lane must take in.
    pub(super) fn longest(&self, instance: &Instance) -> u64 {
        self.searchers.iter().map(|searcher| searcher.longest(instance)).fold(0, u64::max)
    }

    /// Runs whole laps until the iterations are done, so that it may be cut between any two.
    pub(super) fn evolve(
        &mut self,
        round: &Round<'_>,
        threads: &mut Threads<Kernel<'_>>,
        iterations: &Range<u64>,
    ) -> Result<(), Interrupt> {
        let (tuning, moves) = (self.tuning, round.instance.jobs());
        loop {
            let done: u64 = self.searchers.iter().map(|searcher| searcher.iterations).sum();
            round.set_share_of_work(
                done.saturating_sub(iterations.start) as f64
                    / (iterations.end - iterations.start) as f64,
            );
            if done >= iterations.end || round.is_optimal() {
                return Ok(());
            }
            let parts = threads.share(&mut self.searchers, MAX_LANES, |kernel, _, searchers| {
                let mut vectors = searchers.chunks_mut(kernel.lanes());
                vectors.try_for_each(|vector| {
                    (0..moves).try_for_each(|_| step(kernel, vector, &tuning))
                })
            });
            let lap = parts.into_iter().collect::<Result<(), _>>();
            // Half a lap differs with the lanes, and so must not show in a result that repeats.
            if lap != Err(Interrupt::Overflow) {
                let best = self.searchers.iter().map(|searcher| &searcher.best).min();
                best.into_iter().for_each(|best| round.offer(best.clone()));
            }
            lap?;
            self.laps += 1;
            if self.laps.is_multiple_of(self.generation) {
                self.select();
            }
        }
    }

    fn select(&mut self) {
        let searchers = &mut self.searchers;
        searchers.sort_by_key(|searcher| searcher.accepted.makespan);
        for rank in 0..searchers.len() / CULL {
            let (model, loser) = (searchers[rank].accepted.clone(), searchers.len() - 1 - rank);
            searchers[loser].accepted = model;
            searchers[loser].destroy(&self.tuning);
        }
    }
}

/// Every searcher of a vector puts one job back.
fn step(
    kernel: &mut Kernel<'_>,
    searchers: &mut [Searcher],
    tuning: &Tuning,
) -> Result<(), Interrupt> {
    let (mut jobs, mut ranks) = ([tuning.gap; MAX_LANES], [0; MAX_LANES]);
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
        searcher.put_back(jobs[lane], found.positions[lane].into(), found.makespans[lane], tuning);
    }
    Ok(())
}
