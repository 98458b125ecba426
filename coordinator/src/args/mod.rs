//! Groups of flags that several commands share.

mod campaign;
mod files;
mod instances;
mod search;

pub(crate) use campaign::{CampaignArgs, open_store};
pub(crate) use files::FileArgs;
pub(crate) use instances::InstanceArgs;
pub(crate) use search::{SearchArgs, parse_count, parse_index, refusal};
