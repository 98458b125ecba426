//! Lanes that hold one order's sequences, and hand them on from parents to children.
//!
//! A team lies within one 16-byte block of a vector, where a shuffle is cheap on every CPU. Its first
//! lanes hold the kept sequences. Its last goes on alone, as plain NEH.

use fearless_simd::prelude::*;

use crate::kernel::vector::{Lane, Vector, by_lane, splat};

pub(super) const BLOCK_BYTES: usize = 16;

/// The lanes of a team that keeps this many sequences.
pub(crate) fn team_size(keep: usize) -> usize {
    (keep + 1).next_power_of_two()
}

/// For each lane, the numbers of the bytes of the lane that it reads.
#[derive(Clone, Copy)]
pub(super) struct Source<S: Simd, L: Lane>(Vector<S, L>);

impl<S: Simd, L: Lane> Source<S, L> {
    fn new(simd: S, source_of: impl Fn(usize) -> usize) -> Self {
        Self(by_lane::<S, L>(simd, |lane| {
            let first_byte = (source_of(lane) * size_of::<L>() % BLOCK_BYTES) as u64;
            0x0706_0504_0302_0100 + first_byte * 0x0101_0101_0101_0101
        }))
    }

    #[inline(always)]
    pub(super) fn read(self, lanes: Vector<S, L>) -> Vector<S, L> {
        lanes.swizzle_dyn_within_blocks(self.0.to_bytes())
    }
}

pub(super) struct Teams<S: Simd, L: Lane> {
    simd: S,
    /// For each kept sequence, its lane in every team.
    members: Vec<Source<S, L>>,
    own: Source<S, L>,
    /// Each lane's number, and its number within its team.
    numbers: Vector<S, L>,
    places: Vector<S, L>,
    /// How many sequences each lane's team has now.
    kept: Vector<S, L>,
    /// How many of its team's candidates each lane has.
    candidates: Vector<S, L>,
}

impl<S: Simd, L: Lane> Teams<S, L> {
    /// Teams with one sequence each.
    pub(super) fn new(simd: S, keep: usize) -> Self {
        let size = team_size(keep);
        let member = |place| Source::new(simd, |lane| lane / size * size + place);
        Self {
            simd,
            members: (0..keep).map(member).collect(),
            own: Source::new(simd, |lane| lane),
            numbers: by_lane::<S, L>(simd, |lane| lane as u64),
            places: by_lane::<S, L>(simd, |lane| (lane % size) as u64),
            kept: splat::<S, L>(simd, 1),
            candidates: splat::<S, L>(simd, 0),
        }
    }

    /// From each lane's least makespan and its ties, the number of candidates of its team.
    #[inline(always)]
    pub(super) fn count(&mut self, least: Vector<S, L>, ties: Vector<S, L>) -> Vector<S, L> {
        let zero = splat::<S, L>(self.simd, 0);
        let counted = self.places.simd_lt(self.kept).select(least, !zero);
        let (mut team_least, mut total) = (!zero, zero);
        for member in &self.members {
            team_least = team_least.min(member.read(counted));
        }
        self.candidates = counted.simd_eq(team_least).select(ties, zero);
        for member in &self.members {
            total += member.read(self.candidates);
        }
        self.kept = total.min(splat::<S, L>(self.simd, self.members.len()));
        total
    }

    /// Finds each lane's chosen candidate: its parent, as a source and by number, and its rank among
    /// that parent's ties. A lane with no sequence to keep takes its own first tie.
    #[inline(always)]
    pub(super) fn locate(
        &self,
        chosen: Vector<S, L>,
    ) -> (Source<S, L>, Vector<S, L>, Vector<S, L>) {
        let (is_kept, zero) = (self.places.simd_lt(self.kept), splat::<S, L>(self.simd, 0));
        let (mut source, mut rank, mut passed) = (self.own.0, zero, zero);
        for member in &self.members {
            let is_reached = is_kept & chosen.simd_ge(passed);
            source = is_reached.select(member.0, source);
            rank = is_reached.select(chosen - passed, rank);
            passed += member.read(self.candidates);
        }
        (Source(source), Source::<S, L>(source).read(self.numbers), rank)
    }
}
