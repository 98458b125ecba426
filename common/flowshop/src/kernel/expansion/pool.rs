//! The jobs that some node has still to place, packed so that few lanes idle.

use super::End;
use crate::kernel::vector::Lane;
use crate::problem::{Instance, JobId};

/// A job's place in the pool is its *slot*. A *block* is a vector's worth of slots.
pub(super) struct Pool<L> {
    pub(super) jobs: Vec<JobId>,
    machines: usize,
    lanes: usize,
    /// For each end, the times by block, machine and lane.
    blocks: [Vec<L>; 2],
    /// For each end, the times by slot and machine.
    rows: [Vec<L>; 2],
}

impl<L: Lane> Pool<L> {
    pub(super) fn new(instance: &Instance, jobs: &[JobId], lanes: usize) -> Self {
        let machines = instance.machines();
        let times =
            || jobs.iter().map(|&job| instance.times(job).iter().map(|&time| L::truncate(time)));
        let rows: [Vec<L>; 2] =
            [times().flatten().collect(), times().flat_map(Iterator::rev).collect()];
        let blocks = rows.each_ref().map(|rows| {
            let mut blocks = vec![L::truncate(0); jobs.len().next_multiple_of(lanes) * machines];
            for (slot, row) in rows.chunks_exact(machines).enumerate() {
                set_lane(&mut blocks, lanes, slot, row);
            }
            blocks
        });
        Self { jobs: jobs.to_vec(), machines, lanes, blocks, rows }
    }

    /// The times of the blocks that hold a job.
    #[inline(always)]
    pub(super) fn blocks(&self, end: End) -> &[L] {
        &self.blocks[end as usize][..self.jobs.len().next_multiple_of(self.lanes) * self.machines]
    }

    #[inline(always)]
    pub(super) fn times(&self, end: End, slot: usize) -> &[L] {
        &self.rows[end as usize][slot * self.machines..][..self.machines]
    }

    /// Gives a job's slot to the last job.
    pub(super) fn swap_remove(&mut self, slot: usize) {
        self.jobs.swap_remove(slot);
        let last = self.jobs.len() * self.machines..(self.jobs.len() + 1) * self.machines;
        for (rows, blocks) in self.rows.iter_mut().zip(&mut self.blocks) {
            set_lane(blocks, self.lanes, slot, &rows[last.clone()]);
            rows.copy_within(last.clone(), slot * self.machines);
        }
    }
}

fn set_lane<L: Lane>(blocks: &mut [L], lanes: usize, slot: usize, times: &[L]) {
    let first = slot / lanes * times.len() * lanes + slot % lanes;
    blocks[first..].iter_mut().step_by(lanes).zip(times).for_each(|(cell, &time)| *cell = time);
}
