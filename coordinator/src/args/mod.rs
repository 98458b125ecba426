//! Groups of flags that several commands share.

mod clock;
mod cluster;
mod files;
mod instances;
mod names;
mod rules;
mod search;
mod sequence;

pub(crate) use clock::ClockArgs;
pub(crate) use cluster::{CampaignArgs, ClusterArgs, parse_weight, user};
pub(crate) use files::FileArgs;
pub(crate) use instances::InstanceArgs;
pub(crate) use search::{
    SearchArgs, parse_count, parse_index, parse_orders, parse_time, parse_time_per_cell, refusal,
};
pub(crate) use sequence::parse_sequence;
