//! The tree of tie orders, which `exact` and `guided` search.
//!
//! NEH never reorders placed jobs, so orders with a common prefix share a partial sequence. Within a
//! tie group, different prefixes can reach the same partial sequence, and then merge. Different
//! partial sequences never meet again, so merging needs no table beyond one level.
//!
//! Every list of nodes here has one depth, and is sorted by order.

mod extend;
mod node;
mod span;

use std::collections::HashMap;

use num_bigint::BigUint;

pub(crate) use self::node::{Child, Node};
pub(crate) use self::span::Span;
use crate::methods::neh;
use crate::methods::{Context, Slice, Solution, TieBreak};
use crate::problem::{Instance, JobId};
use crate::ties::{OrderIndex, TieSpace};

pub(crate) struct Tree<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) space: TieSpace,
    /// For each job, the first with the same times.
    twins: Vec<JobId>,
}

impl<'a> Tree<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        let mut first_with = HashMap::new();
        let twins = instance
            .job_ids()
            .map(|job| *first_with.entry(instance.times(job)).or_insert(job))
            .collect();
        Self { instance, space: TieSpace::new(instance), twins }
    }

    pub(crate) fn whole(&self) -> Slice {
        Slice::new(0u8.into(), self.space.size().clone())
    }

    /// Whether a slice of the tree holds the tie order with this index.
    pub(crate) fn has_in(&self, slice: &Slice, index: &BigUint) -> bool {
        let order = self.space.order(&OrderIndex(index.clone()));
        order.is_ok_and(|order| {
            (&slice.start..&slice.end).contains(&&self.space.position_in_tree(&order))
        })
    }

    /// How many jobs a node of this depth may choose its next from, at most.
    pub(crate) fn choices(&self, depth: usize) -> usize {
        self.space.group_at(depth).end - depth
    }

    /// The first depth from this one on that is in a tie group, or else the number of jobs.
    pub(crate) fn next_group(&self, depth: usize) -> usize {
        self.first_depth(depth, |depth| self.space.group_at(depth).len() > 1)
    }

    /// The first depth from this one on with a choice of jobs, or else the number of jobs.
    pub(crate) fn next_choice(&self, depth: usize) -> usize {
        self.first_depth(depth, |depth| self.choices(depth) > 1)
    }

    fn first_depth(&self, from: usize, is_wanted: impl Fn(usize) -> bool) -> usize {
        let jobs = self.instance.jobs();
        (from..jobs).find(|&depth| is_wanted(depth)).unwrap_or(jobs)
    }

    /// The leaf with the least makespan, and of those the least order index.
    pub(crate) fn best_leaf(&self, leaves: impl IntoIterator<Item = Node>) -> Option<Node> {
        leaves.into_iter().min_by(|a, b| {
            a.makespan.cmp(&b.makespan).then_with(|| self.space.compare(&a.order, &b.order))
        })
    }

    /// Runs NEH on an order, which also tells a leaf's identical jobs apart.
    pub(crate) fn replay(&self, order: &[JobId], context: &Context<'_>) -> Option<Solution> {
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
