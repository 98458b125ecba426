//! The slices that a search is cut into.

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

/// Short enough for threads to end together and for progress to look smooth.
const LOCAL_SLICE_SECONDS: f64 = 0.05;
/// A shorter search is cut finer, so that a thread's last slice is a small part of its work.
const MIN_SLICES_PER_THREAD: f64 = 32.0;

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
    /// What suits [`run_all`](crate::run_all) on this many threads.
    Threads(usize),
    /// As `Seconds`, for a runner that hands each slice the latest checkpoint. A work budget, which
    /// is otherwise one slice, then becomes a [chain](Plan::is_chain).
    Relay(f64),
}

impl Slicing {
    /// As few slices as the method allows, which is also the quickest plan to make.
    pub const WHOLE: Self = Self::Seconds(f64::INFINITY);

    /// The seconds of a slice, in a search of this many seconds.
    pub(crate) fn seconds(self, of_search: f64) -> f64 {
        match self {
            Self::Seconds(seconds) | Self::Relay(seconds) => seconds,
            Self::Orders(_) => of_search,
            Self::Threads(0 | 1) => LOCAL_SLICE_SECONDS,
            Self::Threads(threads) => {
                LOCAL_SLICE_SECONDS.min(of_search / (MIN_SLICES_PER_THREAD * threads as f64))
            }
        }
    }
}

/// The slices of a search, made on demand, since there can be billions.
pub struct Plan {
    slices: u64,
    core_seconds: f64,
    is_chain: bool,
    allows_merging: bool,
    slice: Box<dyn Fn(u64) -> Slice + Send + Sync>,
}

impl Plan {
    pub(crate) fn new(
        slices: u64,
        core_seconds: f64,
        slice: impl Fn(u64) -> Slice + Send + Sync + 'static,
    ) -> Self {
        Self { slices, core_seconds, is_chain: false, allows_merging: true, slice: Box::new(slice) }
    }

    pub(crate) fn of(slices: Vec<Slice>, core_seconds: f64) -> Self {
        Self::new(slices.len() as u64, core_seconds, move |number| slices[number as usize].clone())
    }

    pub(crate) fn chained(self) -> Self {
        Self { is_chain: true, ..self }
    }

    pub(crate) fn without_merging(self) -> Self {
        Self { allows_merging: false, ..self }
    }

    /// Whether consecutive slices may run as one, from the first's start to the last's end.
    pub fn allows_merging(&self) -> bool {
        self.allows_merging
    }

    /// Whether the slices must run in order, each with the best so far as its incumbent, and with
    /// the checkpoint of the one before.
    pub fn is_chain(&self) -> bool {
        self.is_chain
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
