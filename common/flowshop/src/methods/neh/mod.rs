//! One run of NEH, with any of the published priorities and tie-breaks.
//!
//! A single order has nothing to fill lanes with, and the tie-breaks need whole heads and tails, so
//! this is scalar code. Under rules, the kernel runs it.

mod priority;
mod tie_break;

use num_traits::Zero;

pub use self::priority::Priority;
pub use self::tie_break::TieBreak;
use crate::kernel::{self, Kernel};
use crate::methods::ss1::NehRuns;
use crate::methods::{
    Context, Discrepancy, Outcome, Plan, SearchError, Slice, Slicing, Solution, Strategy,
};
use crate::problem::{Instance, JobId};
use crate::problem::{advance, retreat};
use crate::ties::{OrderIndex, TieSpace};

const SECONDS_PER_CELL: f64 = 3e-9;

pub(crate) struct Neh<'a> {
    instance: &'a Instance,
    order: Vec<JobId>,
    tie_break: TieBreak,
    index: OrderIndex,
    /// Whether this is the NEH that ss1 runs, so that the index replays the result.
    is_plain: bool,
}

impl<'a> Neh<'a> {
    pub(crate) fn new(
        instance: &'a Instance,
        priority: Priority,
        tie_break: TieBreak,
        index: &OrderIndex,
    ) -> Result<Self, SearchError> {
        let order = match priority {
            Priority::Total => TieSpace::new(instance).order(index)?,
            _ if index.0.is_zero() => priority.order(instance),
            _ => return Err(SearchError::NoTieOrders),
        };
        let is_plain = (priority, tie_break) == Default::default();
        Ok(Self { instance, order, tie_break, index: index.clone(), is_plain })
    }
}

/// What one run costs.
pub(super) fn seconds(instance: &Instance) -> f64 {
    if !instance.is_plain() {
        return kernel::seconds_per_order(instance);
    }
    (instance.jobs().pow(2) * instance.machines() / 2) as f64 * SECONDS_PER_CELL
}

/// What NEH makes of an order, unless the context stops it first.
pub(super) fn sequence(
    instance: &Instance,
    order: &[JobId],
    tie_break: TieBreak,
    context: &Context<'_>,
) -> Option<Vec<JobId>> {
    if !instance.is_plain() {
        let mut sequence = None;
        context.in_narrowest_lanes(instance, |lane_width, _| {
            sequence =
                Some(NehRuns::new(&mut Kernel::new(lane_width), &[order])?.sequence(0, order));
            Ok(())
        });
        return sequence;
    }
    let mut partial = Partial::new(instance);
    for &job in order {
        if (context.should_stop)() {
            return None;
        }
        let (makespan, tied) = partial.best_positions(job);
        partial.insert(tie_break.choose(&partial, job, makespan, &tied), job);
    }
    Some(partial.sequence)
}

impl Strategy for Neh<'_> {
    fn plan(&self, _: Slicing, _: &Context<'_>) -> Result<Plan, SearchError> {
        let slice = Slice::new(self.index.0.clone(), &self.index.0 + 1u8);
        Ok(Plan::of(vec![slice], seconds(self.instance)))
    }

    fn run(&self, _: &Slice, context: &Context<'_>) -> Result<Outcome, SearchError> {
        let Some(sequence) = sequence(self.instance, &self.order, self.tie_break, context) else {
            return Ok(Outcome { partial: true, ..Outcome::default() });
        };
        let mut outcome = Outcome::default();
        if self.is_plain {
            let makespan = self.instance.partial_value(&sequence);
            outcome.record(&self.index, makespan, makespan, || sequence);
        } else {
            outcome.orders_tried += 1u8;
            outcome.offer(Solution::new(self.instance, sequence));
        }
        Ok(outcome)
    }

    fn check(&self, slice: &Slice, outcome: &Outcome) -> Result<(), Discrepancy> {
        outcome.require_tried(1u8)?;
        if self.is_plain {
            outcome.require_index(|index| *index == slice.start)?;
            outcome.require_counts(outcome.require_best()?.makespan)
        } else {
            outcome.require_no_index().and(outcome.require_no_counts())
        }
    }
}

/// A partial sequence with the head before each position and the tail after it (Taillard 1990).
struct Partial<'a> {
    instance: &'a Instance,
    sequence: Vec<JobId>,
    heads: Vec<u64>,
    tails: Vec<u64>,
}

impl<'a> Partial<'a> {
    fn new(instance: &'a Instance) -> Self {
        let zeros = vec![0; instance.machines()];
        Self { instance, sequence: Vec::new(), heads: zeros.clone(), tails: zeros }
    }

    fn head(&self, position: usize) -> &[u64] {
        &self.heads[position * self.instance.machines()..][..self.instance.machines()]
    }

    /// Tails are stored from the end, so that an insertion leaves those behind it in place.
    fn tail(&self, position: usize) -> &[u64] {
        &self.tails[(self.sequence.len() - position) * self.instance.machines()..]
            [..self.instance.machines()]
    }

    /// When a job at this position would leave each machine.
    fn front(&self, position: usize, job: JobId) -> Vec<u64> {
        let mut front = self.head(position).to_vec();
        advance(&mut front, self.instance.times(job));
        front
    }

    /// The least makespan with the job inserted, and the positions that give it.
    fn best_positions(&self, job: JobId) -> (u64, Vec<usize>) {
        let (mut least, mut tied) = (u64::MAX, Vec::new());
        for position in 0..=self.sequence.len() {
            let (mut end, mut makespan) = (0, 0);
            for ((head, tail), time) in
                self.head(position).iter().zip(self.tail(position)).zip(self.instance.times(job))
            {
                end = end.max(*head) + time;
                makespan = makespan.max(end + tail);
            }
            if makespan < least {
                least = makespan;
                tied.clear();
            }
            if makespan == least {
                tied.push(position);
            }
        }
        (least, tied)
    }

    fn insert(&mut self, position: usize, job: JobId) {
        let machines = self.instance.machines();
        self.sequence.insert(position, job);
        self.heads.truncate((position + 1) * machines);
        for &job in &self.sequence[position..] {
            advance(repeat_last_row(&mut self.heads, machines), self.instance.times(job));
        }
        self.tails.truncate((self.sequence.len() - position) * machines);
        for &job in self.sequence[..=position].iter().rev() {
            retreat(repeat_last_row(&mut self.tails, machines), self.instance.times(job));
        }
    }
}

fn repeat_last_row(rows: &mut Vec<u64>, width: usize) -> &mut [u64] {
    let end = rows.len();
    rows.extend_from_within(end - width..);
    &mut rows[end..]
}
