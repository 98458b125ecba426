//! `prove`: search, and then branch and bound.

#[expect(missing_docs, reason = "it is hidden from the docs")]
mod audit;
#[expect(missing_docs, reason = "it is hidden from the docs")]
mod handover;
mod prover;
mod turn;

use std::time::Duration;

pub use self::audit::{Estimate, Finding, challenge, estimate};
pub use self::handover::{Handover, Leg, Piece};
pub(crate) use self::prover::Prover;
pub use self::turn::Brief;
use crate::kernel::branching::{Path, Span};
use crate::methods::parts::round::{Round, check_time};
use crate::methods::{Context, Discrepancy, Outcome, Plan, SearchError, Slice, Slicing, Strategy};
use crate::problem::Instance;

/// A proof's cost shows only as it goes. This stands in for that of a slice.
const NOMINAL_SECONDS: f64 = 1.0;

pub(crate) struct Prove<'a> {
    instance: &'a Instance,
    time: Option<Duration>,
    seed: u64,
}

impl<'a> Prove<'a> {
    pub(crate) fn new(
        instance: &'a Instance,
        time: Option<Duration>,
        seed: u64,
    ) -> Result<Self, SearchError> {
        time.map(check_time).transpose()?;
        Ok(Self { instance, time, seed })
    }

    fn whole(&self) -> Slice {
        let jobs = self.instance.jobs();
        Slice::new(0u8.into(), Span::whole(jobs).end.index(jobs))
    }

    fn span(&self, slice: &Slice) -> Result<Span, SearchError> {
        let path = |index| Path::at(Clone::clone(index), self.instance.jobs());
        let is_within = slice.start < slice.end && slice.end <= self.whole().end;
        let span = || Span { start: path(&slice.start), end: path(&slice.end) };
        is_within.then(span).ok_or(SearchError::ForeignSlice)
    }
}

fn round<'a>(
    instance: &'a Instance,
    context: &'a Context<'a>,
    time: Option<Duration>,
) -> Round<'a> {
    let milliseconds = time.map_or(0, |time| time.as_millis() as u64);
    Round::new(instance, context, &(0..milliseconds), time.is_some())
}

impl Strategy for Prove<'_> {
    /// One slice, of all sequences. Threads share it as they go, and a campaign cuts it turn by turn.
    fn plan(&self, slicing: Slicing, _: &Context<'_>) -> Result<Plan, SearchError> {
        match slicing {
            Slicing::Orders(_) => Err(SearchError::NoOrdersToSlice),
            _ => Ok(Plan::of(vec![self.whole()], NOMINAL_SECONDS).without_merging()),
        }
    }

    fn run(&self, slice: &Slice, context: &Context<'_>) -> Result<Outcome, SearchError> {
        if *slice != self.whole() {
            return Err(SearchError::ForeignSlice);
        }
        let round = round(self.instance, context, self.time);
        Prover::new(&round, self.seed).prove();
        let lower_bound = Some(round.lower_bound());
        Ok(Outcome { lower_bound, ..round.finish(None) })
    }

    fn check(&self, _: &Slice, outcome: &Outcome) -> Result<(), Discrepancy> {
        outcome.require_tried(0u8)?;
        outcome.require_no_counts()?;
        outcome.best.as_ref().map_or(Ok(()), |_| outcome.require_no_index())
    }
}
