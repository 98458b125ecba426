//! The search methods. Each is a [`Strategy`] in a module that is named as its flag is.

pub(crate) mod auto;
pub(crate) mod beam;
mod contract;
pub(crate) mod exact;
pub(crate) mod guided;
pub(crate) mod ig;
pub(crate) mod neh;
pub(crate) mod parts;
pub(crate) mod prove;
pub(crate) mod ss1;
pub(crate) mod ss2;

pub use self::contract::{
    Budget, Context, Discrepancy, Orders, Outcome, Plan, SearchError, Slice, Slicing, Solution,
    VerifyError,
};
pub(crate) use self::contract::{Strategy, check_range, require};
pub use self::neh::{Priority, TieBreak};
