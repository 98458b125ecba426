//! The makespan at every position of each lane, and the choice among the best.

use fearless_simd::prelude::*;

use crate::kernel::vector::{Lane, Vector, splat};

/// The positions that one word of tie bits covers: the bits of the narrowest lane.
const WORD: usize = 16;

pub(super) struct Positions<S: Simd, L: Lane> {
    simd: S,
    /// The makespan with the evaluated job just before each row.
    makespans: Vec<Vector<S, L>>,
    /// A bit for each position of least makespan, once they are counted.
    tie_words: Vec<Vector<S, L>>,
    /// The row of position 0.
    top: usize,
    pub(super) least: Vector<S, L>,
    /// The row that the evaluated job goes before.
    pub(super) chosen_row: Vector<S, L>,
}

impl<S: Simd, L: Lane> Positions<S, L> {
    pub(super) fn new(simd: S, jobs: usize, rows: usize) -> Self {
        let zero = splat::<S, L>(simd, 0);
        let makespans = vec![zero; (jobs + 1).next_multiple_of(rows)];
        let tie_words = vec![zero; jobs / WORD + 1];
        Self { simd, makespans, tie_words, top: 0, least: zero, chosen_row: zero }
    }

    #[inline(always)]
    fn splat(&self, value: usize) -> Vector<S, L> {
        splat::<S, L>(self.simd, value)
    }

    /// Takes each tile's makespans, from the top tile down, and chooses the first best position.
    #[inline(always)]
    pub(super) fn fill<const ROWS: usize>(
        &mut self,
        top: usize,
        mut of_tile: impl FnMut(usize) -> [Vector<S, L>; ROWS],
    ) {
        let (one, rows) = (self.splat(1), (top / ROWS + 1) * ROWS);
        let (mut least, mut best_row, mut row) =
            (!self.splat(0), self.splat(rows), self.splat(rows));
        for (number, stored) in
            self.makespans[..rows].as_chunks_mut().0.iter_mut().enumerate().rev()
        {
            let makespans = of_tile(number);
            for makespan in makespans.into_iter().rev() {
                row -= one;
                best_row = makespan.simd_lt(least).select(row, best_row);
                least = least.min(makespan);
            }
            *stored = makespans;
        }
        // The empty rows on top all stand for position 0.
        (self.top, self.least, self.chosen_row) = (top, least, best_row.min(self.splat(top)));
    }

    #[inline(always)]
    pub(super) fn chosen(&self) -> Vector<S, L> {
        self.splat(self.top) - self.chosen_row
    }

    /// Marks and counts the positions of least makespan.
    #[inline(always)]
    pub(super) fn count_ties(&mut self) -> Vector<S, L> {
        let (zero, above_least) = (self.splat(0), self.least + self.splat(1));
        let mut ties = zero;
        for (word, rows) in self.tie_words.iter_mut().zip(self.makespans[..=self.top].rchunks(WORD))
        {
            let mut bits = zero;
            for &makespan in rows {
                // The difference is 1 at a tie and 0 elsewhere, which is quicker than a mask.
                bits = bits + bits + above_least.saturating_sub(makespan);
            }
            (*word, ties) = (bits, ties + bits.count_ones());
        }
        ties
    }

    pub(super) fn tied(&self, lane: usize) -> Vec<u16> {
        let by_position = self.makespans[..=self.top].iter().rev().zip(0..);
        by_position.filter(|(at, _)| at[lane] == self.least[lane]).map(|(_, at)| at).collect()
    }

    /// Chooses the counted tie of the given rank, in the lane that `source` picks.
    #[inline(always)]
    pub(super) fn choose_tie(
        &mut self,
        ranks: Vector<S, L>,
        source: impl Fn(Vector<S, L>) -> Vector<S, L>,
    ) {
        let zero = self.splat(0);
        let (mut position, mut word, mut rank, mut passed) = (zero, zero, zero, zero);
        for (first, &bits) in (0..=self.top).step_by(WORD).zip(&self.tie_words) {
            let (bits, is_reached) = (source(bits), ranks.simd_ge(passed));
            position = is_reached.select(self.splat(first), position);
            word = is_reached.select(bits, word);
            rank = is_reached.select(ranks - passed, rank);
            passed += bits.count_ones();
        }
        // Within its word, the tie is found by halving.
        for half in [8, 4, 2, 1] {
            let passed = (word & self.splat((1 << half) - 1)).count_ones();
            let is_beyond = rank.simd_ge(passed);
            position = is_beyond.select(position + self.splat(half), position);
            word = is_beyond.select(word >> half as u32, word);
            rank = is_beyond.select(rank - passed, rank);
        }
        self.chosen_row = self.splat(self.top) - position;
    }
}
