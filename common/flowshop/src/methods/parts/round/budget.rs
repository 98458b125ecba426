//! Cuts a budget into slices, whose ranges count milliseconds or work.

use std::ops::Range;
use std::time::Duration;

use num_traits::ToPrimitive;

use super::Reader;
use crate::methods::{
    Budget, Discrepancy, Outcome, Plan, SearchError, Slice, Slicing, check_range, require,
};

const MAX_MILLISECONDS: u64 = 1_000_000_000_000;
/// The most slices that a plan lists one by one.
const MAX_LISTED: f64 = 1e5;
/// Past this many, the links of a chain get longer.
const MAX_LINKS: u64 = 10_000;

/// `work` names the method's unit of work, and gives the most of it.
pub(crate) fn check_budget(budget: Budget, work: (&'static str, u64)) -> Result<(), SearchError> {
    match budget {
        Budget::Time(time) => check_time(time),
        Budget::Work(amount) => check_range(work.0, amount, work.1),
    }
}

pub(crate) fn check_time(time: Duration) -> Result<(), SearchError> {
    let milliseconds = time.as_millis().try_into().unwrap_or(0);
    check_range("the time in milliseconds", milliseconds, MAX_MILLISECONDS)
}

pub(crate) fn range_of(slice: &Slice, budget: Budget) -> Result<Range<u64>, SearchError> {
    let total = match budget {
        Budget::Time(time) => time.as_millis() as u64,
        Budget::Work(work) => work,
    };
    let range = slice.start.to_u64().zip(slice.end.to_u64()).map(|(start, end)| start..end);
    range.filter(|range| !range.is_empty() && range.end <= total).ok_or(SearchError::ForeignSlice)
}

pub(crate) fn check_outcome(
    slice: &Slice,
    budget: Budget,
    outcome: &Outcome,
) -> Result<(), Discrepancy> {
    outcome.require_tried(0u8)?;
    outcome.require_no_counts()?;
    outcome.require_no_index()?;
    let end = range_of(slice, budget)?.end;
    let has_successor = matches!(budget, Budget::Work(work) if end < work) && !outcome.optimal;
    require(
        !has_successor || Reader::new(outcome.checkpoint.as_deref()).is_some(),
        "its checkpoint is missing or damaged",
    )
}

/// Slices that may run side by side. In a relay, none is shorter than the seconds that `shortest`
/// gives for the share of the time before it. Those may rise, but not fall.
pub(crate) fn plan_time(
    time: Duration,
    slicing: Slicing,
    shortest: impl Fn(f64) -> f64,
) -> Result<Plan, SearchError> {
    let total = time.as_millis() as u64;
    let seconds = total as f64 / 1e3;
    let wanted = match slicing {
        Slicing::Seconds(wanted) => wanted,
        Slicing::Relay(wanted)
            if wanted >= shortest(1.0) || seconds > MAX_LISTED * shortest(0.0) =>
        {
            wanted.max(shortest(1.0))
        }
        Slicing::Relay(wanted) => {
            return Ok(Plan::of(
                growing_parts(total, |share| wanted.max(shortest(share))),
                seconds,
            ));
        }
        Slicing::Threads(_) => f64::INFINITY,
        Slicing::Orders(_) => return Err(SearchError::NoOrdersToSlice),
    };
    Ok(equal_parts(total, (seconds / wanted).round() as u64, seconds))
}

fn growing_parts(milliseconds: u64, seconds_at: impl Fn(f64) -> f64) -> Vec<Slice> {
    let next = |&start: &u64| {
        let length = (1e3 * seconds_at(start as f64 / milliseconds as f64)).ceil() as u64;
        let is_last = start + length + length / 2 >= milliseconds;
        (start < milliseconds).then_some(if is_last { milliseconds } else { start + length })
    };
    let edges: Vec<_> = std::iter::successors(Some(0), next).collect();
    edges.windows(2).map(|edge| Slice::new(edge[0].into(), edge[1].into())).collect()
}

/// Work that repeats exactly, however it is cut, because each slice goes on from the one before.
pub(crate) struct Chain {
    pub(crate) work: u64,
    pub(crate) seconds: f64,
    /// The least work that is worth a slice.
    pub(crate) grain: u64,
}

impl Chain {
    pub(crate) fn plan(&self, slicing: Slicing) -> Plan {
        let Slicing::Relay(wanted) = slicing else {
            return equal_parts(self.work, 1, self.seconds);
        };
        let links =
            ((self.seconds / wanted).ceil() as u64).min(self.work / self.grain).min(MAX_LINKS);
        equal_parts(self.work, links, self.seconds).chained()
    }
}

fn equal_parts(total: u64, parts: u64, seconds: f64) -> Plan {
    let parts = parts.clamp(1, total);
    let edge = move |part: u64| (u128::from(total) * u128::from(part) / u128::from(parts)).into();
    Plan::new(parts, seconds, move |part| Slice::new(edge(part), edge(part + 1)))
}
