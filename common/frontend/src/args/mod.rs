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
pub use search::{
    SearchArgs, parse_count, parse_index, parse_orders, parse_time, parse_time_per_cell, refusal,
};
pub use sequence::parse_sequence;
