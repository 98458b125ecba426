//! The vector code for instances with [`Rules`](crate::problem::Rules).
//!
//! An [`Evaluator`] holds one sequence, and tries a change to it at a position in each lane.
//! [`Children`] appends a job in each lane to a prefix. Both are written once for all [`lines`].

mod changes;
mod children;
mod columns;
mod layout;
mod lines;
mod moves;
mod tables;

pub(crate) use self::children::{Children, Parent};
pub(crate) use self::moves::Move;
use crate::kernel::LaneWidth;
use crate::problem::{Instance, JobId, Line};

/// A sequence of some of the jobs, and what changes would make of its value.
pub(crate) trait Evaluator: Send {
    /// Returns the value. This is quicker the more it shares with the sequence before.
    fn load(&mut self, sequence: &[JobId]) -> u64;

    /// Fills `values` with the value that the job gives at each position.
    fn insertions(&mut self, job: JobId, values: &mut Vec<u64>);

    /// Tries a move at its position and at the next ones, a lane each. Adds those up to `limit` to `found`.
    fn try_move(&mut self, first: Move, limit: u64, found: &mut Vec<(Move, u64)>);

    /// The same for all moves of a block of jobs by up to `reach` positions. Only for the makespan.
    fn try_shifts(
        &mut self,
        at: usize,
        block: usize,
        reach: usize,
        limit: u64,
        found: &mut Vec<(Move, u64)>,
    );
}

pub(crate) fn evaluator(width: LaneWidth<'_>) -> Box<dyn Evaluator> {
    width.instruction_set.build(width.bits, changes::Empty(width.instance))
}

/// A number that fits a lane only if all that an [`Evaluator`] keeps in one does.
pub(super) fn largest_in_a_lane(instance: &Instance) -> u64 {
    let (rules, (jobs, machines)) =
        (instance.rules(), (instance.jobs() as u64, instance.machines() as u64));
    // Unless jobs cannot wait, a critical path has fewer operations than there are jobs and machines.
    let longest = instance.rows().flatten().copied().fold(0, u64::max);
    let path = (longest.saturating_mul(jobs + machines))
        .saturating_add(instance.longest_setup() * jobs + instance.last_release());
    let end = instance.horizon().min(if rules.line == Line::NoWait { u64::MAX } else { path });
    let weights = || instance.job_ids().map(|job| rules.charge(job).0);
    // Sums have twice a lane's bits.
    let sum = weights().fold(0, u64::saturating_add).saturating_mul(end);
    weights().fold(end.max(sum.isqrt()), u64::max)
}
