//! The unplaced jobs, and their times in lanes.

use fearless_simd::prelude::*;

use super::FEW_JOBS;
use crate::kernel::vector::{Lane, Vector, splat};
use crate::problem::{Instance, JobId};

/// A job's place is its *slot*. A *block* is a vector's worth of slots.
pub(super) struct Slots<'a, S: Simd, L: Lane> {
    jobs: Vec<JobId>,
    is_placed: Vec<bool>,
    pub(super) unplaced: usize,
    /// A bit for each of the first `FEW_JOBS` slots that has been left empty.
    holes: u64,
    machines: usize,
    /// By block and machine.
    blocks: Vec<Vector<S, L>>,
    instance: &'a Instance,
}

impl<'a, S: Simd, L: Lane> Slots<'a, S, L> {
    pub(super) const LANES: usize = Vector::<S, L>::LEN;

    pub(super) fn new(simd: S, instance: &'a Instance) -> Self {
        let (jobs, machines) = (instance.jobs(), instance.machines());
        let mut slots = Self {
            jobs: instance.job_ids().collect(),
            is_placed: vec![false; jobs],
            unplaced: jobs,
            holes: 0,
            machines,
            blocks: vec![splat::<S, L>(simd, 0); jobs.div_ceil(Self::LANES) * machines],
            instance,
        };
        instance.job_ids().for_each(|job| slots.fill(job.index(), job));
        slots
    }

    #[inline(always)]
    pub(super) fn job(&self, slot: usize) -> JobId {
        self.jobs[slot]
    }

    #[inline(always)]
    pub(super) fn is_placed(&self, job: JobId) -> bool {
        self.is_placed[job.index()]
    }

    /// The slots that may hold a job.
    #[inline(always)]
    pub(super) fn in_use(&self) -> usize {
        self.unplaced.max(FEW_JOBS).min(self.jobs.len())
    }

    /// A block's times, and a bit for each of its lanes that holds a job.
    #[inline(always)]
    pub(super) fn block(&self, number: usize) -> (&[Vector<S, L>], u64) {
        let first = number * Self::LANES;
        let in_use = (1 << (self.in_use() - first).min(Self::LANES)) - 1;
        let holes = self.holes >> first.min(FEW_JOBS);
        (&self.blocks[number * self.machines..][..self.machines], in_use & !holes)
    }

    /// A bit for each empty slot, as [`rank`] needs them.
    #[inline(always)]
    pub(super) fn holes(&self) -> u64 {
        self.holes
    }

    #[inline(always)]
    pub(super) fn take(&mut self, slot: usize) {
        self.is_placed[self.jobs[slot].index()] = true;
        self.unplaced -= 1;
        if self.unplaced < FEW_JOBS {
            self.holes ^= 1 << slot;
        } else {
            self.fill(slot, self.jobs[self.unplaced]);
        }
    }

    /// Undoes the last [`Self::take`].
    #[inline(always)]
    pub(super) fn put_back(&mut self, slot: usize, job: JobId) {
        if self.unplaced < FEW_JOBS {
            self.holes ^= 1 << slot;
        } else {
            self.fill(slot, job);
        }
        self.unplaced += 1;
        self.is_placed[job.index()] = false;
    }

    #[inline(always)]
    fn fill(&mut self, slot: usize, job: JobId) {
        self.jobs[slot] = job;
        let block = &mut self.blocks[slot / Self::LANES * self.machines..][..self.machines];
        for (lanes, &time) in block.iter_mut().zip(self.instance.times(job)) {
            lanes.as_mut_slice()[slot % Self::LANES] = L::truncate(time);
        }
    }
}

/// The number of the child that places a slot's job.
pub(super) fn rank(slot: usize, holes: u64) -> usize {
    slot - (holes & ((1 << slot.min(FEW_JOBS)) - 1)).count_ones() as usize
}
