//! What a method may refuse.

use num_bigint::BigUint;

use crate::problem::JobId;
use crate::ties::{OrderIndex, TieSpace};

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
    /// [`Method::Exact`] would take too long.
    #[error("the tie space is too large to search whole")]
    Hopeless {
        /// The estimated cost. It stops at 1e100.
        core_seconds: f64,
    },
    /// An order index was given with a priority other than the total.
    #[error("order indexes number the ties of the total priority only")]
    NoTieOrders,
    /// This method or setting is only for instances that are [plain](crate::Instance::is_plain).
    #[error("{0} is only for the makespan with no other rule")]
    OnlyPlain(&'static str),
    /// [`Slicing::Orders`](crate::Slicing) was given with a time.
    #[error("this method tries no tie orders to count slices in")]
    NoOrdersToSlice,
    /// The slice comes from the plan of another instance or search.
    #[error("the slice is no part of this search")]
    ForeignSlice,
    /// A slice of a chain was given no checkpoint, or one that is not of this search and release.
    #[error("the slice needs the checkpoint of the one before it, which is missing or damaged")]
    NoCheckpoint,
    /// A search that must repeat exactly cannot shrink to fit.
    #[error("this width needs {} MiB, and the memory limit leaves {} MiB for searching", needed.div_ceil(1 << 20), allowed >> 20)]
    TooLittleMemory {
        /// In bytes.
        needed: usize,
        /// [`Context::memory`](super::Context::memory).
        allowed: usize,
    },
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

impl TieSpace {
    /// The tie order with this index.
    pub fn order(&self, index: &OrderIndex) -> Result<Vec<JobId>, SearchError> {
        if index.0 >= *self.size() {
            return Err(SearchError::NoSuchOrder {
                index: index.clone(),
                size: self.size().clone(),
            });
        }
        Ok(self.order_within(index))
    }
}
