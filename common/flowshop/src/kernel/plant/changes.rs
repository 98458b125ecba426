//! Tries one change at consecutive positions, a lane each.
//!
//! Every lane is one column ahead of the lane before at every step, so all that it needs comes in
//! plain loads from the [`Layout`]. Only the set-ups between new neighbours are gathered.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::layout::{Layout, MARGIN, Plane};
use super::lines::{self, Lanes, Time};
use super::{Evaluator, Move};
use crate::kernel::vector::{
    BAND, Lane, MAX_LANES, Vector, Vectorised, splat, transpose, vectorized,
};
use crate::problem::{Instance, JobId};

/// Builds the empty sequence of an instance.
pub(super) struct Empty<'a>(pub(super) &'a Instance);

impl Vectorised for Empty<'_> {
    type Output = Box<dyn Evaluator>;

    fn build<S: Simd, L: Lane>(self, simd: S) -> Self::Output {
        let front = vec![Lanes(splat::<S, L>(simd, 0)); self.0.machines()];
        let columns = Columns { simd, layout: Layout::<L>::new(self.0) };
        Box::new(Changes { columns, front: front.clone(), passed: front })
    }
}

/// Is given a lane and its value.
type Taker<'a, S, L> = dyn FnMut(&Columns<S, L>, usize, u64) + 'a;
type Costs<L> = [<L as Lane>::Sum; MAX_LANES];

/// A layout as vectors. Every column given is the first lane's.
struct Columns<S: Simd, L: Lane> {
    simd: S,
    layout: Layout<L>,
}

impl<S: Simd, L: Lane> Columns<S, L> {
    const LANES: usize = Vector::<S, L>::LEN;

    #[inline(always)]
    fn row(&self, cells: &[L], column: usize) -> Lanes<S, L> {
        Lanes(Vector::<S, L>::from_slice(self.simd, &cells[column..column + Self::LANES]))
    }

    #[inline(always)]
    fn cell(&self, plane: &Plane<L>, machine: usize, column: usize) -> Lanes<S, L> {
        self.row(&plane.cells, machine * plane.stride + column)
    }

    #[inline(always)]
    fn read(&self, front: &mut [Lanes<S, L>], plane: &Plane<L>, column: usize) {
        for (machine, time) in front.iter_mut().enumerate() {
            *time = self.cell(plane, machine, column);
        }
    }

    /// Adds the set-ups from the jobs of one column to those of another.
    #[inline(always)]
    fn set_up(&self, front: &mut [Lanes<S, L>], from: usize, to: usize) {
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
    fn pass(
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
    fn meet(&self, front: &[Lanes<S, L>], column: usize) -> Lanes<S, L> {
        let mut makespans = self.row(&self.layout.floors, column);
        for (machine, head) in front.iter().enumerate() {
            makespans = makespans.later(head.plus(self.cell(&self.layout.tails, machine, column)));
        }
        makespans
    }

    /// Hands `take` the makespans up to a limit, each with its lane.
    #[inline(always)]
    fn sift(&self, makespans: Lanes<S, L>, limit: u64, mut take: impl FnMut(usize, u64)) {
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
    fn offer(&self, found: &mut Vec<(Move, u64)>, first: Move, lane: usize, value: u64) {
        if first.at + lane >= MARGIN && first.end() + lane <= self.layout.end {
            found.push((Move { at: first.at + lane - MARGIN, ..first }, value));
        }
    }
}

struct Changes<S: Simd, L: Lane> {
    columns: Columns<S, L>,
    front: Vec<Lanes<S, L>>,
    /// The heads, or the tails, of the jobs that a block has been shifted past.
    passed: Vec<Lanes<S, L>>,
}

impl<S: Simd, L: Lane> Changes<S, L> {
    /// From the heads of a column, takes the jobs of some runs of columns, and then all from `rest` on.
    /// Hands `take` the values up to a limit, each with its lane.
    fn splice(
        &mut self,
        at: usize,
        runs: &[(usize, usize)],
        rest: usize,
        limit: u64,
        take: &mut Taker<'_, S, L>,
    ) {
        let Self { columns, front, .. } = self;
        vectorized!(columns.simd, {
            let (layout, mut before, mut costs) = (&columns.layout, at - 1, Costs::<L>::default());
            columns.read(front, &layout.heads, at);
            let to_the_end = (rest, if layout.is_sum { layout.end - rest } else { 0 });
            for &(start, length) in runs.iter().chain([&to_the_end]).filter(|run| run.1 > 0) {
                columns.pass(front, &mut costs, before, start..start + length);
                before = start + length - 1;
            }
            if layout.is_sum {
                for (lane, &earlier) in
                    layout.costs[at..at + Columns::<S, L>::LANES].iter().enumerate()
                {
                    let value = (earlier + layout.overdue).wrapping_add(costs[lane].into());
                    if value <= limit {
                        take(columns, lane, value);
                    }
                }
            } else {
                columns.set_up(front, before, rest);
                columns.sift(columns.meet(front, rest), limit, |lane, value| {
                    take(columns, lane, value)
                });
            }
        })
    }

    /// The block passes one more job at each step, so a position costs no more than the block's jobs.
    #[inline(always)]
    fn shift_later(
        &mut self,
        at: usize,
        block: usize,
        reach: usize,
        limit: u64,
        found: &mut Vec<(Move, u64)>,
    ) {
        let Self { columns, front, passed } = self;
        let (mut before, costs) = (at - 1, &mut Costs::<L>::default());
        columns.read(passed, &columns.layout.heads, at);
        for (last, column) in (1..=reach).zip(at + block..columns.layout.end) {
            columns.pass(passed, costs, std::mem::replace(&mut before, column), column..column + 1);
            front.copy_from_slice(passed);
            columns.pass(front, costs, column, at..at + block);
            columns.set_up(front, at + block - 1, column + 1);
            let first = Move { at, first: block, middle: 0, last };
            columns.sift(columns.meet(front, column + 1), limit, |lane, value| {
                columns.offer(found, first, lane, value)
            });
        }
    }

    #[inline(always)]
    fn shift_earlier(
        &mut self,
        at: usize,
        block: usize,
        reach: usize,
        limit: u64,
        found: &mut Vec<(Move, u64)>,
    ) {
        let Self { columns, front, passed } = self;
        let (layout, mut after, costs) = (&columns.layout, at + block, &mut Costs::<L>::default());
        let mut floors = columns.row(&layout.floors, after);
        columns.read(passed, &layout.tails, after);
        for (first, column) in (1..=reach).zip((MARGIN + 1 - Columns::<S, L>::LANES..at).rev()) {
            columns.set_up(passed, column, std::mem::replace(&mut after, column));
            lines::retreat(
                layout.line,
                passed,
                #[inline(always)]
                |machine| columns.cell(&layout.times, machine, column),
            );
            floors = floors.later(columns.row(&layout.release, column).plus(passed[0]));
            columns.read(front, &layout.heads, column);
            columns.pass(front, costs, column - 1, at..at + block);
            columns.set_up(front, at + block - 1, column);
            let mut makespans = floors;
            for (head, tail) in front.iter().zip(&*passed) {
                makespans = makespans.later(head.plus(*tail));
            }
            let first = Move { at: column, first, middle: 0, last: block };
            columns.sift(makespans, limit, |lane, value| columns.offer(found, first, lane, value));
        }
    }
}

impl<S: Simd, L: Lane> Evaluator for Changes<S, L> {
    fn load(&mut self, sequence: &[JobId]) -> u64 {
        self.columns.layout.load(sequence)
    }

    fn insertions(&mut self, job: JobId, values: &mut Vec<u64>) {
        let (hand, overdue) = self.columns.layout.take_in_hand(job);
        let end = self.columns.layout.end;
        values.clear();
        for at in (MARGIN..=end).step_by(Columns::<S, L>::LANES) {
            self.splice(at, &[(hand, 1)], at, u64::MAX, &mut |_, _, value| {
                values.push(value.wrapping_add(overdue))
            });
        }
        values.truncate(end + 1 - MARGIN);
    }

    fn try_move(&mut self, first: Move, limit: u64, found: &mut Vec<(Move, u64)>) {
        let first = Move { at: first.at + MARGIN, ..first };
        let middle = first.at + first.first;
        let runs =
            [(middle + first.middle, first.last), (middle, first.middle), (first.at, first.first)];
        self.splice(first.at, &runs, first.end(), limit, &mut |columns, lane, value| {
            columns.offer(found, first, lane, value)
        });
    }

    fn try_shifts(
        &mut self,
        at: usize,
        block: usize,
        reach: usize,
        limit: u64,
        found: &mut Vec<(Move, u64)>,
    ) {
        vectorized!(self.columns.simd, {
            self.shift_later(at + MARGIN, block, reach, limit, found);
            self.shift_earlier(at + MARGIN, block, reach, limit, found);
        })
    }
}
