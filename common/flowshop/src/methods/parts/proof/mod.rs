//! The tree of all sequences: a walk over a span of it, an estimate of that, and a walk on threads.

mod attempt;
mod survey;
mod tree;

pub(crate) use self::attempt::Attempt;
pub(crate) use self::survey::Survey;
pub(crate) use self::tree::{Goal, Tree, Walked};
