//! What several methods are built from.

pub(crate) mod random;
pub(super) mod samples;
pub(super) mod tie_tree;
