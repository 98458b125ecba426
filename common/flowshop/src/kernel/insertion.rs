//! A partial sequence in each lane, and the insertion of one more job into each.
//!
//! Sequences are stored lane by lane, so no pass gathers. Rows count from the end of the sequence: row 0
//! is an empty job after the last, and rows above the first job are empty too. An insertion then
//! leaves the rows below it alone.

use fearless_simd::prelude::*;

use super::gather::Gather;
use super::passes::{self, Column, Edge, ROWS, TOP};
use super::vector::{Lane, MAX_LANES, Vector, Vectorised};
use super::width::{Interrupt, Lanes};
use crate::{Instance, JobId};

/// What a lane becomes: its parent lane's sequence, with the job at that lane's `rank`-th best
/// position, counted from 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Branch {
    pub(crate) parent: u16,
    rank: u16,
}

impl Branch {
    pub(crate) fn new(parent: usize, rank: usize) -> Self {
        Self { parent: parent as u16, rank: rank as u16 }
    }
}

/// Partial sequences of equal length, one per lane.
pub(crate) struct Kernel<'a> {
    lanes: Lanes<'a>,
    sequences: Box<dyn Sequences>,
    found: Found,
    /// How many lanes the last evaluation used.
    used: usize,
}

/// What the last step found, lane by lane.
#[derive(Default)]
struct Found {
    makespans: [u64; MAX_LANES],
    positions: [u16; MAX_LANES],
    ties: [u16; MAX_LANES],
}

impl<'a> Kernel<'a> {
    pub(super) fn new(lanes: Lanes<'a>) -> Self {
        let sequences = lanes.context.instruction_set.build(lanes.bits, Empty(lanes.instance));
        Self { lanes, sequences, found: Found::default(), used: 0 }
    }

    pub(crate) fn lanes(&self) -> usize {
        self.lanes.context.instruction_set.lanes(self.lanes.bits) as usize
    }

    /// The lanes of a 128-bit block, which is as far as [`Self::branch`] reaches for a parent.
    pub(crate) fn block_lanes(&self) -> usize {
        128 / self.lanes.bits as usize
    }

    pub(crate) fn clear(&mut self) {
        self.load(&[&[]]);
    }

    /// Fills the first lanes. Each sequence's makespan must fit them, as evaluated ones do.
    pub(crate) fn load(&mut self, sequences: &[&[JobId]]) {
        self.sequences.load(sequences);
    }

    /// Tries a job per lane at every position. Sets [`Self::makespans`] and [`Self::positions`].
    pub(crate) fn evaluate(&mut self, jobs: &[JobId]) -> Result<(), Interrupt> {
        if (self.lanes.context.should_stop)() {
            return Err(Interrupt::Stopped);
        }
        self.used = jobs.len();
        self.sequences.evaluate(jobs, &mut self.found)
    }

    /// Each lane's least makespan.
    pub(crate) fn makespans(&self) -> &[u64] {
        &self.found.makespans[..self.used]
    }

    /// Each lane's first position of least makespan, or the one that [`Self::branch`] took.
    pub(crate) fn positions(&self) -> &[u16] {
        &self.found.positions[..self.used]
    }

    /// Sets [`Self::ties`].
    pub(crate) fn count_ties(&mut self) {
        self.sequences.count_ties(&mut self.found);
    }

    /// Each lane's number of positions of least makespan.
    pub(crate) fn ties(&self) -> &[u16] {
        &self.found.ties[..self.used]
    }

    /// A lane's positions of least makespan, ascending.
    pub(crate) fn tied_positions(&self, lane: usize) -> Vec<u16> {
        self.sequences.tied_positions(lane)
    }

    /// Sets [`Self::positions`] to each lane's tie of this rank.
    pub(crate) fn pick_ties(&mut self, ranks: &[u16; MAX_LANES]) {
        self.sequences.pick_ties(
            &std::array::from_fn(|lane| Branch::new(lane, ranks[lane].into())),
            &mut self.found,
        );
    }

    /// Inserts the evaluated jobs at [`Self::positions`].
    pub(crate) fn insert(&mut self) {
        self.sequences.insert();
    }

    /// Inserts the evaluated jobs into copies of other lanes of the same block and job.
    pub(crate) fn branch(&mut self, branches: &[Branch]) {
        self.sequences.branch(branches, &mut self.found);
    }
}

/// The kernel behind its instruction set and lane type, so that methods are compiled only once.
trait Sequences: Send {
    fn load(&mut self, sequences: &[&[JobId]]);
    fn evaluate(&mut self, jobs: &[JobId], found: &mut Found) -> Result<(), Interrupt>;
    fn count_ties(&self, found: &mut Found);
    fn tied_positions(&self, lane: usize) -> Vec<u16>;
    fn pick_ties(&mut self, branches: &[Branch; MAX_LANES], found: &mut Found);
    fn insert(&mut self);
    fn branch(&mut self, branches: &[Branch], found: &mut Found);
}

type Shuffle<S, L> = <Vector<S, L> as SimdBase<S>>::ByteVector;

struct Empty<'a>(&'a Instance);

impl Vectorised for Empty<'_> {
    type Output = Box<dyn Sequences>;

    fn build<S: Simd, L: Lane>(self, simd: S) -> Self::Output {
        let Self(instance) = self;
        let zero = Vector::<S, L>::splat(simd, L::default());
        let rows = (instance.jobs() + 1).next_multiple_of(ROWS);
        let longest_job = instance.job_ids().map(|job| instance.total(job)).fold(0, u64::max);
        let mut tiles = Box::new(Tiles::<S, L> {
            simd,
            width: instance.machines() + 1,
            headroom: L::MAX.checked_sub(longest_job),
            gather: Gather::new(instance, Vector::<S, L>::LEN),
            length: 0,
            columns: Vec::with_capacity((rows / ROWS + 1) * (instance.machines() + 1)),
            edges: vec![Edge { job: zero, front: zero }; instance.machines()],
            makespans: vec![zero; rows],
            least: zero,
            best_row: zero,
        });
        tiles.load(&[&[]]);
        tiles
    }
}

struct Tiles<S: Simd, L: Lane> {
    simd: S,
    /// The columns of a tile.
    width: usize,
    /// The largest makespan to which any job can be added without overflow.
    headroom: Option<u64>,
    gather: Gather<L>,
    /// The jobs in each lane.
    length: usize,
    /// Tile after tile, above a floor tile of zeros.
    columns: Vec<Column<Vector<S, L>>>,
    edges: Vec<Edge<Vector<S, L>>>,
    /// The makespan with the evaluated job just before each row.
    makespans: Vec<Vector<S, L>>,
    least: Vector<S, L>,
    /// The row that the evaluated job goes before.
    best_row: Vector<S, L>,
}

impl<S: Simd, L: Lane> Sequences for Tiles<S, L> {
    fn load(&mut self, sequences: &[&[JobId]]) {
        self.simd.vectorize(
            #[inline(always)]
            || self.load_rows(sequences),
        );
    }

    fn evaluate(&mut self, jobs: &[JobId], found: &mut Found) -> Result<(), Interrupt> {
        self.simd.vectorize(
            #[inline(always)]
            || {
                self.check_headroom()?;
                self.evaluate_rows(jobs);
                for (makespan, &least) in found.makespans.iter_mut().zip(self.least.as_slice()) {
                    *makespan = least.into();
                }
                self.report_positions(found);
                Ok(())
            },
        )
    }

    fn count_ties(&self, found: &mut Found) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                let (zero, one) = (self.splat(0), self.splat(1));
                let mut ties = zero;
                for makespan in &self.makespans[..=self.length] {
                    ties += makespan.simd_eq(self.least).select(one, zero);
                }
                for (count, &ties) in found.ties.iter_mut().zip(ties.as_slice()) {
                    *count = ties.into() as u16;
                }
            },
        );
    }

    fn tied_positions(&self, lane: usize) -> Vec<u16> {
        let by_position = self.makespans[..=self.length].iter().rev().zip(0..);
        by_position.filter(|(at, _)| at[lane] == self.least[lane]).map(|(_, at)| at).collect()
    }

    fn pick_ties(&mut self, branches: &[Branch; MAX_LANES], found: &mut Found) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                let (own_lanes, ranks) = self.branch_vectors(branches);
                self.best_row = self.ranked_rows(own_lanes, ranks);
                self.report_positions(found);
            },
        );
    }

    fn insert(&mut self) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                let lowest_row = self.best_row.reduce_min().into() as usize + 1;
                self.shift_rows(
                    lowest_row / ROWS,
                    #[inline(always)]
                    |times| times,
                );
            },
        );
    }

    fn branch(&mut self, branches: &[Branch], found: &mut Found) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                let (parents, ranks) = self.branch_vectors(branches);
                self.best_row = self.ranked_rows(parents, ranks);
                self.report_positions(found);
                self.shift_rows(
                    0,
                    #[inline(always)]
                    |times| times.swizzle_dyn_within_blocks(parents),
                );
            },
        );
    }
}

impl<S: Simd, L: Lane> Tiles<S, L> {
    #[inline(always)]
    fn splat(&self, value: usize) -> Vector<S, L> {
        Vector::<S, L>::splat(self.simd, L::truncate(value as u64))
    }

    /// The columns that sequences of this length take, the floor included.
    fn columns_for(&self, length: usize) -> usize {
        (length / ROWS + 2) * self.width
    }

    #[inline(always)]
    fn load_rows(&mut self, sequences: &[&[JobId]]) {
        let (zero, length) = (self.splat(0), sequences[0].len());
        self.length = length;
        self.columns.resize(self.columns_for(length), [zero; ROWS]);
        let (mut below, tiles) = self.columns.split_at_mut(self.width);
        for (number, tile) in tiles.chunks_exact_mut(self.width).enumerate() {
            self.gather.stage_tile::<S>(sequences, number * ROWS);
            for row in 0..ROWS {
                self.gather.transpose(
                    self.simd,
                    row,
                    &mut tile[..self.width - 1],
                    #[inline(always)]
                    |column, times| column[row] = times,
                );
            }
            passes::accumulate(zero, tile, below);
            below = tile;
        }
    }

    /// An insertion adds at most the job's total to a makespan, and no sum on the way is larger.
    /// This one check per step spares every addition its saturation.
    #[inline(always)]
    fn check_headroom(&self) -> Result<(), Interrupt> {
        let first_machine = &self.columns[self.columns.len() - self.width];
        let longest: u64 = first_machine[TOP].reduce_max().into();
        if Some(longest) <= self.headroom { Ok(()) } else { Err(Interrupt::Overflow) }
    }

    #[inline(always)]
    fn evaluate_rows(&mut self, jobs: &[JobId]) {
        let (zero, one) = (self.splat(0), self.splat(1));
        self.gather.stage_jobs::<S>(jobs);
        self.gather.transpose(
            self.simd,
            0,
            &mut self.edges,
            #[inline(always)]
            |edge, job| *edge = Edge { job, front: zero },
        );

        let rows = (self.length / ROWS + 1) * ROWS;
        let (mut least, mut best_row, mut row) = (!zero, self.splat(rows), self.splat(rows));
        for (number, makespans) in
            self.makespans[..rows].as_chunks_mut().0.iter_mut().enumerate().rev()
        {
            let (below, tile) =
                self.columns[number * self.width..][..2 * self.width].split_at(self.width);
            let evaluated = passes::evaluate(zero, tile, below, &mut self.edges);
            for makespan in evaluated.into_iter().rev() {
                row -= one;
                best_row = makespan.simd_lt(least).select(row, best_row);
                least = least.min(makespan);
            }
            *makespans = evaluated;
        }
        // The empty rows on top all stand for position 0.
        (self.least, self.best_row) = (least, best_row.min(self.splat(self.length)));
    }

    #[inline(always)]
    fn report_positions(&self, found: &mut Found) {
        let positions = self.splat(self.length) - self.best_row;
        for (position, &at) in found.positions.iter_mut().zip(positions.as_slice()) {
            *position = at.into() as u16;
        }
    }

    /// The byte shuffle that fetches each lane's parent, and the ranks.
    #[inline(always)]
    fn branch_vectors(&self, branches: &[Branch]) -> (Shuffle<S, L>, Vector<S, L>) {
        let width = size_of::<L>() as u64;
        let (mut bytes, mut ranks) = (self.splat(0), self.splat(0));
        for lane in 0..Vector::<S, L>::LEN {
            let branch = branches.get(lane).copied().unwrap_or(Branch::new(lane, 0));
            let first_byte = u64::from(branch.parent) * width % 16;
            bytes[lane] = L::truncate(0x0706_0504_0302_0100 + first_byte * 0x0101_0101_0101_0101);
            ranks[lane] = L::truncate(branch.rank.into());
        }
        (bytes.to_bytes(), ranks)
    }

    /// The row of each lane's parent's tie with the given rank.
    #[inline(always)]
    fn ranked_rows(&self, parents: Shuffle<S, L>, ranks: Vector<S, L>) -> Vector<S, L> {
        let (zero, one) = (self.splat(0), self.splat(1));
        let (mut ties, mut row) = (zero, self.splat(self.length));
        let least = self.least.swizzle_dyn_within_blocks(parents);
        for &makespan in self.makespans[..=self.length].iter().rev() {
            ties += makespan.swizzle_dyn_within_blocks(parents).simd_eq(least).select(one, zero);
            row -= ties.simd_le(ranks).select(one, zero);
        }
        row
    }

    /// Inserts the evaluated jobs above `best_row` into the sequences that `source` picks, and
    /// brings the tails up to date, from the first tile that changes.
    #[inline(always)]
    fn shift_rows(
        &mut self,
        first_tile: usize,
        source: impl Fn(Vector<S, L>) -> Vector<S, L> + Copy,
    ) {
        let (zero, one) = (self.splat(0), self.splat(1));
        let (mut row, best_row) = (self.splat(first_tile * ROWS), self.best_row);
        self.length += 1;
        while self.columns.len() < self.columns_for(self.length) {
            // Empty jobs have the tails of the job after them.
            self.columns.push([self.columns[self.columns.len() - self.width][TOP]; ROWS]);
        }
        let (mut below, tiles) = self.columns[first_tile * self.width..].split_at_mut(self.width);
        for (edge, column) in self.edges.iter_mut().zip(&*below) {
            edge.front = column[TOP];
        }
        for tile in tiles.chunks_exact_mut(self.width) {
            let mut moves = [row.simd_gt(best_row); ROWS];
            for moves in &mut moves {
                *moves = row.simd_gt(best_row);
                row += one;
            }
            passes::shift(zero, tile, below, &mut self.edges, moves, source);
            below = tile;
        }
    }
}
