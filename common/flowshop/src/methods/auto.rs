//! `auto`: whatever finds the best schedule in a given time.
//!
//! That is a proof where one is near, and otherwise the stretch search: a share of ig pays at no
//! size. Under rules it is the search of [`plant`].

use std::time::Duration;

use crate::methods::beam::Beam;
use crate::methods::parts::round::{Round, plan_time, range_of};
use crate::methods::parts::{plant, stretch};
use crate::methods::prove::Prover;
use crate::methods::{
    Budget, Context, Discrepancy, Outcome, Plan, SearchError, Slice, Slicing, Strategy,
};
use crate::problem::Instance;

/// The share of the first slice that goes to finding out whether a proof is near.
const TRIAL_SHARE: f64 = 0.02;
/// With more jobs, a tree is either tiny or out of reach, and the search's own tries find the tiny ones.
const MOST_JOBS_FOR_A_TRIAL: usize = 60;
/// In seconds. A beam must end within its slice.
const SHORTEST_SLICE_UNDER_RULES: f64 = 1.0;

pub(crate) struct Auto<'a> {
    instance: &'a Instance,
    beam: Beam<'a>,
    time: Duration,
    seed: u64,
}

impl<'a> Auto<'a> {
    pub(crate) fn new(
        instance: &'a Instance,
        time: Duration,
        seed: u64,
    ) -> Result<Self, SearchError> {
        Ok(Self { instance, beam: Beam::new(instance, Budget::Time(time), seed)?, time, seed })
    }
}

impl Strategy for Auto<'_> {
    fn plan(&self, slicing: Slicing, context: &Context<'_>) -> Result<Plan, SearchError> {
        match self.instance.is_plain() {
            true => self.beam.plan(slicing, context),
            false => plan_time(self.time, slicing, |_| SHORTEST_SLICE_UNDER_RULES),
        }
    }

    fn run(&self, slice: &Slice, context: &Context<'_>) -> Result<Outcome, SearchError> {
        let range = range_of(slice, Budget::Time(self.time))?;
        let round = Round::new(self.instance, context, &range, true);
        if !self.instance.is_plain() {
            let checkpoint = plant::search_for(&round, self.time, &range, self.seed);
            return Ok(round.finish(Some(checkpoint)));
        }
        if range.start == 0 && self.instance.jobs() <= MOST_JOBS_FOR_A_TRIAL {
            Prover::new(&round, self.seed).prove_if_near(TRIAL_SHARE * round.clock.seconds_left());
        }
        let walk = stretch::search_for(&round, self.time, &range, self.seed);
        Ok(round.finish(Some(walk.checkpoint())))
    }

    fn check(&self, slice: &Slice, outcome: &Outcome) -> Result<(), Discrepancy> {
        self.beam.check(slice, outcome)
    }

    fn join(&self, outcome: &mut Outcome, latest: &Context<'_>) {
        match self.instance.is_plain() {
            true => self.beam.join(outcome, latest),
            false => plant::join(self.instance, outcome, latest),
        }
    }
}
