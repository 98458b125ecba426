//! A [`Layout`] as vectors, with consecutive columns in the lanes.
//!
//! All that a lane needs comes in plain loads. Only the set-ups between new neighbours are gathered.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::Move;
use super::layout::{Layout, MARGIN, Plane};
use super::lines::{self, Lanes, Time};
use crate::kernel::vector::{BAND, Lane, MAX_LANES, Vector, transpose, vectorized};

pub(super) type Costs<L> = [<L as Lane>::Sum; MAX_LANES];

/// Every column given is the first lane's.
pub(super) struct Columns<S: Simd, L: Lane> {
    pub(super) simd: S,
    pub(super) layout: Layout<L>,
}

impl<S: Simd, L: Lane> Columns<S, L> {
    pub(super) const LANES: usize = Vector::<S, L>::LEN;

    #[inline(always)]
    pub(super) fn row(&self, cells: &[L], column: usize) -> Lanes<S, L> {
        Lanes(Vector::<S, L>::from_slice(self.simd, &cells[column..column + Self::LANES]))
    }

    #[inline(always)]
    pub(super) fn cell(&self, plane: &Plane<L>, machine: usize, column: usize) -> Lanes<S, L> {
        self.row(&plane.cells, machine * plane.stride + column)
    }

    #[inline(always)]
    pub(super) fn read(&self, front: &mut [Lanes<S, L>], plane: &Plane<L>, column: usize) {
        for (machine, time) in front.iter_mut().enumerate() {
            *time = self.cell(plane, machine, column);
        }
    }

    /// Adds the set-ups from the jobs of one column to those of another.
    #[inline(always)]
    pub(super) fn set_up(&self, front: &mut [Lanes<S, L>], from: usize, to: usize) {
        let Layout { tables, setups, setups_from, setups_to, .. } = &self.layout;
        if tables.setups.is_empty() {
            return;
        }
        if from + 1 == to {
            for (machine, time) in front.iter_mut().enumerate() {
                *time = time.plus(self.cell(setups, machine, to));
            }
        } else {
            self.gather(front, &setups_from[from..], &setups_to[to..]);
        }
    }

    /// A function of its own, since it is long.
    fn gather(&self, front: &mut [Lanes<S, L>], from: &[u32], to: &[u32]) {
        vectorized!(self.simd, {
            let (from, to) = (&from[..Self::LANES], &to[..Self::LANES]);
            let mut staged = [[L::default(); BAND]; MAX_LANES];
            for (band, front) in front.chunks_mut(BAND).enumerate() {
                for lane in 0..Self::LANES {
                    let at = (from[lane] + to[lane]) as usize + band * BAND;
                    staged[lane].copy_from_slice(&self.layout.tables.setups[at..at + BAND]);
                }
                for (machine, setups) in transpose(self.simd, &staged).into_iter().enumerate() {
                    if let Some(time) = front.get_mut(machine) {
                        *time = time.plus(Lanes(setups));
                    }
                }
            }
        })
    }

    /// Moves heads past the jobs of some columns, which follow those of the column `before`.
    #[inline(always)]
    pub(super) fn pass(
        &self,
        front: &mut [Lanes<S, L>],
        costs: &mut Costs<L>,
        mut before: usize,
        columns: Range<usize>,
    ) {
        let layout = &self.layout;
        for column in columns {
            self.set_up(front, std::mem::replace(&mut before, column), column);
            let end = lines::advance(
                layout.line,
                front,
                self.row(&layout.release, column),
                #[inline(always)]
                |machine| self.cell(&layout.times, machine, column),
            );
            if layout.is_sum {
                let (late, weights) =
                    (end.less(self.row(&layout.due, column)), self.row(&layout.weights, column));
                for ((cost, &weight), &late) in
                    costs.iter_mut().zip(weights.0.as_slice()).zip(late.0.as_slice())
                {
                    *cost = L::add_product(*cost, weight, late);
                }
            }
        }
    }

    /// The makespans where heads, with their set-ups, meet the tails of a column.
    #[inline(always)]
    pub(super) fn meet(&self, front: &[Lanes<S, L>], column: usize) -> Lanes<S, L> {
        let mut makespans = self.row(&self.layout.floors, column);
        for (machine, head) in front.iter().enumerate() {
            makespans = makespans.later(head.plus(self.cell(&self.layout.tails, machine, column)));
        }
        makespans
    }

    /// Hands `take` the makespans up to a limit, each with its lane.
    #[inline(always)]
    pub(super) fn sift(
        &self,
        makespans: Lanes<S, L>,
        limit: u64,
        mut take: impl FnMut(usize, u64),
    ) {
        let limit = Vector::<S, L>::splat(self.simd, L::truncate(limit.min(L::MAX)));
        let mut lanes = makespans.0.simd_le(limit).to_bitmask();
        while lanes != 0 {
            let lane = lanes.trailing_zeros() as usize;
            take(lane, makespans.0[lane].into());
            lanes &= lanes - 1;
        }
    }

    /// Adds a move to `found` if it lies within the sequence. Its position is a column.
    #[inline(always)]
    pub(super) fn offer(&self, found: &mut Vec<(Move, u64)>, first: Move, lane: usize, value: u64) {
        if first.at + lane >= MARGIN && first.end() + lane <= self.layout.end {
            found.push((Move { at: first.at + lane - MARGIN, ..first }, value));
        }
    }
}
