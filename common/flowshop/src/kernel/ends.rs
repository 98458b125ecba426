//! The beam's kernel: the children of a prefix and a suffix, one unplaced job per lane.
//!
//! The guides divide, so the lanes are single-precision floats. They are 16 on every instruction
//! set and never fuse operations, so all CPUs round alike.

use fearless_simd::{f32x16, prelude::*};

use super::InstructionSet;
use crate::{Instance, JobId};

const LANES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum End {
    Front,
    Back,
}

/// What ranks the nodes of a level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Guide {
    /// The bound, then the idle time.
    Bound,
    /// The idle time at first, and more and more the bound as jobs are placed.
    Idle,
}

impl Guide {
    pub(crate) fn for_shape(instance: &Instance) -> Self {
        let jobs = instance.jobs();
        if jobs >= 300 || jobs > 5 * instance.machines() { Self::Bound } else { Self::Idle }
    }

    pub(crate) fn other(self) -> Self {
        if self == Self::Bound { Self::Idle } else { Self::Bound }
    }
}

/// One machine at one end of a node.
#[derive(Clone, Copy, Default)]
struct Side {
    /// The head of the prefix, or the tail of the suffix.
    reach: f32,
    /// The part of that in which the machine works.
    work: f32,
}

/// A prefix and a suffix.
#[derive(Clone, Default)]
pub(crate) struct Ends {
    /// Per end, the machines from that end's first: the suffix is a prefix of the mirrored instance.
    sides: [Vec<Side>; 2],
    /// A bit for each job of the pool that is not placed.
    open: Vec<u16>,
}

impl Ends {
    pub(crate) fn new(pool: &Pool<'_>, prefix: &[JobId], suffix: &[JobId]) -> Self {
        let side = vec![Side::default(); pool.instance.machines()];
        let open = pool.jobs.chunks(LANES).map(|block| u16::MAX >> (LANES - block.len())).collect();
        let mut ends = Self { sides: [side.clone(), side], open };
        prefix.iter().for_each(|&job| ends.place(pool, job, End::Front));
        suffix.iter().rev().for_each(|&job| ends.place(pool, job, End::Back));
        ends
    }

    pub(crate) fn become_child(&mut self, pool: &Pool<'_>, parent: &Self, child: &Candidate) {
        self.sides.clone_from(&parent.sides);
        self.open.clone_from(&parent.open);
        self.place(pool, child.job, child.end);
        let slot = pool.slots[child.job.index()];
        self.open[slot / LANES] &= !(1 << (slot % LANES));
    }

    fn place(&mut self, pool: &Pool<'_>, job: JobId, end: End) {
        let (times, mut reach) = (pool.instance.times(job), 0.0);
        for (step, side) in self.sides[end as usize].iter_mut().enumerate() {
            let time =
                times[if end == End::Front { step } else { times.len() - 1 - step }] as i64 as f32;
            reach = if reach > side.reach { reach } else { side.reach } + time;
            *side = Side { reach, work: side.work + time };
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    /// The guide's bits, then those of the idle time: for floats above zero they sort alike.
    rank: u64,
    pub(crate) parent: u32,
    pub(crate) job: JobId,
    pub(crate) end: End,
    pub(crate) bound: f32,
}

/// The best candidates so far, with a threshold that turns most others away in their lanes.
#[derive(Default)]
pub(crate) struct Shortlist {
    candidates: Vec<Candidate>,
    width: usize,
    threshold: u64,
}

impl Shortlist {
    pub(crate) fn reset(&mut self, width: usize) {
        (self.width, self.threshold) = (width, u64::from(f32::MAX.to_bits()) << 32);
    }

    pub(crate) fn take(&mut self) -> Vec<Candidate> {
        std::mem::take(&mut self.candidates)
    }

    /// The order is total, so the result does not depend on how threads shared the parents.
    pub(crate) fn keep_best(candidates: &mut Vec<Candidate>, width: usize) {
        if candidates.len() > width {
            candidates.select_nth_unstable_by_key(width - 1, |candidate| {
                (candidate.rank, candidate.parent, candidate.job)
            });
            candidates.truncate(width);
        }
    }

    fn offer(&mut self, candidate: Candidate) {
        if candidate.rank <= self.threshold {
            self.candidates.push(candidate);
            if self.candidates.len() == 2 * self.width {
                Self::keep_best(&mut self.candidates, self.width);
                self.threshold = self.candidates[self.width - 1].rank;
            }
        }
    }
}

/// The jobs that some node has yet to place, in blocks of a vector.
pub(crate) struct Pool<'a> {
    instance: &'a Instance,
    instruction_set: InstructionSet,
    loads: Vec<f32>,
    jobs: Vec<JobId>,
    /// Where each job is in `jobs`.
    slots: Vec<usize>,
    /// Block after block, machine after machine.
    times: Vec<[f32; LANES]>,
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

    /// Offers the shortlist each node's children whose bounds are below `limit`. `placed` is the
    /// share of the jobs that the nodes have placed.
    pub(crate) fn expand(
        &self,
        nodes: &[Ends],
        first: usize,
        limit: f32,
        guide: Guide,
        placed: f32,
        shortlist: &mut Shortlist,
    ) {
        let level = Level { limit, guide, placed };
        fearless_simd::dispatch!(self.instruction_set.level(), simd => self.expand_with(simd, nodes, first, level, shortlist));
    }

    #[inline(always)]
    fn expand_with<S: Simd>(
        &self,
        simd: S,
        nodes: &[Ends],
        first: usize,
        level: Level,
        shortlist: &mut Shortlist,
    ) {
        let (machines, zero) = (self.loads.len(), f32x16::splat(simd, 0.0));
        let mut bounds = vec![[zero; 2]; self.times.len() / machines];
        let mut steps = vec![[0.0; 4]; machines];
        for (node, parent) in nodes.iter().zip(first as u32..) {
            let [front, back] = &node.sides;
            // For each end and step: its reach, and all that the machine has left after it.
            let rest = |machine: usize| {
                self.loads[machine] - front[machine].work - back[machines - 1 - machine].work
            };
            for (step, values) in steps.iter_mut().enumerate() {
                let mirror = machines - 1 - step;
                *values = [
                    front[step].reach,
                    rest(step) + back[mirror].reach,
                    back[step].reach,
                    rest(mirror) + front[mirror].reach,
                ];
            }

            let (mut counts, mut sums) = ([0; 2], [zero; 2]);
            for ((times, &open), bounds) in
                self.times.chunks_exact(machines).zip(&node.open).zip(&mut bounds)
            {
                *bounds = block_bounds(simd, times, &steps);
                for end in 0..2 {
                    let alive = bounds[end].simd_lt(level.limit)
                        & SimdMask::from_bitmask(simd, open.into());
                    counts[end] += alive.to_bitmask().count_ones();
                    sums[end] += alive.select(bounds[end], zero);
                }
            }
            let sum = |end: usize| sums[end].as_slice().iter().sum::<f32>();
            let prefers_back = counts[1] < counts[0] || counts[1] == counts[0] && sum(1) > sum(0);
            let end = if prefers_back { End::Back } else { End::Front };
            let other_idle: f32 = node.sides[1 - end as usize]
                .iter()
                .map(|side| (side.reach - side.work) / (side.reach + f32::MIN_POSITIVE))
                .sum();

            for (block, (times, &open)) in
                self.times.chunks_exact(machines).zip(&node.open).enumerate()
            {
                let (bound, threshold) = (
                    bounds[block][end as usize],
                    f32::from_bits((shortlist.threshold >> 32) as u32),
                );
                let mut wanted = u64::from(open) & bound.simd_lt(level.limit).to_bitmask();
                if wanted == 0
                    || level.guide == Guide::Bound
                        && wanted & bound.simd_le(threshold).to_bitmask() == 0
                {
                    continue;
                }
                let idle = match end {
                    End::Front => block_idle(simd, times.iter(), front),
                    End::Back => block_idle(simd, times.iter().rev(), back),
                } + other_idle;
                let guide = match level.guide {
                    Guide::Bound => bound,
                    Guide::Idle => bound * (idle * (1.0 - level.placed) + level.placed),
                };
                let tie = f32::from_bits(shortlist.threshold as u32);
                wanted &= (guide.simd_lt(threshold) | guide.simd_eq(threshold) & idle.simd_le(tie))
                    .to_bitmask();
                while wanted != 0 {
                    let lane = wanted.trailing_zeros() as usize;
                    wanted &= wanted - 1;
                    let rank = u64::from(guide[lane].abs().to_bits()) << 32
                        | u64::from(idle[lane].abs().to_bits());
                    shortlist.offer(Candidate {
                        rank,
                        parent,
                        job: self.jobs[block * LANES + lane],
                        end,
                        bound: bound[lane],
                    });
                }
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Level {
    limit: f32,
    guide: Guide,
    placed: f32,
}

/// The lower bounds of a block's jobs, placed at the front and placed at the back.
#[inline(always)]
fn block_bounds<S: Simd>(simd: S, times: &[[f32; LANES]], steps: &[[f32; 4]]) -> [f32x16<S>; 2] {
    let (mut ends, mut bounds) = ([f32x16::splat(simd, 0.0); 2], [f32x16::splat(simd, 0.0); 2]);
    for ((forward, backward), step) in times.iter().zip(times.iter().rev()).zip(steps) {
        for (end, times) in [forward, backward].into_iter().enumerate() {
            let start = ends[end].max(step[2 * end]);
            bounds[end] = bounds[end].max(start + step[2 * end + 1]);
            ends[end] = start + f32x16::from_slice(simd, times);
        }
    }
    bounds
}

/// For each job of a block, the sum over the machines of the share of its end that they would stand idle.
#[inline(always)]
fn block_idle<'t, S: Simd>(
    simd: S,
    times: impl Iterator<Item = &'t [f32; LANES]>,
    sides: &[Side],
) -> f32x16<S> {
    let (mut end, mut idle) = (f32x16::splat(simd, f32::MIN_POSITIVE), f32x16::splat(simd, 0.0));
    for (times, side) in times.zip(sides) {
        let start = end.max(side.reach);
        end = start + f32x16::from_slice(simd, times);
        idle += (start - side.work) / end;
    }
    idle
}
