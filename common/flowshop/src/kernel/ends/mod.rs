//! The beam's kernel: the children of a prefix and a suffix, one unplaced job per lane.
//!
//! The guides divide, so the lanes are single-precision floats. They are 16 on every instruction
//! set and never fuse operations, so all CPUs round alike.

mod expand;
mod node;
mod pool;
mod shortlist;

pub(crate) use self::expand::Level;
pub(crate) use self::node::Ends;
pub(crate) use self::pool::Pool;
pub(crate) use self::shortlist::{Candidate, Shortlist};

const LANES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum End {
    Front,
    Back,
}

impl End {
    fn other(self) -> Self {
        if self == Self::Front { Self::Back } else { Self::Front }
    }
}

/// What ranks the nodes of a level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Guide {
    /// The bound, then the idle time.
    Bound,
    /// The idle time at first, and more and more the bound as jobs are placed.
    Idle,
}
