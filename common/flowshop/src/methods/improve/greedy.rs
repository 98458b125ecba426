//! Iterated greedy (Ruiz and Stützle 2007), one searcher per lane.
//!
//! A searcher removes a few jobs, puts each back at a best position, then moves single jobs until
//! none improves, and accepts the result or falls back. All of that is one operation for the kernel:
//! find a job's best positions in a sequence. So the lanes need not be in the same phase. Now and
//! then the worst searchers are replaced by copies of the best, which pools their progress.

use super::Round;
use crate::crew::Crew;
use crate::kernel::{self, Interrupt, Kernel, MAX_LANES};
use crate::random::Random;
use crate::{Context, Instance, JobId, Solution};

const REMOVALS: usize = 4;
/// As a share of the mean time. The authors' 0.04 is for a lone searcher; a population can roam more.
const TEMPERATURE: f64 = 0.07;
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
    let ran = kernel::in_narrowest_lanes(instance, &context, |lanes, _| {
        if u128::from(start.makespan) >> lanes.bits > 0 {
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
            &mut Crew::new(context.threads.min(vectors as usize), || lanes.kernel()),
            &mut searchers,
            iterations,
        )
    });
    round.outcome.lane_bits = ran.lane_bits;
}

fn evolve(
    round: &mut Round<'_>,
    crew: &mut Crew<Kernel<'_>>,
    searchers: &mut [Searcher],
    iterations: u64,
) -> Result<(), Interrupt> {
    let rules = Rules::new(round.instance);
    // A small budget gets short generations, since it is only looked at between them.
    let generation = (iterations / searchers.len() as u64).clamp(1, GENERATION) as usize;
    let steps = generation * round.instance.jobs();
    loop {
        let parts = crew.share(searchers, MAX_LANES, |kernel, _, searchers| {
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
        round.report((done as f64 / iterations as f64).min(1.0));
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
    kernel.count_ties();
    for ((rank, searcher), &ties) in ranks.iter_mut().zip(&mut *searchers).zip(kernel.ties()) {
        *rank = searcher.random.below(ties.into()) as u16;
    }
    kernel.pick_ties(&ranks);
    for (lane, searcher) in searchers.iter_mut().enumerate() {
        searcher.put_back(
            jobs[lane],
            kernel.positions()[lane].into(),
            kernel.makespans()[lane],
            rules,
        );
    }
    Ok(())
}

struct Rules {
    /// The kernel's empty job, which pads a sequence while jobs are out.
    gap: JobId,
    removals: usize,
    temperature: f64,
}

impl Rules {
    fn new(instance: &Instance) -> Self {
        let mean_time = instance.rows().flatten().sum::<u64>() as f64
            / (instance.jobs() * instance.machines()) as f64;
        Self {
            gap: JobId::at(instance.jobs()),
            removals: REMOVALS.min(instance.jobs()),
            temperature: TEMPERATURE * mean_time,
        }
    }
}

struct Searcher {
    random: Random,
    /// The sequence being worked on, after a gap for each removed job.
    sequence: Vec<JobId>,
    makespan: u64,
    removed: Vec<JobId>,
    /// The jobs in the order in which they get their turn to move.
    turns: Vec<JobId>,
    turn: usize,
    turns_without_gain: usize,
    accepted: Solution,
    best: Solution,
    iterations: u64,
}

impl Searcher {
    fn new(start: &Solution, seeds: &mut Random) -> Self {
        let mut random = Random::keyed(seeds.next(), []);
        let mut turns = start.sequence.clone();
        for last in 1..turns.len() {
            turns.swap(last, random.below(last + 1));
        }
        Self {
            random,
            sequence: start.sequence.clone(),
            makespan: start.makespan,
            removed: Vec::new(),
            turns,
            turn: 0,
            turns_without_gain: 0,
            accepted: start.clone(),
            best: start.clone(),
            iterations: 0,
        }
    }

    /// Leaves the sequence one short, and returns the job to find a place for.
    fn next_job(&mut self) -> JobId {
        if let Some(job) = self.removed.pop() {
            self.sequence.remove(0);
            return job;
        }
        self.turn = if self.turn + 1 < self.turns.len() { self.turn + 1 } else { 0 };
        let job = self.turns[self.turn];
        self.sequence.remove(self.sequence.iter().position(|&other| other == job).unwrap_or(0))
    }

    fn put_back(&mut self, job: JobId, position: usize, makespan: u64, rules: &Rules) {
        self.sequence.insert(position.max(self.removed.len()), job);
        if !self.removed.is_empty() {
            return;
        }
        self.turns_without_gain =
            if makespan < self.makespan { 0 } else { self.turns_without_gain + 1 };
        self.makespan = makespan;
        if makespan < self.best.makespan {
            self.best.makespan = makespan;
            self.best.sequence.clone_from(&self.sequence);
        }
        if self.turns_without_gain >= self.sequence.len() {
            let loss = makespan.saturating_sub(self.accepted.makespan) as f64;
            if loss == 0.0 || self.random.fraction() < decay(loss / rules.temperature) {
                self.accepted.makespan = makespan;
                self.accepted.sequence.clone_from(&self.sequence);
            }
            self.iterations += 1;
            self.destroy(rules);
        }
    }

    fn destroy(&mut self, rules: &Rules) {
        self.sequence.clone_from(&self.accepted.sequence);
        self.removed.clear();
        for gaps in 0..rules.removals {
            let at = gaps + self.random.below(self.sequence.len() - gaps);
            self.removed.push(std::mem::replace(&mut self.sequence[at], rules.gap));
            self.sequence[..=at].rotate_right(1);
        }
        self.makespan = u64::MAX;
    }
}

/// exp(-x), closely enough, in arithmetic that rounds alike on every platform.
fn decay(x: f64) -> f64 {
    (0..8).fold((1.0 - x / 256.0).max(0.0), |power, _| power * power)
}
