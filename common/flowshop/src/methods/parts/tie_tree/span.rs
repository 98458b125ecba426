//! The part of the tree that a slice covers.

use super::{Child, Node, Tree};
use crate::methods::{SearchError, Slice};
use crate::problem::JobId;

/// The orders from `first` to `last`.
pub(crate) struct Span {
    first: Vec<JobId>,
    last: Vec<JobId>,
}

impl Span {
    pub(crate) fn new(tree: &Tree<'_>, slice: &Slice) -> Result<Self, SearchError> {
        if slice.start >= slice.end || slice.end > *tree.space.size() {
            return Err(SearchError::ForeignSlice);
        }
        let order = |position| tree.space.order_in_tree(position);
        Ok(Self { first: order(slice.start.clone()), last: order(&slice.end - 1u8) })
    }

    /// Drops the children that lead to no order of the span.
    pub(crate) fn clip(&self, parents: &[Node], children: &mut Vec<Child>) {
        let order = |child: &Child| (&parents[child.parent as usize].order[..], child.job);
        let Some(depth) = children.first().map(|child| order(child).0.len()) else { return };
        let [first, last] = [&self.first, &self.last].map(|end| (&end[..depth], end[depth]));
        children.truncate(children.partition_point(|child| order(child) <= last));
        children.drain(..children.partition_point(|child| order(child) < first));
    }
}
