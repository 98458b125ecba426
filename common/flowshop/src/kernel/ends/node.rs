//! A node of the beam.

use super::{Candidate, End, LANES, Pool};
use crate::problem::JobId;

/// One machine at one end of a node.
#[derive(Clone, Copy, Default)]
pub(super) struct Side {
    /// The head of the prefix, or the tail of the suffix.
    pub(super) reach: f32,
    /// The part of that in which the machine works.
    pub(super) work: f32,
}

/// A prefix and a suffix.
#[derive(Clone, Default)]
pub(crate) struct Ends {
    /// Per end, the machines from that end's first: the suffix is a prefix of the mirrored instance.
    pub(super) sides: [Vec<Side>; 2],
    /// A bit for each job of the pool that is not placed.
    pub(super) open: Vec<u16>,
}

impl Ends {
    pub(crate) fn new(pool: &Pool<'_>, prefix: &[JobId], suffix: &[JobId]) -> Self {
        let side = vec![Side::default(); pool.instance.machines()];
        let open = pool.jobs.chunks(LANES).map(|block| u16::MAX >> (LANES - block.len())).collect();
        let mut ends = Self { sides: [side.clone(), side], open };
        prefix.iter().for_each(|&job| ends.place(pool, job, End::Front));
        suffix.iter().rev().for_each(|&job| ends.place(pool, job, End::Back));
        ends
    }

    pub(crate) fn become_child(&mut self, pool: &Pool<'_>, parent: &Self, child: &Candidate) {
        self.sides.clone_from(&parent.sides);
        self.open.clone_from(&parent.open);
        self.place(pool, child.job, child.end);
        let slot = pool.slots[child.job.index()];
        self.open[slot / LANES] &= !(1 << (slot % LANES));
    }

    /// The sum over the machines of the share of this end that they stand idle.
    #[inline(always)]
    pub(super) fn idle(&self, end: End) -> f32 {
        let idle = |side: &Side| (side.reach - side.work) / (side.reach + f32::MIN_POSITIVE);
        self.sides[end as usize].iter().map(idle).sum()
    }

    fn place(&mut self, pool: &Pool<'_>, job: JobId, end: End) {
        let (times, mut reach) = (pool.instance.times(job), 0.0);
        for (step, side) in self.sides[end as usize].iter_mut().enumerate() {
            let time =
                times[if end == End::Front { step } else { times.len() - 1 - step }] as i64 as f32;
            reach = if reach > side.reach { reach } else { side.reach } + time;
            *side = Side { reach, work: side.work + time };
        }
    }
}
