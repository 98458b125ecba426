//! The beam's step: from one level of nodes to the next, with an unplaced job in each lane.
//!
//! All of it is in whole numbers, so every CPU and lane width agrees.

mod children;
mod level;
mod nodes;
mod pool;
mod shortlist;

use std::ops::Range;

use self::level::Level;
pub(crate) use self::shortlist::{Child, Shortlist};
pub(crate) use super::sides::End;
use super::{LaneWidth, Threads};
use crate::problem::JobId;

/// What a child at one end pays, on top of its parent's score.
pub(crate) struct Tariff {
    pub(crate) end: End,
    /// For each step of time that it leaves each machine idle.
    pub(crate) idle: Vec<u16>,
    /// For each step by which it raises the bound.
    pub(crate) bound: u16,
    /// A step is 2^shift units of time.
    pub(crate) shift: u32,
}

/// The nodes of one level, best first. A node lives while its bound is below the limit.
pub(crate) trait Frontier: Sync {
    /// The least makespan that each machine allows, as a mean over a few nodes.
    fn machine_bounds(&self) -> Vec<f64>;

    /// The best `width` living children, best first. Given a tariff for each end, a node grows at
    /// the one that leaves it fewer, and on a tie at the one where their bounds add up to more.
    fn expand(
        &self,
        tariffs: &[Tariff],
        width: usize,
        threads: &mut Threads<Shortlist>,
    ) -> Vec<Child>;

    /// The job that a child places.
    fn job(&self, child: Child) -> JobId;

    /// Makes these children the nodes. Returns the mean of what they paid.
    fn descend(&mut self, children: &[Child], threads: &mut Threads<Shortlist>) -> f64;

    /// The node of least bound. Once every job is placed, that is the makespan.
    fn least_bound(&self) -> usize;
}

/// The one node that has all but a stretch of a sequence in place. The lanes must hold the limit,
/// and the sequence's makespan, plus the longest job.
pub(crate) fn frontier<'a>(
    width: LaneWidth<'a>,
    sequence: &[JobId],
    stretch: Range<usize>,
    limit: u64,
) -> Box<dyn Frontier + 'a> {
    match width.bits {
        16 => Box::new(Level::<u16>::root(width, sequence, stretch, limit)),
        32 => Box::new(Level::<u32>::root(width, sequence, stretch, limit)),
        _ => Box::new(Level::<u64>::root(width, sequence, stretch, limit)),
    }
}

/// What a node takes in the two levels and the shortlists that are alive at once.
pub(crate) fn bytes_per_node(jobs: usize, machines: usize, lane_bits: u32) -> usize {
    let node = 4 * machines * lane_bits as usize / 8 + jobs.div_ceil(64) * 8 + 16;
    2 * node + 12 * size_of::<Child>()
}
