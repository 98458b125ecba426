//! How an outcome can be shown to be false without running its slice again.

use num_bigint::BigUint;

use super::{Outcome, SearchError, Solution, VerifyError};

/// What is wrong with an outcome, in words.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Discrepancy(String);

impl From<VerifyError> for Discrepancy {
    fn from(error: VerifyError) -> Self {
        Self(error.to_string())
    }
}

impl From<SearchError> for Discrepancy {
    fn from(error: SearchError) -> Self {
        Self(error.to_string())
    }
}

pub(crate) fn require(holds: bool, or_else: &str) -> Result<(), Discrepancy> {
    if holds { Ok(()) } else { Err(Discrepancy(or_else.into())) }
}

impl Outcome {
    pub(crate) fn require_best(&self) -> Result<&Solution, Discrepancy> {
        self.best.as_ref().ok_or_else(|| Discrepancy("it has no sequence".into()))
    }

    pub(crate) fn require_tried(&self, orders: impl Into<BigUint>) -> Result<(), Discrepancy> {
        let (tried, orders) = (&self.orders_tried, orders.into());
        require(*tried == orders, &format!("it counts {tried} orders, and the slice has {orders}"))
    }

    /// Every tried order ended at some makespan, and the least of those is this one.
    pub(crate) fn require_counts(&self, least: u64) -> Result<(), Discrepancy> {
        let counts = &self.makespan_counts;
        let counted: BigUint = counts.values().copied().sum();
        require(
            counted == self.orders_tried && !counts.values().any(|&orders| orders == 0),
            "the counts of its makespans do not add up to its orders",
        )?;
        require(counts.keys().next() == Some(&least), "its best is not the least that it counts")
    }

    pub(crate) fn require_no_counts(&self) -> Result<(), Discrepancy> {
        require(self.makespan_counts.is_empty(), "it counts makespans, and the method does not")
    }

    /// The best solution's index, if it has one, must be one that the slice tries.
    pub(crate) fn require_index(
        &self,
        is_in_slice: impl FnOnce(&BigUint) -> bool,
    ) -> Result<(), Discrepancy> {
        let index = self.require_best()?.order_index.as_ref();
        let is_in_slice = index.is_some_and(|index| is_in_slice(&index.0));
        require(is_in_slice, "its order index is none that the slice tries")
    }

    pub(crate) fn require_no_index(&self) -> Result<(), Discrepancy> {
        let has_none = self.require_best()?.order_index.is_none();
        require(has_none, "it has an order index, and the method gives none")
    }
}
