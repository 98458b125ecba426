//! A sequence laid out machine by machine, so that one load gives a run of positions.
//!
//! A *column* is a position plus [`MARGIN`]. The columns on both sides of the sequence hold empty jobs,
//! and the last few all hold the job in hand.

use std::ops::Range;

use super::lines;
use super::tables::Tables;
use crate::kernel::vector::{Lane, MAX_LANES};
use crate::problem::{Instance, JobId, Line};

pub(super) const MARGIN: usize = MAX_LANES + 2;

/// A value for each machine and column.
pub(super) struct Plane<L> {
    pub(super) cells: Vec<L>,
    pub(super) stride: usize,
}

impl<L: Lane> Plane<L> {
    #[inline(always)]
    fn read(&self, column: usize, values: &mut [u64]) {
        for (machine, value) in values.iter_mut().enumerate() {
            *value = self.cells[machine * self.stride + column].into();
        }
    }

    #[inline(always)]
    fn write(&mut self, column: usize, values: &[impl Copy + Into<u64>]) {
        for (machine, &value) in values.iter().enumerate() {
            self.cells[machine * self.stride + column] = L::truncate(value.into());
        }
    }
}

pub(super) struct Layout<L> {
    pub(super) tables: Tables<L>,
    pub(super) line: Line,
    pub(super) is_sum: bool,
    /// The column after the last job.
    pub(super) end: usize,
    jobs: Vec<JobId>,
    pub(super) times: Plane<L>,
    /// From the job before.
    pub(super) setups: Plane<L>,
    /// Before the column's set-up.
    pub(super) heads: Plane<L>,
    /// From the column's start. These and the floors are only for the makespan.
    pub(super) tails: Plane<L>,
    /// The makespan that the release dates from this column on allow.
    pub(super) floors: Vec<L>,
    pub(super) release: Vec<L>,
    pub(super) weights: Vec<L>,
    pub(super) due: Vec<L>,
    pub(super) setups_from: Vec<u32>,
    pub(super) setups_to: Vec<u32>,
    /// Of the columns before this one.
    pub(super) costs: Vec<u64>,
    pub(super) overdue: u64,
    front: Vec<u64>,
}

impl<L: Lane> Layout<L> {
    pub(super) fn new(instance: &Instance) -> Self {
        let (tables, stride) = (Tables::new(instance), instance.jobs() + 2 * MARGIN + MAX_LANES);
        let row = || vec![L::default(); stride];
        let plane = || Plane { cells: row().repeat(instance.machines()), stride };
        let (empty, nothing) = (tables.empty_job(), tables.jobs[instance.jobs()]);
        Self {
            line: instance.rules().line,
            is_sum: instance.rules().is_sum(),
            end: MARGIN,
            jobs: vec![empty; stride],
            times: plane(),
            setups: plane(),
            heads: plane(),
            tails: plane(),
            floors: row(),
            release: row(),
            weights: row(),
            due: row(),
            setups_from: vec![nothing.setups_from; stride],
            setups_to: vec![nothing.setups_to; stride],
            costs: vec![0; stride],
            overdue: 0,
            front: vec![0; instance.machines()],
            tables,
        }
    }

    /// Returns the sequence's value.
    pub(super) fn load(&mut self, sequence: &[JobId]) -> u64 {
        let (old, end) = (&self.jobs[MARGIN..self.end], MARGIN + sequence.len());
        let first = MARGIN + old.iter().zip(sequence).take_while(|(old, new)| old == new).count();
        let kept = old.iter().rev().zip(sequence.iter().rev()).take_while(|(old, new)| old == new);
        let last =
            if end == self.end { (end - kept.count()).max(first) } else { end.max(self.end) };
        self.end = end;
        // The job after the last that changed has another set-up.
        for column in first..=last {
            self.put(
                column,
                sequence.get(column - MARGIN).copied().unwrap_or(self.tables.empty_job()),
            );
        }
        self.advance(first..end);
        if self.is_sum {
            return self.costs[end] + self.overdue;
        }
        self.retreat(MARGIN..last.min(end));
        self.heads.cells[(self.tables.machines - 1) * self.heads.stride + end].into()
    }

    /// Returns the column from which every lane reads this job, and what it costs for being overdue.
    pub(super) fn take_in_hand(&mut self, job: JobId) -> (usize, u64) {
        let (hand, own) = (self.jobs.len() - MAX_LANES, self.tables.jobs[job.index()]);
        for (row, &time) in
            self.times.cells.chunks_exact_mut(self.times.stride).zip(self.tables.times(job))
        {
            row[hand..].fill(time);
        }
        self.release[hand..].fill(own.release);
        self.weights[hand..].fill(own.weight);
        self.due[hand..].fill(own.due);
        self.setups_from[hand..].fill(own.setups_from);
        self.setups_to[hand..].fill(own.setups_to);
        (hand, own.overdue)
    }

    fn put(&mut self, column: usize, job: JobId) {
        let (old, new) =
            (self.tables.jobs[self.jobs[column].index()], self.tables.jobs[job.index()]);
        self.jobs[column] = job;
        self.overdue = self.overdue - old.overdue + new.overdue;
        (self.release[column], self.weights[column], self.due[column]) =
            (new.release, new.weight, new.due);
        (self.setups_from[column], self.setups_to[column]) = (new.setups_from, new.setups_to);
        self.times.write(column, self.tables.times(job));
        self.setups.write(column, self.tables.setups(self.jobs[column - 1], job));
    }

    fn advance(&mut self, columns: Range<usize>) {
        self.heads.read(columns.start, &mut self.front);
        for column in columns {
            let (job, release) = (self.jobs[column], self.release[column].into());
            let times = self.tables.times(job);
            add(&mut self.front, self.tables.setups(self.jobs[column - 1], job));
            let end = lines::advance(self.line, &mut self.front, release, |machine| {
                times[machine].into()
            });
            self.heads.write(column + 1, &self.front);
            let (weight, due): (u64, u64) = (self.weights[column].into(), self.due[column].into());
            self.costs[column + 1] = self.costs[column] + weight * end.saturating_sub(due);
        }
    }

    fn retreat(&mut self, columns: Range<usize>) {
        self.front.fill(0);
        self.tails.write(self.end, &self.front);
        self.floors[self.end] = L::default();
        self.tails.read(columns.end, &mut self.front);
        for column in columns.rev() {
            let times = self.tables.times(self.jobs[column]);
            add(&mut self.front, self.tables.setups(self.jobs[column], self.jobs[column + 1]));
            lines::retreat(self.line, &mut self.front, |machine| times[machine].into());
            self.tails.write(column, &self.front);
            let own = L::truncate(self.release[column].into() + self.front[0]);
            self.floors[column] = self.floors[column + 1].max(own);
        }
    }
}

#[inline(always)]
fn add<L: Lane>(front: &mut [u64], setups: &[L]) {
    front.iter_mut().zip(setups).for_each(|(time, &setup)| *time += setup.into());
}
