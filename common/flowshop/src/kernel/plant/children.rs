//! Appends each unplaced job to a prefix, a job in each lane, and scores the results.
//!
//! Scores only steer a beam, whose sequences are evaluated afresh, so floats serve for any times.

use fearless_simd::prelude::*;

use super::lines::{self, Time};
use crate::kernel::InstructionSet;
use crate::kernel::vector::vectorized;
use crate::problem::{Instance, JobId, Line};

/// A prefix. Jobs go by their *slots*: their places in the list that [`Children`] was made for.
pub(crate) struct Parent<'a> {
    pub(crate) head: &'a [f32],
    /// The slot of its last job, or the number of slots if it is the beam's root.
    pub(crate) last: usize,
    /// A bit for each slot.
    pub(crate) unplaced: &'a [u64],
    /// Its part of each child's score.
    pub(crate) score: f32,
}

pub(crate) struct Children(Box<dyn Appender>);

impl Children {
    /// For these jobs, which follow `before`.
    pub(crate) fn new(
        instance: &Instance,
        before: Option<JobId>,
        jobs: &[JobId],
        set: InstructionSet,
    ) -> Self {
        Self(
            fearless_simd::dispatch!(set.level(), simd => Box::new(Blocks::new(simd, instance, before, jobs))),
        )
    }

    /// A child scores its parent's score, its job's cost, its slot's term, and its head by these weights.
    pub(crate) fn set_guide(&mut self, weights: &[f32], terms: &[f32]) {
        self.0.set_guide(weights, terms);
    }

    /// Adds the score and the slot of each child below the limit to `found`.
    pub(crate) fn score(&mut self, parent: &Parent<'_>, limit: f32, found: &mut Vec<(f32, u16)>) {
        self.0.score(parent, limit, found);
    }

    /// Moves one head past a job, and returns that job's cost.
    pub(crate) fn append(&self, head: &mut [f32], last: usize, slot: usize) -> f32 {
        self.0.append(head, last, slot)
    }
}

trait Appender {
    fn set_guide(&mut self, weights: &[f32], terms: &[f32]);
    fn score(&mut self, parent: &Parent<'_>, limit: f32, found: &mut Vec<(f32, u16)>);
    fn append(&self, head: &mut [f32], last: usize, slot: usize) -> f32;
}

#[derive(Clone, Copy)]
struct Floats<S: Simd>(S::f32s);

impl<S: Simd> Time for Floats<S> {
    #[inline(always)]
    fn later(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }

    #[inline(always)]
    fn less(self, other: Self) -> Self {
        Self((self.0 - other.0).max(0.0))
    }
}

impl Time for f32 {
    #[inline(always)]
    fn later(self, other: Self) -> Self {
        if self > other { self } else { other }
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self + other
    }

    #[inline(always)]
    fn less(self, other: Self) -> Self {
        (self - other).later(0.0)
    }
}

/// A vector's worth of slots.
struct Block<S: Simd> {
    times: Vec<S::f32s>,
    /// For each slot before and the root, a vector per machine.
    setups: Vec<S::f32s>,
    release: S::f32s,
    weights: S::f32s,
    due: S::f32s,
    terms: S::f32s,
}

struct Blocks<S: Simd> {
    simd: S,
    line: Line,
    blocks: Vec<Block<S>>,
    weights: Vec<f32>,
    head: Vec<Floats<S>>,
}

impl<S: Simd> Blocks<S> {
    const LANES: usize = S::f32s::LEN;

    fn new(simd: S, instance: &Instance, before: Option<JobId>, jobs: &[JobId]) -> Self {
        let (rules, machines) = (instance.rules(), instance.machines());
        let block = |own: &[JobId]| {
            let vector = |value: &dyn Fn(JobId) -> f32| {
                S::f32s::from_fn(simd, |lane| own.get(lane).map_or(0.0, |&job| value(job)))
            };
            let from =
                jobs.iter().copied().map(Some).chain([before]).filter(|_| rules.setups.is_some());
            let setups = from.flat_map(|from| {
                let rows: Vec<_> = own.iter().map(|&job| instance.setups(from, job)).collect();
                let time = move |lane: usize, machine: usize| {
                    Some(rows.get(lane).copied()??[machine] as f32)
                };
                (0..machines).map(move |machine| {
                    S::f32s::from_fn(simd, |lane| time(lane, machine).unwrap_or(0.0))
                })
            });
            Block {
                times: (0..machines)
                    .map(|machine| vector(&|job| instance.times(job)[machine] as f32))
                    .collect(),
                setups: setups.collect(),
                release: vector(&|job| rules.release_of(job) as f32),
                weights: vector(&|job| rules.charge(job).0 as f32),
                due: vector(&|job| rules.charge(job).1 as f32),
                terms: vector(&|_| 0.0),
            }
        };
        let (blocks, head) =
            (jobs.chunks(Self::LANES).map(block).collect(), Floats(S::f32s::splat(simd, 0.0)));
        Self {
            simd,
            line: rules.line,
            blocks,
            weights: vec![0.0; machines],
            head: vec![head; machines],
        }
    }
}

impl<S: Simd> Appender for Blocks<S> {
    fn set_guide(&mut self, weights: &[f32], terms: &[f32]) {
        self.weights.copy_from_slice(weights);
        for (block, terms) in self.blocks.iter_mut().zip(terms.chunks(Self::LANES)) {
            block.terms.as_mut_slice()[..terms.len()].copy_from_slice(terms);
        }
    }

    fn score(&mut self, parent: &Parent<'_>, limit: f32, found: &mut Vec<(f32, u16)>) {
        let Self { simd, line, ref blocks, ref weights, ref mut head } = *self;
        vectorized!(simd, {
            for (first, block) in (0..).step_by(Self::LANES).zip(blocks) {
                let unplaced =
                    parent.unplaced[first / 64] >> (first % 64) & ((1 << Self::LANES) - 1);
                if unplaced == 0 {
                    continue;
                }
                for (lanes, &ready) in head.iter_mut().zip(parent.head) {
                    lanes.0 = S::f32s::splat(simd, ready);
                }
                let setups = block.setups.get(parent.last * head.len()..).unwrap_or_default();
                for (ready, &setup) in head.iter_mut().zip(setups) {
                    ready.0 += setup;
                }
                let times = &block.times[..head.len()];
                let end = lines::advance(line, head, Floats(block.release), |machine| {
                    Floats(times[machine])
                });
                let mut scores =
                    block.weights * end.less(Floats(block.due)).0 + block.terms + parent.score;
                for (ready, &weight) in head.iter().zip(weights) {
                    scores += ready.0 * weight;
                }
                let mut lanes = scores.simd_lt(limit).to_bitmask() & unplaced;
                while lanes != 0 {
                    let lane = lanes.trailing_zeros() as usize;
                    found.push((scores[lane], (first + lane) as u16));
                    lanes &= lanes - 1;
                }
            }
        })
    }

    fn append(&self, head: &mut [f32], last: usize, slot: usize) -> f32 {
        let (block, lane) = (&self.blocks[slot / Self::LANES], slot % Self::LANES);
        let setups = block.setups.get(last * head.len()..).unwrap_or_default();
        head.iter_mut().zip(setups).for_each(|(ready, setups)| *ready += setups[lane]);
        let end = lines::advance(self.line, head, block.release[lane], |machine| {
            block.times[machine][lane]
        });
        block.weights[lane] * end.less(block.due[lane])
    }
}
