//! The vector kernel: NEH's insertion step on many partial sequences at once.
//!
//! The recurrence is serial inside one sequence, so each lane of a vector holds a sequence of its
//! own. Methods drive a [`Kernel`], which hides the instruction set and the lane width.

mod ends;
mod gather;
mod insertion;
mod passes;
mod vector;
mod width;

pub(crate) use ends::{Candidate, End, Ends, Guide, Pool, Shortlist};
pub(crate) use insertion::{Branch, Kernel};
pub use vector::InstructionSet;
pub(crate) use vector::MAX_LANES;
pub(crate) use width::{Interrupt, in_narrowest_lanes, seconds_per_order};
