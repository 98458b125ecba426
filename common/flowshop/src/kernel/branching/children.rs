//! Bounds a block of children at both ends. Most of a proof's time is spent here.

use fearless_simd::prelude::*;

use super::nodes::Side;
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

    /// `open` marks the lanes that hold a job.
    #[inline(always)]
    pub(super) fn weigh(
        &self,
        (times, open): (&[Vector<S, L>], u64),
        [front, back]: &[Side<'_, L>; 2],
    ) -> Brood {
        let machines = times.len();
        let free = [&front.free[..machines], &back.free[..machines]];
        let rest = [&front.rest[..machines], &back.rest[..machines]];
        let load = |value: L| Vector::<S, L>::splat(self.simd, value);
        let (mut left, mut child) = ([self.splat(0); 2], [self.splat(0); 2]);
        // Indexes, and no zip: that compiles to twice the instructions.
        for at in 0..machines {
            let starts = [left[0].max(load(free[0][at])), left[1].max(load(free[1][at]))];
            child = [
                child[0].max(starts[0] + load(rest[0][at])),
                child[1].max(starts[1] + load(rest[1][at])),
            ];
            left = [starts[0] + times[at], starts[1] + times[machines - 1 - at]];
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
