//! The two passes of an insertion, over one tile. Nearly all time is spent here.
//!
//! Along a row, each machine waits for the one before it: a max and an add, back to back. A tile
//! holds several rows, so that the CPU has as many of those chains to overlap.

use fearless_simd::prelude::*;

/// The rows of a tile.
pub(super) const ROWS: usize = 4;

/// One machine's part of a tile. Later jobs have lower rows.
#[derive(Clone, Copy)]
pub(super) struct Column<V> {
    pub(super) times: [V; ROWS],
    /// From the start of the row's job on this machine to the end of the sequence.
    pub(super) tails: [V; ROWS],
}

/// What passes from tile to tile, for one machine.
#[derive(Clone, Copy)]
pub(super) struct Edge<V> {
    /// The times of the job that is looking for a place.
    pub(super) job: V,
    /// The head (forward) or the tail (backward) of the rows done so far.
    pub(super) front: V,
}

/// Forward: the makespan with the job just before each row. Moves the heads past the tile.
#[inline(always)]
pub(super) fn evaluate<S: Simd, V: SimdInt<S>>(
    zero: V,
    tile: &[Column<V>],
    edges: &mut [Edge<V>],
) -> [V; ROWS] {
    let mut job_ends = [zero; ROWS];
    let mut row_ends = [zero; ROWS];
    let mut makespans = [zero; ROWS];
    for (column, edge) in tile.iter().zip(edges) {
        let mut head = edge.front;
        for row in (0..ROWS).rev() {
            job_ends[row] = job_ends[row].max(head) + edge.job;
            makespans[row] = makespans[row].max(job_ends[row] + column.tails[row]);
            head = row_ends[row].max(head) + column.times[row];
            row_ends[row] = head;
        }
        edge.front = head;
    }
    makespans
}

/// Backward: lets `time_at` rewrite each cell's time, given the row and the edge's job, and
/// computes the tails from what it returns.
#[inline(always)]
pub(super) fn retail<S: Simd, V: SimdInt<S>>(
    zero: V,
    tile: &mut [Column<V>],
    edges: &mut [Edge<V>],
    time_at: impl Fn(usize, V, &mut V) -> V,
) {
    let mut row_starts = [zero; ROWS];
    for (column, edge) in tile.iter_mut().zip(edges).rev() {
        let Edge { mut job, front: mut tail } = *edge;
        for (row, row_start) in row_starts.iter_mut().enumerate() {
            let time = time_at(row, column.times[row], &mut job);
            tail = row_start.max(tail) + time;
            *row_start = tail;
            column.times[row] = time;
            column.tails[row] = tail;
        }
        *edge = Edge { job, front: tail };
    }
}
