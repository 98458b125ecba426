//! The tree of tie orders, which `exact` and `guided` search.
//!
//! NEH never reorders placed jobs, so orders with a common prefix share a partial sequence. Within a
//! tie group, different prefixes can reach the same partial sequence, and then merge. Different
//! partial sequences never meet again, so merging needs no table beyond one level.
//!
//! Every list of nodes here has one depth, and is sorted by order.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;

use super::neh;
use crate::kernel::{Interrupt, Kernel, MAX_LANES};
use crate::random::scramble;
use crate::{Context, Instance, JobId, SearchError, Slice, Solution, TieBreak, TieSpace};

/// The first jobs of an order, and the partial sequence that NEH makes of them.
#[derive(Clone, Default)]
pub(super) struct Node {
    pub(super) order: Vec<JobId>,
    /// Each job stands as the first of those identical to it, so that equal schedules look equal.
    sequence: Vec<JobId>,
    pub(super) makespan: u64,
    /// A sum over neighbouring pairs, which an insertion updates in constant time.
    hash: u64,
}

/// A node that is not built yet: most are merged, pruned or passed over first.
#[derive(Clone, Copy)]
pub(super) struct Child {
    pub(super) parent: u32,
    job: JobId,
    position: u16,
    pub(super) makespan: u64,
    pub(super) hash: u64,
}

/// The orders from `first` to `last`.
pub(super) struct Span {
    first: Vec<JobId>,
    last: Vec<JobId>,
}

struct Scratch {
    jobs: Vec<JobId>,
    /// One per job, all false between uses.
    marks: Vec<bool>,
}

pub(super) struct Tree<'a> {
    pub(super) instance: &'a Instance,
    pub(super) space: TieSpace,
    /// For each job, the first with the same times.
    twins: Vec<JobId>,
}

impl<'a> Tree<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        let mut first_with = HashMap::new();
        let twins = instance
            .job_ids()
            .map(|job| *first_with.entry(instance.times(job)).or_insert(job))
            .collect();
        Self { instance, space: TieSpace::new(instance), twins }
    }

    pub(super) fn whole(&self) -> Slice {
        Slice::new(0u8.into(), self.space.size().clone())
    }

    pub(super) fn span(&self, slice: &Slice) -> Result<Span, SearchError> {
        if slice.start >= slice.end || slice.end > *self.space.size() {
            return Err(SearchError::ForeignSlice);
        }
        let order = |position| self.space.order_in_tree(position);
        Ok(Span { first: order(slice.start.clone()), last: order(&slice.end - 1u8) })
    }

    /// How many jobs a node of this depth may choose its next from, at most.
    pub(super) fn choices(&self, depth: usize) -> usize {
        self.space.run_at(depth).end - depth
    }

    /// The first depth from this one on that is in a tie group, or else the number of jobs.
    pub(super) fn next_group(&self, depth: usize) -> usize {
        self.first_depth(depth, |depth| self.space.run_at(depth).len() > 1)
    }

    /// The first depth from this one on with a choice of jobs, or else the number of jobs.
    pub(super) fn next_choice(&self, depth: usize) -> usize {
        self.first_depth(depth, |depth| self.choices(depth) > 1)
    }

    fn first_depth(&self, from: usize, is_wanted: impl Fn(usize) -> bool) -> usize {
        let jobs = self.instance.jobs();
        (from..jobs).find(|&depth| is_wanted(depth)).unwrap_or(jobs)
    }

    /// Takes the nodes down to `depth`, through jobs that leave no choice, and returns their
    /// children there. The nodes are numbered from `first_parent`.
    ///
    /// Where `is_hopeless`, given a depth and a makespan, holds for a whole vector, its nodes are
    /// left short, childless, and with the largest makespan.
    pub(super) fn extend(
        &self,
        kernel: &mut Kernel<'_>,
        nodes: &mut [Node],
        first_parent: usize,
        depth: usize,
        is_hopeless: impl Fn(usize, u64) -> bool,
    ) -> Result<Vec<Child>, Interrupt> {
        let (mut children, lanes) = (Vec::new(), kernel.lanes());
        let mut scratch = Scratch { jobs: Vec::new(), marks: vec![false; self.instance.jobs()] };
        'vectors: for (nodes, first) in nodes.chunks_mut(lanes).zip((first_parent..).step_by(lanes))
        {
            kernel.load(&nodes.iter().map(|node| &node.sequence[..]).collect::<Vec<_>>());
            for reached in nodes[0].order.len() + 1..=depth {
                self.take_only_job(kernel, nodes, &mut scratch)?;
                if nodes.iter().all(|node| is_hopeless(reached, node.makespan)) {
                    nodes.iter_mut().for_each(|node| node.makespan = u64::MAX);
                    continue 'vectors;
                }
                if reached < self.instance.jobs() {
                    kernel.insert();
                }
            }
            if depth < self.instance.jobs() {
                self.add_children(kernel, nodes, first, &mut scratch, &mut children)?;
            }
        }
        Ok(children)
    }

    fn take_only_job(
        &self,
        kernel: &mut Kernel<'_>,
        nodes: &mut [Node],
        scratch: &mut Scratch,
    ) -> Result<(), Interrupt> {
        let run = self.space.run_at(nodes[0].order.len());
        let mut jobs = [self.space.first_order()[run.start]; MAX_LANES];
        if run.len() > 1 {
            for (job, node) in jobs.iter_mut().zip(&*nodes) {
                *job = self.next_jobs(node, &run, scratch)[0];
            }
        }
        kernel.evaluate(&jobs[..nodes.len()])?;
        for (lane, (node, job)) in nodes.iter_mut().zip(jobs).enumerate() {
            let child = self.child(node, 0, job, kernel, lane);
            self.grow(node, &child);
        }
        Ok(())
    }

    fn add_children(
        &self,
        kernel: &mut Kernel<'_>,
        nodes: &[Node],
        first_parent: usize,
        scratch: &mut Scratch,
        children: &mut Vec<Child>,
    ) -> Result<(), Interrupt> {
        let run = self.space.run_at(nodes[0].order.len());
        let mut ranges = Vec::with_capacity(nodes.len());
        for node in nodes {
            let jobs = self.next_jobs(node, &run, scratch);
            ranges.push(children.len()..children.len() + jobs.len());
            children.extend(jobs.iter().map(|&job| Child {
                parent: 0,
                job,
                position: 0,
                makespan: 0,
                hash: 0,
            }));
        }
        for round in 0..ranges.iter().map(Range::len).fold(0, usize::max) {
            // A lane that has run out of children repeats its last.
            let at = |range: &Range<usize>| (range.start + round).min(range.end - 1);
            scratch.jobs.clear();
            scratch.jobs.extend(ranges.iter().map(|range| children[at(range)].job));
            kernel.evaluate(&scratch.jobs)?;
            for (lane, (node, range)) in nodes.iter().zip(&ranges).enumerate() {
                children[at(range)] =
                    self.child(node, first_parent + lane, scratch.jobs[lane], kernel, lane);
            }
        }
        Ok(())
    }

    fn child(
        &self,
        node: &Node,
        parent: usize,
        job: JobId,
        evaluated: &Kernel<'_>,
        lane: usize,
    ) -> Child {
        let (position, makespan) = (evaluated.positions()[lane], evaluated.makespans()[lane]);
        Child {
            parent: parent as u32,
            job,
            position,
            makespan,
            hash: node.hash_with(self.twin(job), position),
        }
    }

    /// Makes a node its child.
    fn grow(&self, node: &mut Node, child: &Child) {
        (node.makespan, node.hash) = (child.makespan, child.hash);
        node.order.push(child.job);
        node.sequence.insert(child.position.into(), self.twin(child.job));
    }

    /// The group's jobs that a node has not placed; of identical ones only the first, since they
    /// are interchangeable.
    fn next_jobs<'s>(
        &self,
        node: &Node,
        run: &Range<usize>,
        scratch: &'s mut Scratch,
    ) -> &'s [JobId] {
        let (Scratch { jobs, marks }, placed) = (scratch, &node.order[run.start..]);
        placed.iter().for_each(|job| marks[job.index()] = true);
        jobs.clear();
        jobs.extend(self.space.first_order()[run.clone()].iter().filter(|job| !marks[job.index()]));
        placed.iter().for_each(|job| marks[job.index()] = false);
        jobs.retain(|&job| !std::mem::replace(&mut marks[self.twin(job).index()], true));
        jobs.iter().for_each(|&job| marks[self.twin(job).index()] = false);
        jobs
    }

    /// Keeps the first of the children with equal partial sequences: it has the least order index.
    pub(super) fn merge(&self, parents: &[Node], children: &mut Vec<Child>) {
        let mut first_with = HashMap::with_capacity(children.len());
        let mut sequences = [Vec::new(), Vec::new()];
        children.retain(|child| match first_with.entry(child.hash) {
            Entry::Vacant(vacant) => {
                vacant.insert(*child);
                true
            }
            // A proof must not rest on a hash.
            Entry::Occupied(first) => {
                self.write_sequence(parents, child, &mut sequences[0]);
                self.write_sequence(parents, first.get(), &mut sequences[1]);
                sequences[0] != sequences[1]
            }
        });
    }

    pub(super) fn build(&self, parents: &[Node], child: &Child) -> Node {
        let room = || Vec::with_capacity(self.instance.jobs());
        let mut node =
            Node { order: room(), sequence: room(), makespan: child.makespan, hash: child.hash };
        node.order.extend_from_slice(&parents[child.parent as usize].order);
        node.order.push(child.job);
        self.write_sequence(parents, child, &mut node.sequence);
        node
    }

    /// Builds all the children. A parent's last child takes over its memory.
    pub(super) fn build_all(&self, mut parents: Vec<Node>, children: &[Child]) -> Vec<Node> {
        let mut nodes = Vec::with_capacity(children.len());
        for siblings in children.chunk_by(|a, b| a.parent == b.parent) {
            let [elder @ .., last] = siblings else { continue };
            nodes.extend(elder.iter().map(|child| self.build(&parents, child)));
            let mut node = std::mem::take(&mut parents[last.parent as usize]);
            self.grow(&mut node, last);
            nodes.push(node);
        }
        nodes
    }

    fn write_sequence(&self, parents: &[Node], child: &Child, sequence: &mut Vec<JobId>) {
        let (before, after) =
            parents[child.parent as usize].sequence.split_at(child.position.into());
        sequence.clear();
        sequence.extend_from_slice(before);
        sequence.push(self.twin(child.job));
        sequence.extend_from_slice(after);
    }

    /// The leaf with the least makespan, and of those the least order index.
    pub(super) fn best_leaf(&self, leaves: impl IntoIterator<Item = Node>) -> Option<Node> {
        leaves.into_iter().min_by(|a, b| {
            a.makespan.cmp(&b.makespan).then_with(|| self.space.compare(&a.order, &b.order))
        })
    }

    /// Runs NEH on an order, which also tells a leaf's identical jobs apart.
    pub(super) fn replay(&self, order: &[JobId], context: &Context<'_>) -> Option<Solution> {
        let sequence = neh::sequence(self.instance, order, TieBreak::First, context)?;
        Some(Solution {
            order_index: Some(self.space.index_of(order)),
            ..Solution::new(self.instance, sequence)
        })
    }

    fn twin(&self, job: JobId) -> JobId {
        self.twins[job.index()]
    }
}

impl Node {
    fn hash_with(&self, job: JobId, position: u16) -> u64 {
        let position = usize::from(position);
        let number = |at: usize| self.sequence.get(at).map_or(0, |job| job.number() as u64);
        let (before, job, after) =
            (number(position.wrapping_sub(1)), job.number() as u64, number(position));
        let pair = |first: u64, second: u64| scramble(first << 16 | second);
        self.hash
            .wrapping_add(pair(before, job))
            .wrapping_add(pair(job, after))
            .wrapping_sub(pair(before, after))
    }
}

impl Span {
    /// Drops the children that lead to no order of the span.
    pub(super) fn clip(&self, parents: &[Node], children: &mut Vec<Child>) {
        let Some(depth) = children.first().map(|child| parents[child.parent as usize].order.len())
        else {
            return;
        };
        let order = |child: &Child| (&parents[child.parent as usize].order[..], child.job);
        children.truncate(
            children
                .partition_point(|child| order(child) <= (&self.last[..depth], self.last[depth])),
        );
        children.drain(
            ..children
                .partition_point(|child| order(child) < (&self.first[..depth], self.first[depth])),
        );
    }
}
