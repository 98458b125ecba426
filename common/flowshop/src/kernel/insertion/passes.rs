//! The passes of an insertion, over one tile. Nearly all time is spent here.
//!
//! Only tails are stored: how long it is from the start of an operation to the end of the sequence.
//! A tail is the operation's time plus the larger of two neighbouring tails, so the time comes back
//! with a max and a subtraction. That is cheaper than a second array, as the cache sets the pace.
//!
//! Along a row, each machine waits for the one before it: a max and an add, back to back. A tile
//! holds several rows, so that the CPU has as many of those chains to overlap.

use fearless_simd::prelude::*;

/// One machine's tails in a tile. Later jobs have lower rows. A tile starts with a column of zeros,
/// for a machine after the last, and ends with the first machine. Each pass thus goes one way through
/// all of the memory, which the prefetcher needs.
pub(super) type Column<V, const ROWS: usize> = [V; ROWS];

/// What passes from tile to tile, for one machine.
#[derive(Clone, Copy)]
pub(super) struct Edge<V> {
    /// The time of the job that is looking for a place.
    pub(super) job: V,
    /// Forward, the head of the rows above. Backward, the tail that the row below had before.
    pub(super) front: V,
}

/// Forward: the makespan with the job just before each row. Moves the heads past the tile.
#[inline(always)]
pub(super) fn evaluate<S: Simd, V: SimdInt<S>, const ROWS: usize>(
    zero: V,
    tile: &[Column<V, ROWS>],
    below: &[Column<V, ROWS>],
    edges: &mut [Edge<V>],
) -> [V; ROWS] {
    let mut job_ends = [zero; ROWS];
    let mut row_ends = [zero; ROWS];
    let mut makespans = [zero; ROWS];
    for (((tails, next_machine), below), edge) in
        tile[1..].iter().zip(tile).zip(&below[1..]).zip(edges).rev()
    {
        let mut head = edge.front;
        for row in (0..ROWS).rev() {
            job_ends[row] = job_ends[row].max(head) + edge.job;
            makespans[row] = makespans[row].max(job_ends[row] + tails[row]);

            let next_job = if row == 0 { below[ROWS - 1] } else { tails[row - 1] };
            head = row_ends[row].max(head) + (tails[row] - next_job.max(next_machine[row]));
            row_ends[row] = head;
        }
        edge.front = head;
    }
    makespans
}

/// Backward: where `moves` is set, a row takes the job in hand and hands over its own. The old
/// tails are read through `source`, which may fetch them from other lanes.
///
/// In an `EVEN` tile, each lane moves in all rows or in none, which saves all but one hand-over.
#[inline(always)]
pub(super) fn shift<S: Simd, V: SimdInt<S>, const ROWS: usize, const EVEN: bool>(
    zero: V,
    tile: &mut [Column<V, ROWS>],
    below: &[Column<V, ROWS>],
    edges: &mut [Edge<V>],
    moves: [V::Mask; ROWS],
    source: impl Fn(V) -> V,
) {
    let mut old_next_machine = [zero; ROWS];
    let mut next_machine = [zero; ROWS];
    for ((tails, below), edge) in tile[1..].iter_mut().zip(&below[1..]).zip(edges) {
        let Edge { job: mut in_hand, front: mut old_next_job } = *edge;
        let mut tail = below[ROWS - 1];
        for row in 0..ROWS {
            let old = source(tails[row]);
            let own = old - old_next_job.max(old_next_machine[row]);
            (old_next_job, old_next_machine[row]) = (old, old);

            let moves = moves[if EVEN { 0 } else { row }];
            tail = next_machine[row].max(tail) + moves.select(in_hand, own);
            in_hand = if EVEN { own } else { moves.select(own, in_hand) };
            (tails[row], next_machine[row]) = (tail, tail);
        }
        let job = if EVEN { moves[0].select(in_hand, edge.job) } else { in_hand };
        *edge = Edge { job, front: old_next_job };
    }
}

/// Backward: turns a tile of times into tails.
#[inline(always)]
pub(super) fn accumulate<S: Simd, V: SimdInt<S>, const ROWS: usize>(
    zero: V,
    tile: &mut [Column<V, ROWS>],
    below: &[Column<V, ROWS>],
) {
    let mut next_machine = [zero; ROWS];
    for (column, below) in tile.iter_mut().zip(below) {
        let mut tail = below[ROWS - 1];
        for (cell, next_machine) in column.iter_mut().zip(&mut next_machine) {
            tail = next_machine.max(tail) + *cell;
            (*cell, *next_machine) = (tail, tail);
        }
    }
}
