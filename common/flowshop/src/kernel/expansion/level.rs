//! A [`Frontier`] at one lane width.

use std::ops::Range;

use super::nodes::Nodes;
use super::pool::Pool;
use super::shortlist::keep_best;
use super::{Child, End, Frontier, Shortlist, Tariff, children};
use crate::kernel::sides::Extent;
use crate::kernel::vector::Lane;
use crate::kernel::{LaneWidth, Threads};
use crate::problem::JobId;

/// The fewest nodes that are worth a thread.
const GRAIN: usize = 128;
/// The nodes that stand for a level.
const SAMPLE: usize = 8;

pub(super) struct Level<'a, L> {
    width: LaneWidth<'a>,
    pub(super) limit: u64,
    pub(super) pool: Pool<L>,
    pub(super) nodes: Nodes<L>,
    /// The level before, kept for its memory.
    spare: Nodes<L>,
}

impl<'a, L: Lane> Level<'a, L> {
    pub(super) fn root(
        width: LaneWidth<'a>,
        sequence: &[JobId],
        stretch: Range<usize>,
        limit: u64,
    ) -> Self {
        let (instance, jobs) = (width.instance, &sequence[stretch.clone()]);
        Self {
            width,
            limit,
            pool: Pool::new(instance, jobs, width.instruction_set.lanes(width.bits) as usize),
            nodes: Nodes::root(&Extent::around(instance, sequence, stretch.clone()), jobs.len()),
            spare: Nodes::empty(instance.machines(), jobs.len()),
        }
    }

    fn offer_children(&self, nodes: Range<usize>, tariffs: &[Tariff], shortlist: &mut Shortlist) {
        fearless_simd::dispatch!(self.width.instruction_set.level(), simd => {
            children::offer(simd, self, nodes, tariffs, shortlist);
        });
    }
}

impl<L: Lane> Frontier for Level<'_, L> {
    fn machine_bounds(&self) -> Vec<f64> {
        let count = self.nodes.summaries.len();
        let sample = (0..count).step_by(count.div_ceil(SAMPLE));
        let share = 1.0 / sample.len() as f64;
        let mut means = vec![0.0; self.width.instance.machines()];
        for [_, bounds] in sample.map(|node| self.nodes.side(node, End::Front)) {
            means
                .iter_mut()
                .zip(bounds)
                .for_each(|(mean, &bound)| *mean += share * bound.into() as f64);
        }
        means
    }

    fn expand(
        &self,
        tariffs: &[Tariff],
        width: usize,
        threads: &mut Threads<Shortlist>,
    ) -> Vec<Child> {
        let mut nodes = vec![(); self.nodes.summaries.len()];
        let parts = threads.share(&mut nodes, GRAIN, |shortlist, first, nodes| {
            shortlist.reset(width);
            self.offer_children(first..first + nodes.len(), tariffs, shortlist);
            shortlist.children().to_vec()
        });
        let mut best = parts.concat();
        keep_best(&mut best, width);
        best.sort_unstable();
        best
    }

    fn job(&self, child: Child) -> JobId {
        self.pool.jobs[child.slot()]
    }

    fn descend(&mut self, children: &[Child], threads: &mut Threads<Shortlist>) -> f64 {
        let cost = |child: &Child| {
            u64::from(child.score().saturating_sub(self.nodes.summaries[child.parent()].score))
        };
        let paid = children.iter().map(cost).sum::<u64>() as f64 / children.len() as f64;
        threads.share(&mut self.spare.parts(children, GRAIN), 1, |_, _, parts| {
            parts
                .iter_mut()
                .for_each(|part| part.fill(&self.nodes, &self.pool, children[0].score()));
        });
        std::mem::swap(&mut self.nodes, &mut self.spare);
        self.nodes.shrink(&mut self.pool);
        paid
    }

    fn least_bound(&self) -> usize {
        let nodes = self.nodes.summaries.iter().enumerate();
        nodes.min_by_key(|(_, summary)| summary.bound).map_or(0, |(node, _)| node)
    }
}
