//! Cuts a search into slices.

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

use crate::{Context, Instance, Search, SearchError, methods};

/// A piece of a search that can run anywhere, and again if it is lost.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Slice {
    /// The first index of its range.
    pub start: BigUint,
    /// The index after its range.
    pub end: BigUint,
}

impl Slice {
    pub(crate) fn new(start: BigUint, end: BigUint) -> Self {
        Self { start, end }
    }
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

impl Slicing {
    /// As few slices as the method allows, which is also the quickest plan to make.
    pub const WHOLE: Self = Self::Seconds(f64::INFINITY);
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

    pub(crate) fn of(slices: Vec<Slice>, core_seconds: f64) -> Self {
        Self::new(slices.len() as u64, core_seconds, move |number| slices[number as usize].clone())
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
    plan_in(instance, search, slicing, &Context::default())
}

pub(crate) fn plan_in(
    instance: &Instance,
    search: &Search,
    slicing: Slicing,
    context: &Context<'_>,
) -> Result<Plan, SearchError> {
    methods::strategy(&search.view(instance), search)?.plan(slicing, context)
}
