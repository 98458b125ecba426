//! Takes nodes down the tree, a node in each lane of the kernel.

use std::ops::Range;

use super::{Child, Node, Tree};
use crate::kernel::{Interrupt, Kernel, MAX_LANES};
use crate::problem::JobId;

struct Scratch {
    jobs: Vec<JobId>,
    /// One per job, all false between uses.
    marks: Vec<bool>,
}

impl Tree<'_> {
    /// Takes the nodes down to `depth`, through jobs that leave no choice, and returns their
    /// children there. The nodes are numbered from `first_parent`.
    ///
    /// Where `is_hopeless`, given a depth and a makespan, holds for a whole vector, its nodes are
    /// left short, childless, and with the largest makespan.
    pub(crate) fn extend(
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
        let group = self.space.group_at(nodes[0].order.len());
        let mut jobs = [self.space.first_order()[group.start]; MAX_LANES];
        if group.len() > 1 {
            for (job, node) in jobs.iter_mut().zip(&*nodes) {
                *job = self.next_jobs(node, &group, scratch)[0];
            }
        }
        let found = kernel.evaluate(&jobs[..nodes.len()])?;
        for (lane, (node, job)) in nodes.iter_mut().zip(jobs).enumerate() {
            let child = self.child(node, 0, job, found, lane);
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
        let group = self.space.group_at(nodes[0].order.len());
        let mut ranges = Vec::with_capacity(nodes.len());
        for node in nodes {
            let jobs = self.next_jobs(node, &group, scratch);
            ranges.push(children.len()..children.len() + jobs.len());
            children.extend(jobs.iter().map(|&job| Child::unplaced(job)));
        }
        for round in 0..ranges.iter().map(Range::len).fold(0, usize::max) {
            // A lane that has run out of children repeats its last.
            let at = |range: &Range<usize>| (range.start + round).min(range.end - 1);
            scratch.jobs.clear();
            scratch.jobs.extend(ranges.iter().map(|range| children[at(range)].job));
            let found = kernel.evaluate(&scratch.jobs)?;
            for (lane, (node, range)) in nodes.iter().zip(&ranges).enumerate() {
                children[at(range)] =
                    self.child(node, first_parent + lane, scratch.jobs[lane], found, lane);
            }
        }
        Ok(())
    }

    /// The group's jobs that a node has not placed; of identical ones only the first, since they
    /// are interchangeable.
    fn next_jobs<'s>(
        &self,
        node: &Node,
        group: &Range<usize>,
        scratch: &'s mut Scratch,
    ) -> &'s [JobId] {
        let (Scratch { jobs, marks }, placed) = (scratch, &node.order[group.start..]);
        placed.iter().for_each(|job| marks[job.index()] = true);
        jobs.clear();
        jobs.extend(
            self.space.first_order()[group.clone()].iter().filter(|job| !marks[job.index()]),
        );
        placed.iter().for_each(|job| marks[job.index()] = false);
        jobs.retain(|&job| !std::mem::replace(&mut marks[self.twin(job).index()], true));
        jobs.iter().for_each(|&job| marks[self.twin(job).index()] = false);
        jobs
    }
}
