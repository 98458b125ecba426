//! What several methods are built from.

pub(crate) mod plant;
pub(crate) mod proof;
pub(crate) mod random;
pub(super) mod round;
pub(crate) mod samples;
pub(super) mod stretch;
pub(super) mod tie_tree;
