//! The plant's clock: dates, shifts, and the way between those and times of work.

mod calendar;
pub(crate) mod moment;
mod shifts;

pub use self::calendar::{Calendar, Start};
pub use self::shifts::Shifts;
