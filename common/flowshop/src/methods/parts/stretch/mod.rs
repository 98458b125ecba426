//! The stretch search: beams that rearrange runs of positions, between a prefix and a suffix that stay.
//!
//! Many narrow beams, each with a guide of its own, beat a few wide ones over the whole sequence.

mod guide;
mod join;
mod pass;
mod schedule;
mod searcher;
mod shape;
mod tactics;
mod timed;
mod walk;

pub(crate) use self::schedule::Schedule;
pub(crate) use self::searcher::{Move, Searcher};
pub(crate) use self::shape::Shape;
pub(crate) use self::timed::search_for;
pub(crate) use self::walk::{Walk, join_outcome};
