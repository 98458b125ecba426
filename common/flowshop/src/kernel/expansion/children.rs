//! Bounds and prices the children of nodes. Most of the beam's time is spent here.

use std::cmp::Reverse;
use std::ops::Range;

use fearless_simd::prelude::*;

use super::Tariff;
use super::level::Level;
use super::shortlist::{Child, Shortlist};
use crate::kernel::vector::{Lane, Vector};

/// The costs of idle time wrap and saturate in 16 bits, at every lane width.
const MAX_COST: u64 = u16::MAX as u64;

/// Offers the shortlist the living children of some nodes.
#[inline(always)]
pub(super) fn offer<S: Simd, L: Lane>(
    simd: S,
    level: &Level<'_, L>,
    nodes: Range<usize>,
    tariffs: &[Tariff],
    shortlist: &mut Shortlist,
) {
    let mut broods: Vec<_> = tariffs.iter().map(|tariff| Brood::new(simd, level, tariff)).collect();
    for node in nodes {
        shortlist.tighten();
        if level.nodes.summaries[node].score >= shortlist.threshold {
            break;
        }
        for brood in &mut broods {
            brood.fill(node);
        }
        let narrower = match &broods[..] {
            [first, second] => usize::from(second.breadth(node) < first.breadth(node)),
            _ => 0,
        };
        broods[narrower].offer(node, shortlist);
    }
}

/// The children of one node at one end.
struct Brood<'a, S: Simd, L: Lane> {
    simd: S,
    level: &'a Level<'a, L>,
    tariff: &'a Tariff,
    weights: Vec<Vector<S, L>>,
    /// The rise of the bound that alone costs the most there is.
    most_rise: u64,
    blocks: Vec<Block<Vector<S, L>>>,
}

#[derive(Clone, Copy)]
struct Block<V> {
    idle_cost: V,
    bound: V,
}

impl<'a, S: Simd, L: Lane> Brood<'a, S, L> {
    const LANES: usize = Vector::<S, L>::LEN;
    const IS_NARROW: bool = L::MAX == MAX_COST;

    #[inline(always)]
    fn new(simd: S, level: &'a Level<'a, L>, tariff: &'a Tariff) -> Self {
        let splat = |value: u16| Vector::<S, L>::splat(simd, L::truncate(value.into()));
        let blocks = level.pool.jobs.len().div_ceil(Self::LANES);
        Self {
            simd,
            level,
            tariff,
            weights: tariff.idle.iter().copied().map(splat).collect(),
            most_rise: MAX_COST / u64::from(tariff.bound.max(1)),
            blocks: vec![Block { idle_cost: splat(0), bound: splat(0) }; blocks],
        }
    }

    #[inline(always)]
    fn fill(&mut self, node: usize) {
        let (mut block, blocks) = (0, self.blocks.len());
        // Where the shift can be left out, several blocks at once make it quicker still.
        if Self::IS_NARROW && self.tariff.shift == 0 {
            while block + 3 <= blocks {
                block += self.walk::<3, false>(node, block);
            }
            block += match blocks - block {
                2 => self.walk::<2, false>(node, block),
                1 => self.walk::<1, false>(node, block),
                _ => 0,
            };
        }
        while block + 2 <= blocks {
            block += self.walk::<2, true>(node, block);
        }
        if block < blocks {
            self.walk::<1, true>(node, block);
        }
    }

    /// Takes the jobs of `N` blocks through the machines, and returns `N`.
    #[inline(always)]
    fn walk<const N: usize, const SHIFTS: bool>(&mut self, node: usize, first: usize) -> usize {
        let (nodes, end, machines) = (&self.level.nodes, self.tariff.end, self.weights.len());
        let [gaps, bounds] = nodes.side(node, end).map(|cells| &cells[..machines]);
        let (times, size) = (self.level.pool.blocks(end), machines * Self::LANES);
        let times: [_; N] = std::array::from_fn(|block| &times[(first + block) * size..][..size]);
        let mut blocks =
            [Block { idle_cost: self.splat(0), bound: self.splat(nodes.summaries[node].bound) }; N];
        let mut idle = [self.splat(0); N];
        // The first machine is never idle.
        for machine in 1..machines {
            let [gap, bound] = [gaps, bounds].map(
                #[inline(always)]
                |cells| Vector::<S, L>::splat(self.simd, cells[machine]),
            );
            for ((block, idle), times) in blocks.iter_mut().zip(&mut idle).zip(times) {
                let before = &times[(machine - 1) * Self::LANES..machine * Self::LANES];
                *idle = (*idle + Vector::<S, L>::from_slice(self.simd, before)).saturating_sub(gap);
                block.bound = block.bound.max(bound + *idle);
                let cost =
                    self.weights[machine] * if SHIFTS { *idle >> self.tariff.shift } else { *idle };
                block.idle_cost = if Self::IS_NARROW {
                    block.idle_cost.saturating_add(cost)
                } else {
                    block.idle_cost + (cost & self.splat(MAX_COST))
                };
            }
        }
        self.blocks[first..first + N].copy_from_slice(&blocks);
        N
    }

    /// How many children live, and the sum of their bounds, so that the better end is the lesser.
    #[inline(always)]
    fn breadth(&self, node: usize) -> (u32, Reverse<u64>) {
        let (mut count, mut rises) = (0, 0);
        let old_bound = self.splat(self.level.nodes.summaries[node].bound);
        for (number, block) in self.blocks.iter().enumerate() {
            let alive = self.alive(node, number, block);
            count += alive.count_ones();
            // Cut short, so that the sum of a vector fits a lane.
            let rise =
                ((block.bound - old_bound) >> self.tariff.shift).min(self.splat(MAX_COST / 32));
            let is_alive = <Vector<S, L> as SimdBase<S>>::Mask::from_bitmask(self.simd, alive);
            rises += is_alive.select(rise, self.splat(0)).reduce_sum().into();
        }
        (count, Reverse(rises))
    }

    #[inline(always)]
    fn offer(&self, node: usize, shortlist: &mut Shortlist) {
        let summary = self.level.nodes.summaries[node];
        let most_cost =
            self.splat(u64::from(shortlist.threshold - summary.score - 1).min(MAX_COST));
        let per_rise = u64::from(self.tariff.bound);
        for (number, block) in self.blocks.iter().enumerate() {
            let idle_cost = block.idle_cost.min(self.splat(MAX_COST));
            let rise = (block.bound - self.splat(summary.bound)) >> self.tariff.shift;
            // At most the true cost, which is worked out for the few children that pass.
            let cost = idle_cost
                .saturating_add(rise.min(self.splat(self.most_rise)) * self.splat(per_rise));
            let is_cheap = cost.min(self.splat(MAX_COST)).simd_le(most_cost);
            let mut wanted = is_cheap.to_bitmask() & self.alive(node, number, block);
            while wanted != 0 {
                let lane = wanted.trailing_zeros() as usize;
                wanted &= wanted - 1;
                let cost = idle_cost[lane].into() + rise[lane].into().min(MAX_COST) * per_rise;
                let (score, slot) = (u64::from(summary.score) + cost, number * Self::LANES + lane);
                shortlist.push(Child::new(score, node, self.tariff.end, slot));
            }
        }
    }

    /// A bit for each lane of a block whose job is unplaced, and whose bound is below the limit.
    #[inline(always)]
    fn alive(&self, node: usize, number: usize, block: &Block<Vector<S, L>>) -> u64 {
        let open = self.level.nodes.open_from(node, number * Self::LANES);
        block.bound.simd_lt(self.splat(self.level.limit)).to_bitmask() & open
    }

    #[inline(always)]
    fn splat(&self, value: u64) -> Vector<S, L> {
        Vector::<S, L>::splat(self.simd, L::truncate(value))
    }
}
