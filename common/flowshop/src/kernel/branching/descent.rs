//! A [`Descent`] for one instruction set and lane type.

use fearless_simd::prelude::*;

use super::children::Scales;
use super::slots::{Slots, rank};
use super::{Descent, Halt, Path, Rules, Span};
use crate::kernel::End;
use crate::kernel::sides::place;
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
        let (jobs, machines) = (rules.instance.jobs(), rules.instance.machines());
        let mut cells: Vec<_> = rules.root.sides().into_iter().map(L::repeated).collect();
        cells.resize((jobs + 1) * 4 * machines, 0);
        let root = Level {
            gaps: [0, 2 * machines],
            edges: [true; 2],
            holes: 0,
            end: End::Front,
            slot: 0,
            job: JobId::at(0),
        };
        let mut stack = Stack::<S, L> {
            simd,
            rules,
            span,
            scales: Scales::new(simd, &rules, limit),
            slots: Slots::new(simd, rules.instance),
            cells,
            levels: vec![root; jobs + 1],
            depth: 0,
            waiting: Vec::new(),
            alive: vec![[0; 2]; jobs.div_ceil(Slots::<S, L>::LANES)],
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
    /// Where each end's gaps are among the cells. A child shares the far end's with its parent.
    gaps: [usize; 2],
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
    slots: Slots<S, L>,
    /// Both sides of each level's node, [repeated](Lane::repeated).
    cells: Vec<u64>,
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
        let (depth, machines, job) = (self.depth, self.machines(), self.slots.job(slot));
        if self.rules.elders[job.index()].is_some_and(|elder| !self.slots.is_placed(elder)) {
            return false;
        }
        let Level { mut gaps, mut edges, end, holes, .. } = self.levels[depth];
        if edges != [false; 2] {
            match self.span.admits(edges, depth, rank(slot, holes)) {
                Some(own) => edges = own,
                None => return false,
            }
        }
        let (near, first) = (2 * machines * end as usize, (depth + 1) * 4 * machines);
        let (parents, own) = self.cells.split_at_mut(first);
        let (front, back) = own[..4 * machines].split_at_mut(2 * machines);
        let (side, far) = if end == End::Front { (front, back) } else { (back, front) };
        let old = [&parents[gaps[end as usize]..], &parents[first - 3 * machines + near..]];
        place(old, self.slots.times(job, end), side, &mut far[machines..]);
        gaps[end as usize] = first + near;

        self.slots.take(slot);
        (self.levels[depth].slot, self.levels[depth].job) = (slot, job);
        self.levels[depth + 1] = Level { gaps, edges, holes: self.slots.holes(), end, slot, job };
        self.depth += 1;
        true
    }

    /// Chooses the deepest node's end, and lets its living children there wait.
    #[inline(always)]
    fn expand(&mut self) {
        self.nodes += 1;
        let (machines, lanes) = (self.machines(), Slots::<S, L>::LANES);
        let (level, own) = (&mut self.levels[self.depth], &self.cells[self.depth * 4 * machines..]);
        let gaps = [&self.cells[level.gaps[0]..], &self.cells[level.gaps[1]..]];
        let bounds = [&own[machines..], &own[3 * machines..]];
        let blocks = &mut self.alive[..self.slots.in_use().div_ceil(lanes)];
        let (mut any, mut excess) = ([0; 2], 0);
        for (number, alive) in blocks.iter_mut().enumerate() {
            let brood = self.scales.weigh(self.slots.block(number), gaps, bounds);
            any = [any[0] | brood.alive[0], any[1] | brood.alive[1]];
            (*alive, excess) = (brood.alive, excess + brood.excess);
        }
        // Some job must come next at each end.
        if any[0].min(any[1]) == 0 {
            return;
        }
        level.end = End::BOTH[usize::from(excess > 0)];
        for (number, alive) in blocks.iter().enumerate().rev() {
            let (depth, first_slot) = (self.depth as u16, (number * lanes) as u16);
            match alive[level.end as usize] as u32 {
                0 => {}
                lanes => self.waiting.push(Siblings { depth, first_slot, lanes }),
            }
        }
    }

    #[inline(always)]
    fn machines(&self) -> usize {
        self.rules.instance.machines()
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
