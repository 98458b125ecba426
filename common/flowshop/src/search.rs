//! What to search for: the settings that, with an instance, fix the answer.

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

use crate::OrderIndex;

/// A method with its seed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Search {
    /// How to search.
    pub method: Method,
    /// Keys every random choice.
    pub seed: u64,
}

impl Search {
    /// A search with seed 0.
    pub fn new(method: Method) -> Self {
        Self { method, seed: 0 }
    }

    /// The same search with another seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }
}

/// A way to search. Queue messages number the variants, so a new one goes last.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, strum::IntoStaticStr)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// One run of NEH.
    Neh,
    /// NEH on many tie orders.
    Ss1 {
        /// The tie orders to try.
        orders: Orders,
    },
    /// As `Ss1`, and keeps several tied partial sequences at each insertion.
    Ss2 {
        /// The tie orders to try.
        orders: Orders,
        /// How many partial sequences to keep.
        keep: usize,
    },
}

impl Method {
    /// The method's name, such as `ss2`.
    pub fn name(&self) -> &'static str {
        self.into()
    }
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

/// Why a search cannot run on an instance.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SearchError {
    /// A setting is zero or past its limit.
    #[error("{setting} must be from 1 to {limit}")]
    OutOfRange {
        /// The setting's name.
        setting: &'static str,
        /// Its largest value.
        limit: u64,
    },
    /// The index is not below the size of the tie space.
    #[error("there is no tie order {index}: indexes run from 0 to {}", size - 1u8)]
    NoSuchOrder {
        /// The index asked for.
        index: OrderIndex,
        /// The number of tie orders.
        size: BigUint,
    },
    /// [`Orders::All`] would never end.
    #[error("{0} tie orders are too many to try them all")]
    TooManyOrders(BigUint),
    /// The slice comes from the plan of another instance or search.
    #[error("the slice is no part of this search")]
    ForeignSlice,
}

pub(crate) fn check_range(
    setting: &'static str,
    value: u64,
    limit: u64,
) -> Result<(), SearchError> {
    if (1..=limit).contains(&value) {
        Ok(())
    } else {
        Err(SearchError::OutOfRange { setting, limit })
    }
}
