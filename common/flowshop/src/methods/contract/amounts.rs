//! How much a method is to search.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::ties::OrderIndex;

/// When an open-ended method stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Budget {
    /// After this time: elapsed in [`solve`](crate::solve), and core time summed over the slices of a plan.
    Time(Duration),
    /// After this much work. The result then repeats exactly from the seed.
    Work(u64),
}

/// Which tie orders to try.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Orders {
    /// This many, one from each of as many equal index ranges; all, if there are no more.
    Sample(u64),
    /// Every one.
    All,
    /// Only this one, which replays a result.
    One(OrderIndex),
}
