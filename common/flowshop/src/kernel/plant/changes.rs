//! Tries one change at consecutive positions, a lane each.

use fearless_simd::Simd;

use super::columns::{Columns, Costs};
use super::layout::{Layout, MARGIN};
use super::lines::{self, Lanes, Time};
use super::{Evaluator, Move};
use crate::kernel::vector::{Lane, Vectorised, splat, vectorized};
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
