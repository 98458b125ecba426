//! Groups of flags that several commands share.

mod clock;
mod files;
mod instances;
mod names;
mod rules;
mod search;
mod sequence;

pub use clock::ClockArgs;
pub use files::FileArgs;
pub use instances::InstanceArgs;
pub(crate) use search::parse_index;
pub use search::{SearchArgs, parse_count, parse_orders, parse_time, parse_time_per_cell, refusal};
pub(crate) use sequence::parse_sequence;
