//! Nodes, and how children are merged and built.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::Tree;
use crate::kernel::Found;
use crate::methods::parts::random::scramble;
use crate::problem::JobId;

/// The first jobs of an order, and the partial sequence that NEH makes of them.
#[derive(Clone, Default)]
pub(crate) struct Node {
    pub(crate) order: Vec<JobId>,
    /// Each job stands as the first of those identical to it, so that equal schedules look equal.
    pub(super) sequence: Vec<JobId>,
    pub(crate) makespan: u64,
    /// A sum over neighbouring pairs, which an insertion updates in constant time.
    hash: u64,
}

/// A node that is not built yet: most are merged, pruned or passed over first.
#[derive(Clone, Copy)]
pub(crate) struct Child {
    pub(crate) parent: u32,
    pub(super) job: JobId,
    position: u16,
    pub(crate) makespan: u64,
    pub(crate) hash: u64,
}

impl Child {
    /// One whose job is still to be evaluated.
    pub(super) fn unplaced(job: JobId) -> Self {
        Self { parent: 0, job, position: 0, makespan: 0, hash: 0 }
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

impl Tree<'_> {
    pub(super) fn child(
        &self,
        node: &Node,
        parent: usize,
        job: JobId,
        found: &Found,
        lane: usize,
    ) -> Child {
        let (position, makespan) = (found.positions[lane], found.makespans[lane]);
        Child {
            parent: parent as u32,
            job,
            position,
            makespan,
            hash: node.hash_with(self.twin(job), position),
        }
    }

    /// Makes a node its child.
    pub(super) fn grow(&self, node: &mut Node, child: &Child) {
        (node.makespan, node.hash) = (child.makespan, child.hash);
        node.order.push(child.job);
        node.sequence.insert(child.position.into(), self.twin(child.job));
    }

    /// Keeps the first of the children with equal partial sequences: it has the least order index.
    pub(crate) fn merge(&self, parents: &[Node], children: &mut Vec<Child>) {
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

    pub(crate) fn build(&self, parents: &[Node], child: &Child) -> Node {
        let room = || Vec::with_capacity(self.instance.jobs());
        let mut node =
            Node { order: room(), sequence: room(), makespan: child.makespan, hash: child.hash };
        node.order.extend_from_slice(&parents[child.parent as usize].order);
        node.order.push(child.job);
        self.write_sequence(parents, child, &mut node.sequence);
        node
    }

    /// Builds all the children. A parent's last child takes over its memory.
    pub(crate) fn build_all(&self, mut parents: Vec<Node>, children: &[Child]) -> Vec<Node> {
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
}
