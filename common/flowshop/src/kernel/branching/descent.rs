//! A [`Descent`] for one instruction set and lane type.

use fearless_simd::prelude::*;

use super::children::Scales;
use super::nodes::Nodes;
use super::slots::{Slots, rank};
use super::{Descent, Halt, Path, Rules, Span};
use crate::kernel::End;
use crate::kernel::vector::{Lane, Vectorised};
use crate::problem::JobId;

pub(super) struct Start<'a> {
    pub(super) rules: Rules<'a>,
    pub(super) span: &'a Span,
    pub(super) limit: u64,
}

impl<'a> Vectorised for Start<'a> {
    type Output = Box<dyn Descent + 'a>;

    fn build<S: Simd, L: Lane>(self, simd: S) -> Self::Output {
        let Self { rules, span, limit } = self;
        let (jobs, lanes) = (rules.instance.jobs(), Slots::<S, L>::LANES);
        let root =
            Level { edges: [true; 2], holes: 0, end: End::Front, slot: 0, job: JobId::at(0) };
        let mut stack = Stack::<S, L> {
            simd,
            rules,
            span,
            scales: Scales::new(simd, &rules, limit),
            slots: Slots::new(simd, rules.instance),
            way: Nodes::new(rules.instance, rules.root, lanes),
            levels: vec![root; jobs + 1],
            depth: 0,
            waiting: Vec::new(),
            alive: vec![[0; 2]; jobs.div_ceil(lanes)],
            nodes: 0,
        };
        simd.vectorize(
            #[inline(always)]
            || stack.expand(),
        );
        Box::new(stack)
    }
}

/// A node on the way from the root.
#[derive(Clone, Copy)]
struct Level {
    /// Whether it is on the way to the span's start, and to its end.
    edges: [bool; 2],
    holes: u64,
    /// Where it grows, and the child that is being walked.
    end: End,
    slot: usize,
    job: JobId,
}

/// Living children of one node and block, which are still to be walked.
#[derive(Clone, Copy)]
struct Siblings {
    depth: u16,
    first_slot: u16,
    lanes: u32,
}

impl Siblings {
    #[inline(always)]
    fn next_slot(self) -> usize {
        usize::from(self.first_slot) + self.lanes.trailing_zeros() as usize
    }
}

struct Stack<'a, S: Simd, L: Lane> {
    simd: S,
    rules: Rules<'a>,
    span: &'a Span,
    scales: Scales<S, L>,
    slots: Slots<'a, S, L>,
    way: Nodes<L>,
    levels: Vec<Level>,
    depth: usize,
    /// The next to be walked are last.
    waiting: Vec<Siblings>,
    /// By block and end, while a node is expanded.
    alive: Vec<[u64; 2]>,
    nodes: u64,
}

impl<S: Simd, L: Lane> Stack<'_, S, L> {
    #[inline(always)]
    fn walk(&mut self, nodes: u64) -> Halt {
        while let Some(siblings) = self.waiting.last_mut() {
            if self.nodes >= nodes {
                return Halt::Paused;
            }
            let (depth, slot) = (usize::from(siblings.depth), siblings.next_slot());
            siblings.lanes &= siblings.lanes - 1;
            let remain = usize::from(siblings.lanes != 0);
            self.waiting.truncate(self.waiting.len() - 1 + remain);
            while self.depth > depth {
                self.depth -= 1;
                let Level { slot, job, .. } = self.levels[self.depth];
                self.slots.put_back(slot, job);
            }
            if self.descend(slot) {
                if self.slots.unplaced == 0 {
                    return Halt::Found(self.sequence());
                }
                self.expand();
            }
        }
        Halt::Ended
    }

    /// Returns whether the child is one to walk.
    #[inline(always)]
    fn descend(&mut self, slot: usize) -> bool {
        let (depth, job) = (self.depth, self.slots.job(slot));
        if self.rules.elders[job.index()].is_some_and(|elder| !self.slots.is_placed(elder)) {
            return false;
        }
        let Level { mut edges, end, holes, .. } = self.levels[depth];
        if edges != [false; 2] {
            match self.span.admits(edges, depth, rank(slot, holes)) {
                Some(own) => edges = own,
                None => return false,
            }
        }
        self.way.place(self.simd, depth, job, end);
        self.slots.take(slot);
        (self.levels[depth].slot, self.levels[depth].job) = (slot, job);
        self.levels[depth + 1] = Level { edges, holes: self.slots.holes(), end, slot, job };
        self.depth += 1;
        true
    }

    /// Chooses the deepest node's end, and lets its living children there wait.
    #[inline(always)]
    fn expand(&mut self) {
        self.nodes += 1;
        let (lanes, sides) = (Slots::<S, L>::LANES, self.way.sides(self.depth));
        let blocks = &mut self.alive[..self.slots.in_use().div_ceil(lanes)];
        let (mut any, mut excess) = ([0; 2], 0);
        for (number, alive) in blocks.iter_mut().enumerate() {
            let brood = self.scales.weigh(self.slots.block(number), &sides);
            any = [any[0] | brood.alive[0], any[1] | brood.alive[1]];
            (*alive, excess) = (brood.alive, excess + brood.excess);
        }
        // Some job must come next at each end.
        if any[0].min(any[1]) == 0 {
            return;
        }
        let end = if excess > 0 { End::Back } else { End::Front };
        self.levels[self.depth].end = end;
        for (number, alive) in blocks.iter().enumerate().rev() {
            let (depth, first_slot) = (self.depth as u16, (number * lanes) as u16);
            match alive[end as usize] as u32 {
                0 => {}
                lanes => self.waiting.push(Siblings { depth, first_slot, lanes }),
            }
        }
    }

    /// Of the first of these children.
    fn digits(&self, siblings: Siblings) -> Vec<u16> {
        let (above, own) = self.levels.split_at(siblings.depth.into());
        let above = above.iter().map(|level| rank(level.slot, level.holes));
        above.chain([rank(siblings.next_slot(), own[0].holes)]).map(|digit| digit as u16).collect()
    }

    fn sequence(&self) -> Vec<JobId> {
        let at = |end| self.levels[..self.depth].iter().filter(move |level| level.end == end);
        at(End::Front).chain(at(End::Back).rev()).map(|level| level.job).collect()
    }
}

impl<S: Simd, L: Lane> Descent for Stack<'_, S, L> {
    fn advance(&mut self, nodes: u64) -> Halt {
        self.simd.vectorize(
            #[inline(always)]
            || self.walk(nodes),
        )
    }

    fn nodes(&self) -> u64 {
        self.nodes
    }

    fn position(&self) -> Option<(Path, u64)> {
        let digits = self.digits(*self.waiting.last()?);
        // The parents of a first child have no leaf before it.
        let ahead = digits.iter().rev().take_while(|&&digit| digit == 0).count();
        Some((Path::new(digits), self.nodes - ahead as u64))
    }

    fn fork(&self) -> Option<Path> {
        let by_node = self.waiting.chunk_by(|a, b| a.depth == b.depth);
        let mut next = by_node.map(|siblings| Path::new(self.digits(siblings[siblings.len() - 1])));
        next.find(|path| self.span.is_cut_by(path))
    }
}
