//! An instance's tie groups, and the orders that they allow.

use std::cmp::Ordering;
use std::ops::Range;

use num_bigint::BigUint;

use super::OrderIndex;
use super::numbering::Numbering;
use crate::problem::{Instance, JobId, Objective};

/// Every order of an instance's jobs by falling total time. For flow time it is by rising total over
/// weight, and for tardiness by due date.
#[derive(Clone, Debug)]
pub struct TieSpace {
    /// The order with index 0: the lower job number comes first on ties.
    first: Vec<JobId>,
    /// The positions of each tie group. Here a lone job is a group too.
    groups: Vec<Range<usize>>,
    /// The paper's numbering: the smallest group varies fastest.
    paper: Numbering,
    /// The lexicographic numbering, in which the orders with a common prefix form a range.
    tree: Numbering,
    size: BigUint,
}

impl TieSpace {
    /// The tie space of an instance.
    pub fn new(instance: &Instance) -> Self {
        let ranks: Vec<u128> = instance.job_ids().map(|job| rank(instance, job)).collect();
        let mut first: Vec<JobId> = instance.job_ids().collect();
        first.sort_by_key(|job| ranks[job.index()]);

        let mut groups: Vec<Range<usize>> = Vec::new();
        for group in first.chunk_by(|a, b| ranks[a.index()] == ranks[b.index()]) {
            let start = groups.last().map_or(0, |previous| previous.end);
            groups.push(start..start + group.len());
        }
        let mut by_size = groups.clone();
        by_size.sort_by_key(Range::len);
        let paper = Numbering::new(by_size);
        let tree = Numbering::new(groups.iter().rev().cloned().collect());
        Self { size: paper.size(), first, groups, paper, tree }
    }

    /// The number of tie orders: the product of the groups' factorials.
    pub fn size(&self) -> &BigUint {
        &self.size
    }

    /// The groups of two or more jobs that tie, in order.
    pub fn groups(&self) -> impl Iterator<Item = &[JobId]> {
        self.groups.iter().filter(|group| group.len() > 1).map(|group| &self.first[group.clone()])
    }

    /// The tie order with an index that is known to be in range.
    pub(crate) fn order_within(&self, index: &OrderIndex) -> Vec<JobId> {
        self.paper.order(&self.first, index.0.clone())
    }

    pub(crate) fn index_of(&self, order: &[JobId]) -> OrderIndex {
        OrderIndex(self.paper.number(order))
    }

    /// Compares two tie orders as their indexes do, without working those out.
    pub(crate) fn compare(&self, a: &[JobId], b: &[JobId]) -> Ordering {
        let mut by_digit = self
            .paper
            .digits_from_most_significant()
            .map(|digit| a[digit.position].cmp(&b[digit.position]));
        by_digit.find(|ordering| ordering.is_ne()).unwrap_or(Ordering::Equal)
    }

    pub(crate) fn order_in_tree(&self, position: BigUint) -> Vec<JobId> {
        self.tree.order(&self.first, position)
    }

    pub(crate) fn position_in_tree(&self, order: &[JobId]) -> BigUint {
        self.tree.number(order)
    }

    pub(crate) fn first_order(&self) -> &[JobId] {
        &self.first
    }

    /// The positions of the jobs that tie with the one at this position.
    pub(crate) fn group_at(&self, position: usize) -> Range<usize> {
        self.groups[self.groups.partition_point(|group| group.end <= position)].clone()
    }
}

/// NEH takes the jobs by rising rank.
fn rank(instance: &Instance, job: JobId) -> u128 {
    let (total, (weight, date)) = (u128::from(instance.total(job)), instance.rules().charge(job));
    match instance.rules().objective {
        Objective::Makespan => !total,
        _ if weight == 0 => u128::MAX,
        Objective::FlowTime => (total << 64) / u128::from(weight),
        Objective::Tardiness => date.abs_diff(i64::MIN).into(),
    }
}
