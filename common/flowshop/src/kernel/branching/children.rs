//! Bounds a block of children at both ends. Most of a proof's time is spent here.

use fearless_simd::prelude::*;

use super::{CHILD_WEIGHT, MOST_SLACK, Rules};
use crate::kernel::vector::{Lane, Vector};

/// What children are held against, in every lane.
pub(super) struct Scales<S: Simd, L: Lane> {
    simd: S,
    limit: Vector<S, L>,
    pivot: Vector<S, L>,
    shift: u32,
}

pub(super) struct Brood {
    /// For each end, a bit for each lane whose child is below the limit.
    pub(super) alive: [u64; 2],
    /// By how much the front's children outweigh the back's.
    pub(super) excess: i32,
}

impl<S: Simd, L: Lane> Scales<S, L> {
    pub(super) fn new(simd: S, rules: &Rules<'_>, limit: u64) -> Self {
        let splat = |value| Vector::<S, L>::splat(simd, L::truncate(value));
        Self { simd, limit: splat(limit), pivot: splat(rules.pivot), shift: rules.shift }
    }

    /// `gaps` and `bounds` are the node's, for each end, [repeated](Lane::repeated). `open` marks the lanes that hold a job.
    #[inline(always)]
    pub(super) fn weigh(
        &self,
        (times, open): (&[Vector<S, L>], u64),
        gaps: [&[u64]; 2],
        bounds: [&[u64]; 2],
    ) -> Brood {
        let machines = times.len();
        let gaps = [&gaps[0][..machines], &gaps[1][..machines]];
        let bounds = [&bounds[0][..machines], &bounds[1][..machines]];
        let load = |word| L::splat_repeated(self.simd, word);
        // The first machine is never idle.
        let mut idle = [self.splat(0); 2];
        let mut child = [load(bounds[0][0]), load(bounds[1][0])];
        // Indexes, and no zip: that compiles to a loop of half the speed.
        for machine in 1..machines {
            idle[0] = (idle[0] + times[machine - 1]).saturating_sub(load(gaps[0][machine]));
            idle[1] = (idle[1] + times[machines - machine]).saturating_sub(load(gaps[1][machine]));
            child[0] = child[0].max(idle[0] + load(bounds[0][machine]));
            child[1] = child[1].max(idle[1] + load(bounds[1][machine]));
        }
        let is_open = <Vector<S, L> as SimdBase<S>>::Mask::from_bitmask(self.simd, open);
        let excess = is_open.select(self.weight(child[0]) - self.weight(child[1]), self.splat(0));
        Brood {
            alive: [
                child[0].simd_lt(self.limit).to_bitmask() & open,
                child[1].simd_lt(self.limit).to_bitmask() & open,
            ],
            excess: (excess.reduce_sum().into() as i16).into(),
        }
    }

    /// As [`Rules::weight`].
    #[inline(always)]
    fn weight(&self, bound: Vector<S, L>) -> Vector<S, L> {
        let slack = ((self.pivot - bound) >> self.shift).min(self.splat(MOST_SLACK));
        bound.simd_lt(self.pivot).select(slack + self.splat(CHILD_WEIGHT), self.splat(0))
    }

    #[inline(always)]
    fn splat(&self, value: u64) -> Vector<S, L> {
        Vector::<S, L>::splat(self.simd, L::truncate(value))
    }
}
