//! The nodes of a level, and how each comes from its parent.

use super::End;
use super::pool::Pool;
use super::shortlist::Child;
use crate::kernel::sides::{Extent, place};
use crate::kernel::vector::Lane;

const WORD: usize = u64::BITS as usize;

#[derive(Clone, Copy, Default)]
pub(super) struct Summary {
    pub(super) score: u32,
    /// The largest of the machines' bounds.
    pub(super) bound: u64,
}

pub(super) struct Nodes<L> {
    machines: usize,
    words: usize,
    pub(super) summaries: Vec<Summary>,
    /// For each node the gaps and the bounds of the front, then those of the back.
    cells: Vec<L>,
    /// For each node a bit per slot of the pool, set while that job is unplaced.
    open: Vec<u64>,
}

/// A run of nodes, for one thread to fill.
pub(super) struct Part<'a, L> {
    children: &'a [Child],
    summaries: &'a mut [Summary],
    cells: &'a mut [L],
    open: &'a mut [u64],
}

impl<L: Lane> Nodes<L> {
    pub(super) fn empty(machines: usize, slots: usize) -> Self {
        let words = slots.div_ceil(WORD);
        Self { machines, words, summaries: Vec::new(), cells: Vec::new(), open: Vec::new() }
    }

    pub(super) fn root(extent: &Extent, slots: usize) -> Self {
        let word = |first: usize| u64::MAX >> WORD.saturating_sub(slots - first);
        Self {
            summaries: vec![Summary { score: 0, bound: extent.bound() }],
            cells: extent.sides(),
            open: (0..slots).step_by(WORD).map(word).collect(),
            ..Self::empty(extent.work.len(), slots)
        }
    }

    /// A node's gaps and bounds, as one end meets the machines.
    #[inline(always)]
    pub(super) fn side(&self, node: usize, end: End) -> [&[L]; 2] {
        let side =
            &self.cells[(2 * node + end as usize) * 2 * self.machines..][..2 * self.machines];
        side.split_at(self.machines).into()
    }

    /// A node's open slots from this one to the end of its word, the first in the lowest bit.
    #[inline(always)]
    pub(super) fn open_from(&self, node: usize, slot: usize) -> u64 {
        self.open[node * self.words + slot / WORD] >> (slot % WORD)
    }

    /// Makes room for these children, in parts of this size.
    pub(super) fn parts<'a>(&'a mut self, children: &'a [Child], size: usize) -> Vec<Part<'a, L>> {
        let stride = 4 * self.machines;
        self.summaries.resize(children.len(), Summary::default());
        self.cells.resize(children.len() * stride, L::truncate(0));
        self.open.resize(children.len() * self.words, 0);
        let cells =
            self.cells.chunks_mut(size * stride).zip(self.open.chunks_mut(size * self.words));
        let parts = children.chunks(size).zip(self.summaries.chunks_mut(size)).zip(cells);
        parts
            .map(|((children, summaries), (cells, open))| Part { children, summaries, cells, open })
            .collect()
    }

    /// Takes the jobs that every node has placed out of the pool.
    pub(super) fn shrink(&mut self, pool: &mut Pool<L>) {
        for word in (0..pool.jobs.len().div_ceil(WORD)).rev() {
            let open = self.open[word..].iter().step_by(self.words).fold(0, |any, open| any | open);
            let slots = word * WORD..pool.jobs.len().min((word + 1) * WORD);
            for slot in slots.rev().filter(|slot| open >> (slot % WORD) & 1 == 0) {
                pool.swap_remove(slot);
                let last = pool.jobs.len();
                for open in self.open.chunks_exact_mut(self.words) {
                    let bit = open[last / WORD] >> (last % WORD) & 1;
                    open[last / WORD] ^= bit << (last % WORD);
                    open[word] |= bit << (slot % WORD);
                }
            }
        }
    }
}

impl<L: Lane> Part<'_, L> {
    /// Builds the children. Their scores count from `base`.
    pub(super) fn fill(&mut self, parents: &Nodes<L>, pool: &Pool<L>, base: u32) {
        let (machines, words) = (parents.machines, parents.words);
        let nodes =
            self.cells.chunks_exact_mut(4 * machines).zip(self.open.chunks_exact_mut(words));
        for ((child, summary), (cells, open)) in
            self.children.iter().zip(&mut *self.summaries).zip(nodes)
        {
            let (parent, slot) = (child.parent(), child.slot());
            open.copy_from_slice(&parents.open[parent * words..][..words]);
            open[slot / WORD] ^= 1 << (slot % WORD);
            let (front, back) = cells.split_at_mut(2 * machines);
            let (near, far, other_end) = match child.end() {
                End::Front => (front, back, End::Back),
                End::Back => (back, front, End::Front),
            };
            let (far_gaps, far_bounds) = far.split_at_mut(machines);
            far_gaps.copy_from_slice(parents.side(parent, other_end)[0]);
            let bound = place(
                parents.side(parent, child.end()),
                pool.times(child.end(), slot),
                near,
                far_bounds,
            );
            *summary = Summary { score: child.score() - base, bound };
        }
    }
}
