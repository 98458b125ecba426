//! One searcher of iterated greedy.
//!
//! It removes a few jobs, puts each back at a best position, then moves single jobs until none
//! improves, and accepts the result or falls back. Finding a job's best positions is left to the caller.

use crate::methods::Solution;
use crate::methods::parts::plant;
use crate::methods::parts::random::Random;
use crate::methods::parts::round::{Reader, Writer};
use crate::problem::{Instance, JobId};

const REMOVALS: usize = 4;
/// As a share of the mean time. The authors' 0.04 is for a lone searcher; a population can roam more.
const TEMPERATURE: f64 = 0.07;

#[derive(Clone, Copy)]
pub(super) struct Tuning {
    /// The kernel's empty job, which pads a sequence while jobs are out.
    pub(super) gap: JobId,
    removals: usize,
    temperature: f64,
}

impl Tuning {
    pub(super) fn new(instance: &Instance) -> Self {
        Self {
            gap: JobId::at(instance.jobs()),
            removals: REMOVALS.min(instance.jobs()),
            temperature: TEMPERATURE * instance.mean_time() * plant::leverage(instance),
        }
    }
}

#[derive(Clone)]
pub(super) struct Searcher {
    pub(super) random: Random,
    /// The sequence being worked on, after a gap for each removed job.
    pub(super) sequence: Vec<JobId>,
    makespan: u64,
    removed: Vec<JobId>,
    /// The jobs in the order in which they get their turn to move.
    turns: Vec<JobId>,
    turn: usize,
    turns_without_gain: usize,
    pub(super) accepted: Solution,
    pub(super) best: Solution,
    pub(super) iterations: u64,
}

impl Searcher {
    pub(super) fn new(start: &Solution, seeds: &mut Random) -> Self {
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

    pub(super) fn write(&self, writer: Writer) -> Writer {
        let counts = [self.turn, self.turns_without_gain].map(|count| count as u64);
        let numbers =
            [self.random.state(), self.makespan, self.iterations].into_iter().chain(counts);
        let lists = [
            &self.removed,
            &self.sequence,
            &self.turns,
            &self.accepted.sequence,
            &self.best.sequence,
        ];
        lists
            .into_iter()
            .fold(numbers.fold(writer, Writer::number), |writer, jobs| writer.jobs(jobs))
    }

    pub(super) fn read(reader: &mut Reader<'_>, instance: &Instance) -> Option<Self> {
        let searcher = Self {
            random: Random::resume(reader.number()?),
            makespan: reader.number()?,
            iterations: reader.number()?,
            turn: reader.number()? as usize % instance.jobs(),
            turns_without_gain: reader.number()? as usize,
            removed: reader.jobs()?,
            sequence: reader.jobs()?,
            turns: reader.solution(instance)?.sequence,
            accepted: reader.solution(instance)?,
            best: reader.solution(instance)?,
        };
        let (gaps, placed) = searcher.sequence.split_at_checked(searcher.removed.len())?;
        instance.makespan(&[&searcher.removed, placed].concat()).ok()?;
        gaps.iter().all(|job| job.index() == instance.jobs()).then_some(searcher)
    }

    /// The larger makespan of the two sequences that it may go on from.
    pub(super) fn longest(&self, instance: &Instance) -> u64 {
        self.accepted.makespan.max(instance.partial_value(&self.sequence[self.removed.len()..]))
    }

    /// Leaves the sequence one short, and returns the job to find a place for.
    pub(super) fn next_job(&mut self) -> JobId {
        if let Some(job) = self.removed.pop() {
            self.sequence.remove(0);
            return job;
        }
        self.turn = if self.turn + 1 < self.turns.len() { self.turn + 1 } else { 0 };
        let job = self.turns[self.turn];
        self.sequence.remove(self.sequence.iter().position(|&other| other == job).unwrap_or(0))
    }

    pub(super) fn put_back(&mut self, job: JobId, position: usize, makespan: u64, tuning: &Tuning) {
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
            if loss == 0.0 || self.random.fraction() < decay(loss / tuning.temperature) {
                self.accepted.makespan = makespan;
                self.accepted.sequence.clone_from(&self.sequence);
            }
            self.iterations += 1;
            self.destroy(tuning);
        }
    }

    pub(super) fn destroy(&mut self, tuning: &Tuning) {
        self.sequence.clone_from(&self.accepted.sequence);
        self.removed.clear();
        for gaps in 0..tuning.removals {
            let at = gaps + self.random.below(self.sequence.len() - gaps);
            self.removed.push(std::mem::replace(&mut self.sequence[at], tuning.gap));
            self.sequence[..=at].rotate_right(1);
        }
        self.makespan = u64::MAX;
    }
}

/// exp(-x), closely enough, in arithmetic that rounds alike on every platform.
fn decay(x: f64) -> f64 {
    (0..8).fold((1.0 - x / 256.0).max(0.0), |power, _| power * power)
}
