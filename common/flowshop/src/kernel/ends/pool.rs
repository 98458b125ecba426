//! The jobs that a node's children come from.

use super::{Ends, LANES};
use crate::kernel::InstructionSet;
use crate::problem::{Instance, JobId};

/// The jobs that some node has yet to place, in blocks of a vector.
pub(crate) struct Pool<'a> {
    pub(super) instance: &'a Instance,
    pub(super) instruction_set: InstructionSet,
    pub(super) loads: Vec<f32>,
    pub(super) jobs: Vec<JobId>,
    /// Where each job is in `jobs`.
    pub(super) slots: Vec<usize>,
    /// Block after block, machine after machine.
    pub(super) times: Vec<[f32; LANES]>,
}

impl<'a> Pool<'a> {
    pub(crate) fn new(
        instance: &'a Instance,
        jobs: &[JobId],
        instruction_set: InstructionSet,
    ) -> Self {
        let load = |machine| instance.rows().map(|times| times[machine]).sum::<u64>() as f32;
        let loads = (0..instance.machines()).map(load).collect();
        let mut pool = Self {
            instance,
            instruction_set,
            loads,
            jobs: jobs.to_vec(),
            slots: vec![0; instance.jobs()],
            times: Vec::new(),
        };
        pool.lay_out();
        pool
    }

    fn lay_out(&mut self) {
        self.jobs.iter().enumerate().for_each(|(slot, job)| self.slots[job.index()] = slot);
        self.times.clear();
        for block in self.jobs.chunks(LANES) {
            let time = |machine: usize, lane| {
                block.get(lane).map_or(0.0, |&job| self.instance.times(job)[machine] as f32)
            };
            self.times.extend(
                (0..self.instance.machines())
                    .map(|machine| std::array::from_fn(|lane| time(machine, lane))),
            );
        }
    }

    /// Shrinks the pool once all nodes have placed a block's worth of the same jobs.
    pub(crate) fn drop_placed_jobs(&mut self, nodes: &mut [Ends]) {
        let mut open = vec![0u16; self.jobs.len().div_ceil(LANES)];
        for node in &*nodes {
            open.iter_mut().zip(&node.open).for_each(|(any, own)| *any |= own);
        }
        let bit = |bits: &[u16], slot: usize| bits[slot / LANES] >> (slot % LANES) & 1;
        let count = open.iter().map(|bits| bits.count_ones() as usize).sum::<usize>();
        if count.div_ceil(LANES) == open.len() {
            return;
        }
        // The last jobs move into the holes, so each node has few bits to move.
        let holes = (0..count).filter(|&slot| bit(&open, slot) == 0);
        let moves: Vec<_> =
            holes.zip((count..self.jobs.len()).filter(|&slot| bit(&open, slot) == 1)).collect();
        for node in nodes {
            for &(hole, slot) in &moves {
                let is_open = bit(&node.open, slot);
                node.open[hole / LANES] |= is_open << (hole % LANES);
                node.open[slot / LANES] &= !(1 << (slot % LANES));
            }
            node.open.truncate(count.div_ceil(LANES));
        }
        moves.iter().for_each(|&(hole, slot)| self.jobs[hole] = self.jobs[slot]);
        self.jobs.truncate(count);
        self.lay_out();
    }
}
