//! Branch and bound, depth first from both ends, with an unplaced job in each lane.
//!
//! A node grows at the end where its children weigh less. A child is numbered by its job's place
//! among the unplaced ones, so a [`Path`] is a number in the factorial basis. None of this depends on
//! the lanes, or on the best makespan known: every thread and worker sees the same tree.

mod children;
mod descent;
mod nodes;
mod path;
mod slots;

pub(crate) use self::path::{Path, Span};
use super::{Extent, InstructionSet};
use crate::problem::{Instance, JobId};

/// With more jobs unplaced, the last takes the place of one that leaves, so that no lane idles. With
/// so few, the rest keep their order.
pub(crate) const FEW_JOBS: usize = 16;
/// What a living child weighs, and the most that its slack adds. A vector's sum must fit 15 bits.
const CHILD_WEIGHT: u64 = 128;
const MOST_SLACK: u64 = 895;

/// All that fixes a tree.
#[derive(Clone, Copy)]
pub(crate) struct Rules<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) root: &'a Extent,
    /// For each job, the one before it with the same times. That must be placed first.
    pub(crate) elders: &'a [Option<JobId>],
    /// Only children with a bound below this weigh anything.
    pub(crate) pivot: u64,
    /// Slack counts in steps of 2^shift.
    pub(crate) shift: u32,
}

impl Rules<'_> {
    /// Of a child with this bound.
    pub(crate) fn weight(&self, bound: u64) -> u64 {
        match self.pivot.saturating_sub(bound) {
            0 => 0,
            slack => CHILD_WEIGHT + MOST_SLACK.min(slack >> self.shift),
        }
    }
}

/// Why a descent has handed control back.
pub(crate) enum Halt {
    Paused,
    /// A sequence with a makespan below the limit.
    Found(Vec<JobId>),
    Ended,
}

/// A walk over a span of a tree, behind its instruction set and lane type.
pub(crate) trait Descent {
    /// Goes on until this many nodes have been expanded in all.
    fn advance(&mut self, nodes: u64) -> Halt;

    fn nodes(&self) -> u64;

    /// Where it would go on, and the nodes that a descent which ended there would expand.
    fn position(&self) -> Option<(Path, u64)>;

    /// The child nearest the root that is still to be walked.
    fn fork(&self) -> Option<Path>;
}

/// Looks for makespans below a limit, which must be above the root's bound and at most the pivot.
/// The lanes must hold the pivot plus the longest job.
pub(crate) fn descent<'a>(
    (instruction_set, lane_bits): (InstructionSet, u32),
    rules: Rules<'a>,
    span: &'a Span,
    limit: u64,
) -> Box<dyn Descent + 'a> {
    instruction_set.build(lane_bits, descent::Start { rules, span, limit })
}
