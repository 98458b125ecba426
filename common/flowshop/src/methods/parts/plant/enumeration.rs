//! Tries every sequence of a few jobs, by the plain evaluation.

use crate::methods::parts::round::Round;
use crate::problem::{JobId, Visit};
use crate::ties::TieSpace;

const MOST_JOBS: usize = 10;
const NODES_BETWEEN_CLOCKS: u64 = 256;

/// Proves the round's best optimal, after finding any better one, unless the seconds run out.
pub(crate) fn enumerate(round: &Round<'_>, seconds: f64) {
    let instance = round.instance;
    if instance.jobs() > MOST_JOBS || round.is_optimal() {
        return;
    }
    let mut walk = Walk {
        round,
        until: round.clock.seconds_used() + seconds,
        nodes: 0,
        best: round.makespan(),
        sequence: TieSpace::new(instance).first_order().to_vec(),
    };
    let mut visits = vec![Visit::default(); (instance.jobs() + 1) * instance.machines()];
    if walk.extend(0, 0, &mut visits).is_some() {
        round.prove(walk.best);
    }
}

struct Walk<'a> {
    round: &'a Round<'a>,
    until: f64,
    nodes: u64,
    best: u64,
    sequence: Vec<JobId>,
}

impl Walk<'_> {
    /// `visits` start with those of the last job that is placed. Gives nothing if it is cut short.
    fn extend(&mut self, placed: usize, value: u64, visits: &mut [Visit]) -> Option<()> {
        let (round, instance) = (self.round, self.round.instance);
        if placed == self.sequence.len() {
            self.best = round.offer_sequence(self.sequence.clone());
            return Some(());
        }
        self.nodes += 1;
        if self.nodes.is_multiple_of(NODES_BETWEEN_CLOCKS)
            && (round.is_past_grace() || round.clock.seconds_used() > self.until)
        {
            return None;
        }
        let (own, later) = visits.split_at_mut(instance.machines());
        let before = placed.checked_sub(1).map(|last| self.sequence[last]);
        for next in placed..self.sequence.len() {
            self.sequence.swap(placed, next);
            let (job, child) = (self.sequence[placed], &mut later[..own.len()]);
            child.copy_from_slice(own);
            let mut end = instance.place(before, job, child);
            let value = instance.rules().tally(value, job, end);
            // Each of the others ends after this job and its own last time, and the last after all of those.
            let last_time = |job: JobId| instance.times(job)[own.len() - 1];
            let others = &self.sequence[placed + 1..];
            let mut bound = others.iter().fold(value, |bound, &job| {
                instance.rules().tally(bound, job, end + last_time(job))
            });
            if !instance.rules().is_sum() {
                end += others.iter().map(|&job| last_time(job)).sum::<u64>();
                bound = end;
            }
            if bound < self.best {
                self.extend(placed + 1, value, later)?;
            }
            self.sequence.swap(placed, next);
        }
        Some(())
    }
}
