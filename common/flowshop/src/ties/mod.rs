//! The orders that NEH's sort leaves open, numbered in a factorial basis.

mod index;
mod numbering;
mod space;

pub use self::index::OrderIndex;
pub use self::space::TieSpace;
