//! The tails of a partial sequence in each lane, and the passes' way over them.
//!
//! Sequences are stored lane by lane, so no pass gathers. Rows count from the end of the sequence:
//! row 0 is an empty job after the last, and rows above the first job are empty too. An insertion
//! then leaves the rows below it alone.

use fearless_simd::prelude::*;

use super::gather::Gather;
use super::passes::{self, Column, Edge};
use super::positions::Positions;
use crate::kernel::vector::{Lane, Vector, splat};
use crate::problem::{Instance, JobId};

pub(super) struct Tiles<S: Simd, L: Lane, const ROWS: usize> {
    simd: S,
    gather: Gather<L, ROWS>,
    /// The jobs in each lane.
    length: usize,
    /// Tile after tile, above a floor tile of zeros.
    columns: Vec<Column<Vector<S, L>, ROWS>>,
    columns_per_tile: usize,
    edges: Vec<Edge<Vector<S, L>>>,
}

impl<S: Simd, L: Lane, const ROWS: usize> Tiles<S, L, ROWS> {
    pub(super) fn new(simd: S, instance: &Instance) -> Self {
        let (zero, columns_per_tile) = (splat::<S, L>(simd, 0), instance.machines() + 1);
        let mut columns = Vec::with_capacity((instance.jobs() / ROWS + 2) * columns_per_tile);
        columns.resize(2 * columns_per_tile, [zero; ROWS]);
        Self {
            simd,
            gather: Gather::new(instance, Vector::<S, L>::LEN),
            length: 0,
            columns,
            columns_per_tile,
            edges: vec![Edge { job: zero, front: zero }; instance.machines()],
        }
    }

    /// The columns that the sequences take, the floor included.
    fn columns_needed(&self) -> usize {
        (self.length / ROWS + 2) * self.columns_per_tile
    }

    /// The largest makespan of any lane.
    #[inline(always)]
    pub(super) fn longest(&self) -> u64 {
        let first_machine = &self.columns[self.columns.len() - 1];
        first_machine[ROWS - 1].reduce_max().into()
    }

    #[inline(always)]
    pub(super) fn load(&mut self, sequences: &[&[JobId]]) {
        let (zero, per_tile) = (splat::<S, L>(self.simd, 0), self.columns_per_tile);
        self.length = sequences[0].len();
        self.columns.resize(self.columns_needed(), [zero; ROWS]);
        let (mut below, tiles) = self.columns.split_at_mut(per_tile);
        for (number, tile) in tiles.chunks_exact_mut(per_tile).enumerate() {
            self.gather.stage_tile::<S>(sequences, number * ROWS);
            for row in 0..ROWS {
                self.gather.transpose(
                    self.simd,
                    row,
                    &mut tile[1..],
                    #[inline(always)]
                    |column, times| column[row] = times,
                );
            }
            passes::accumulate(zero, tile, below);
            below = tile;
        }
    }

    /// Takes a job per lane in hand, and tries it at every position.
    #[inline(always)]
    pub(super) fn evaluate(&mut self, jobs: &[JobId], positions: &mut Positions<S, L>) {
        let (zero, per_tile) = (splat::<S, L>(self.simd, 0), self.columns_per_tile);
        self.gather.stage_jobs::<S>(jobs);
        self.gather.transpose(
            self.simd,
            0,
            &mut self.edges,
            #[inline(always)]
            |edge, job| *edge = Edge { job, front: zero },
        );
        positions.fill::<ROWS>(
            self.length,
            #[inline(always)]
            |number| {
                let (below, tile) =
                    self.columns[number * per_tile..][..2 * per_tile].split_at(per_tile);
                passes::evaluate(zero, tile, below, &mut self.edges)
            },
        );
    }

    /// Puts the jobs in hand above `rows`, in the sequences that `source` picks, and brings the
    /// tails up to date. Rows below `first_changed` must stay as they are.
    #[inline(always)]
    pub(super) fn insert(
        &mut self,
        rows: Vector<S, L>,
        first_changed: usize,
        source: impl Fn(Vector<S, L>) -> Vector<S, L> + Copy,
    ) {
        let (zero, one) = (splat::<S, L>(self.simd, 0), splat::<S, L>(self.simd, 1));
        let (first_tile, per_tile) = (first_changed / ROWS, self.columns_per_tile);
        self.length += 1;
        while self.columns.len() < self.columns_needed() {
            // Empty jobs have the tails of the job after them.
            self.columns.push([self.columns[self.columns.len() - per_tile][ROWS - 1]; ROWS]);
        }
        let (mut below, tiles) = self.columns[first_tile * per_tile..].split_at_mut(per_tile);
        for (edge, column) in self.edges.iter_mut().zip(&below[1..]) {
            edge.front = column[ROWS - 1];
        }
        let mut row = splat::<S, L>(self.simd, first_tile * ROWS);
        for tile in tiles.chunks_exact_mut(per_tile) {
            let mut moves = [row.simd_gt(rows); ROWS];
            for moves in &mut moves {
                *moves = row.simd_gt(rows);
                row += one;
            }
            if (moves[0] ^ moves[ROWS - 1]).any_true() {
                passes::shift::<S, _, ROWS, false>(
                    zero,
                    tile,
                    below,
                    &mut self.edges,
                    moves,
                    source,
                );
            } else {
                passes::shift::<S, _, ROWS, true>(
                    zero,
                    tile,
                    below,
                    &mut self.edges,
                    moves,
                    source,
                );
            }
            below = tile;
        }
    }
}
