//! Cuts a search into slices.

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

use crate::{Instance, Search, SearchError, methods};

/// A piece of a search that can run anywhere, and again if it is lost.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Slice {
    /// The first index of its range.
    pub start: BigUint,
    /// The index after its range.
    pub end: BigUint,
}

/// How large slices are. Their size comes from the instance and the method, never from a clock.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Slicing {
    /// About this many seconds of one core.
    Seconds(f64),
    /// This many tie orders.
    Orders(u64),
}

/// The slices of a search, made on demand, since there can be billions.
pub struct Plan {
    slices: u64,
    core_seconds: f64,
    slice: Box<dyn Fn(u64) -> Slice + Send + Sync>,
}

impl Plan {
    pub(crate) fn new(
        slices: u64,
        core_seconds: f64,
        slice: impl Fn(u64) -> Slice + Send + Sync + 'static,
    ) -> Self {
        Self { slices, core_seconds, slice: Box::new(slice) }
    }

    /// The number of slices: at least one.
    pub fn slices(&self) -> u64 {
        self.slices
    }

    /// An estimate of the whole search's cost, in seconds of one core.
    pub fn core_seconds(&self) -> f64 {
        self.core_seconds
    }

    /// The slice with this number, counted from 0.
    pub fn slice(&self, number: u64) -> Option<Slice> {
        (number < self.slices).then(|| (self.slice)(number))
    }
}

/// Checks that a search can run on an instance, and cuts it into slices.
pub fn plan(instance: &Instance, search: &Search, slicing: Slicing) -> Result<Plan, SearchError> {
    methods::strategy(instance, search)?.plan(slicing)
}

/// Whether a search can run on an instance. It refuses what [`plan`] does, at less cost.
pub fn check(instance: &Instance, search: &Search) -> Result<(), SearchError> {
    plan(instance, search, Slicing::Seconds(f64::INFINITY)).map(drop)
}
