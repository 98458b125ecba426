//! `exact`: the best NEH result over every tie order, by a walk of the whole tree.
//!
//! The walk is depth first, a batch of nodes at a time so as to fill the lanes. Only subtrees that
//! are strictly worse than the incumbent are cut, so the answer is that of ss1 on all orders, index
//! included, whatever is known when a slice starts.

mod survey;

use crate::kernel::{Interrupt, Kernel};
use crate::methods::parts::tie_tree::{Child, Node, Span, Tree};
use crate::methods::{Context, Discrepancy, Outcome, Plan, SearchError, Slice, Slicing, Strategy};
use crate::problem::Instance;

const BATCH: usize = 256;
/// The children of one step, which bounds a batch in a very large group.
const MAX_CHILDREN: usize = 16_384;
/// Only the descendants of one node at the start of a group, a family, can merge. Up to this many
/// stay in one batch. A larger family merges less than it could, which costs only time.
const MAX_FAMILY: usize = 2048;

pub(crate) struct Exact<'a> {
    tree: Tree<'a>,
    force: bool,
}

impl<'a> Exact<'a> {
    pub(crate) fn new(instance: &'a Instance, force: bool) -> Self {
        Self { tree: Tree::new(instance), force }
    }
}

impl Strategy for Exact<'_> {
    fn plan(&self, slicing: Slicing, context: &Context<'_>) -> Result<Plan, SearchError> {
        survey::plan(&self.tree, slicing, self.force, context)
    }

    fn run(&self, slice: &Slice, context: &Context<'_>) -> Result<Outcome, SearchError> {
        let (tree, span) = (&self.tree, Span::new(&self.tree, slice)?);
        let mut best = None;
        let mut outcome = context.in_narrowest_lanes(tree.instance, |lane_width, outcome| {
            let mut walk = Walk {
                tree,
                span: &span,
                still_to_add: still_to_add(tree),
                bound: context.incumbent.map_or(u64::MAX - 1, |incumbent| incumbent.makespan),
                best: None,
                stack: Vec::new(),
            };
            let walked = walk.run(&mut Kernel::new(lane_width));
            best = walk.best;
            walked.map(|()| outcome.orders_tried = &slice.end - &slice.start)
        });
        // A search that was stopped still owes its best so far.
        outcome.best = best.and_then(|leaf| tree.replay(&leaf.order, &Context::default()));
        Ok(outcome)
    }

    fn check(&self, slice: &Slice, outcome: &Outcome) -> Result<(), Discrepancy> {
        outcome.require_tried(&slice.end - &slice.start)?;
        outcome.require_no_counts()?;
        // A slice that is worse than the incumbent throughout has no best.
        match outcome.best {
            Some(_) => outcome.require_index(|index| self.tree.has_in(slice, index)),
            None => Ok(()),
        }
    }
}

/// For each depth, what the jobs of later groups add to any makespan: each at least its least time,
/// since the critical path crosses it somewhere.
fn still_to_add(tree: &Tree<'_>) -> Vec<u64> {
    let jobs = tree.space.first_order();
    let mut sums = vec![0; jobs.len() + 1];
    for (depth, &job) in jobs.iter().enumerate().rev() {
        sums[depth] =
            sums[depth + 1] + tree.instance.times(job).iter().fold(u64::MAX, |a, &b| a.min(b));
    }
    (0..=jobs.len())
        .map(|depth| if depth == 0 { sums[0] } else { sums[tree.space.group_at(depth - 1).end] })
        .collect()
}

/// The children of a batch that are still to be walked.
struct Level {
    parents: Vec<Node>,
    children: Vec<Child>,
    /// Of the children.
    depth: usize,
    walked: usize,
}

struct Walk<'a> {
    tree: &'a Tree<'a>,
    span: &'a Span,
    still_to_add: Vec<u64>,
    bound: u64,
    best: Option<Node>,
    stack: Vec<Level>,
}

impl Walk<'_> {
    fn run(&mut self, kernel: &mut Kernel<'_>) -> Result<(), Interrupt> {
        self.descend(kernel, vec![Node::default()])?;
        while let Some(batch) = self.next_batch() {
            self.descend(kernel, batch)?;
        }
        Ok(())
    }

    fn is_hopeless(&self, depth: usize, makespan: u64) -> bool {
        makespan.saturating_add(self.still_to_add[depth]) > self.bound
    }

    /// Takes a batch to the next tie group and stacks its children, or to the leaves.
    fn descend(&mut self, kernel: &mut Kernel<'_>, mut nodes: Vec<Node>) -> Result<(), Interrupt> {
        let depth = self.tree.next_group(nodes[0].order.len());
        let mut children = self.tree.extend(kernel, &mut nodes, 0, depth, |depth, makespan| {
            self.is_hopeless(depth, makespan)
        })?;
        if depth == self.tree.instance.jobs() {
            nodes.retain(|node| node.makespan <= self.bound);
            self.best = self.tree.best_leaf(self.best.take().into_iter().chain(nodes));
            self.bound = self.best.as_ref().map_or(self.bound, |best| best.makespan);
        } else {
            children.retain(|child| !self.is_hopeless(depth + 1, child.makespan));
            merge_and_clip(self.tree, self.span, depth, &nodes, &mut children);
            self.stack.push(Level { parents: nodes, children, depth: depth + 1, walked: 0 });
        }
        Ok(())
    }

    fn next_batch(&mut self) -> Option<Vec<Node>> {
        while self.stack.last()?.children.len() == self.stack.last()?.walked {
            self.stack.pop();
        }
        let Level { parents, children, depth, walked } = self.stack.last_mut()?;
        let (rest, depth) = (&children[*walked..], *depth);
        let most = most_parents(self.tree, depth).min(rest.len());
        let mut size = BATCH.min(most);
        let group = self.tree.space.group_at(depth - 1);
        let family = |child: &Child| &parents[child.parent as usize].order[..group.start];
        while depth < group.end && size < most && family(&rest[size]) == family(&rest[size - 1]) {
            size += 1;
        }
        *walked += size;
        Some(rest[..size].iter().map(|child| self.tree.build(parents, child)).collect())
    }
}

/// How many nodes of this depth may be extended together.
fn most_parents(tree: &Tree<'_>, depth: usize) -> usize {
    let next_group = tree.next_group(depth);
    let choices = if next_group < tree.instance.jobs() { tree.choices(next_group) } else { 1 };
    (MAX_CHILDREN / choices).clamp(1, MAX_FAMILY)
}

/// Merges first, and clips only at the end of a group. That is how a slice can tell, by itself,
/// that one of its prefixes repeats an earlier slice's.
fn merge_and_clip(
    tree: &Tree<'_>,
    span: &Span,
    depth: usize,
    parents: &[Node],
    children: &mut Vec<Child>,
) {
    // The first job of a group leaves nothing to merge.
    if depth > tree.space.group_at(depth).start {
        tree.merge(parents, children);
    }
    if tree.choices(depth) == 1 || children.len() > MAX_FAMILY {
        span.clip(parents, children);
    }
}
