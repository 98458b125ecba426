//! Results as campaigns and files hold them.

mod campaign;
mod findings;
mod saved;

pub(crate) use campaign::{campaign_record, campaign_settings};
pub(crate) use findings::findings;
pub(crate) use saved::Saved;
