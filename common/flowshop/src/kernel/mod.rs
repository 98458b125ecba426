//! The vector code. Each kernel is written once, for every instruction set.
//!
//! [`insertion`] serves the methods that insert jobs into sequences, [`expansion`] serves the beam,
//! [`branching`] serves proofs, and [`plant`] serves instances with rules.

pub(crate) mod branching;
pub(crate) mod expansion;
mod insertion;
pub(crate) mod plant;
mod sides;
mod threads;
mod vector;
mod width;

pub(crate) use insertion::{Found, Kernel, team_size};
pub(crate) use sides::{End, Extent};
pub(crate) use threads::Threads;
pub use vector::InstructionSet;
pub(crate) use vector::MAX_LANES;
pub(crate) use width::{Interrupt, LaneWidth, lane_widths, least_lane_value, seconds_per_order};
