//! `ig`, `beam` and `auto`: the methods that leave NEH's tie space and improve a sequence for as long
//! as their budget lasts.
//!
//! A time is cut into rounds, each of which starts from the best sequence known by then. A work
//! budget stays one slice, which is what makes it repeat exactly.

mod beam;
mod greedy;

use std::time::{Duration, Instant};

use num_traits::ToPrimitive;

use self::beam::Guide;
use super::guided::Guided;
use super::{Strategy, neh};
use crate::kernel;
use crate::random::Random;
use crate::search::check_range;
use crate::{
    Budget, Context, Instance, Outcome, Plan, SearchError, Slice, Slicing, Solution, TieBreak,
    TieSpace,
};

const MAX_WORK: u64 = 1_000_000_000_000;
/// The part of ig's first round that goes to finding a good tie order.
const SEEDING_SHARE: f64 = 0.03;
const MAX_SEEDING_WIDTH: u64 = 1024;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mix {
    Greedy,
    Beam,
    Auto,
}

pub(super) struct Improve<'a> {
    instance: &'a Instance,
    mix: Mix,
    budget: Budget,
    seed: u64,
}

impl Strategy for Improve<'_> {
    /// A slice's range is milliseconds of the time, or the whole of the work.
    fn plan(&self, slicing: Slicing, _: &Context<'_>) -> Result<Plan, SearchError> {
        let total = match self.budget {
            Budget::Time(time) => time.as_millis() as u64,
            Budget::Work(work) => {
                return Ok(Plan::of(
                    vec![Slice::new(0u8.into(), work.into())],
                    self.seconds_for(work),
                ));
            }
        };
        let Slicing::Seconds(wanted) = slicing else { return Err(SearchError::NoOrdersToSlice) };
        let seconds = total as f64 / 1e3;
        let rounds = ((seconds / wanted).round() as u64).clamp(1, total);
        let edge =
            move |round: u64| (u128::from(total) * u128::from(round) / u128::from(rounds)).into();
        Ok(Plan::new(rounds, seconds, move |round| Slice::new(edge(round), edge(round + 1))))
    }

    fn run(&self, slice: &Slice, context: &Context<'_>) -> Result<Outcome, SearchError> {
        let range = slice
            .start
            .to_u64()
            .zip(slice.end.to_u64())
            .filter(|(start, end)| start < end && *end <= MAX_WORK);
        let (start, end) = range.ok_or(SearchError::ForeignSlice)?;
        let time =
            matches!(self.budget, Budget::Time(_)).then(|| Duration::from_millis(end - start));
        let mut round = Round::new(self.instance, context, time, Random::keyed(self.seed, [start]));
        let is_first = start < end - start;
        if is_first || context.incumbent.is_none() {
            round.offer_neh();
        }
        match (self.mix, self.budget) {
            (Mix::Greedy, _) => {
                if context.incumbent.is_none() {
                    self.offer_tie_orders(
                        &mut round,
                        time.map_or_else(|| self.seconds_for(end), |time| time.as_secs_f64()),
                    )?;
                }
                greedy::run(&mut round, if time.is_some() { u64::MAX } else { end });
            }
            (Mix::Beam, Budget::Work(width)) => {
                beam::double_up_to(&mut round, Guide::for_shape(self.instance), width as usize)
            }
            (Mix::Beam, Budget::Time(_)) => beam::fill(&mut round, is_first, 1.0),
            (Mix::Auto, _) => {
                beam::fill(&mut round, is_first, beam_share(self.instance));
                greedy::run(&mut round, u64::MAX);
            }
        }
        Ok(round.finish())
    }

    fn shares_threads_itself(&self) -> bool {
        true
    }
}

/// The part of a round that `auto` lets the beam have; ig takes the rest.
fn beam_share(instance: &Instance) -> f64 {
    if instance.jobs() <= 250 { 0.5 } else { 1.0 }
}

impl<'a> Improve<'a> {
    pub(super) fn new(
        instance: &'a Instance,
        mix: Mix,
        budget: Budget,
        seed: u64,
    ) -> Result<Self, SearchError> {
        match (budget, mix) {
            (Budget::Time(time), _) => check_range(
                "the time in milliseconds",
                time.as_millis().try_into().unwrap_or(0),
                MAX_WORK,
            )?,
            (Budget::Work(width), Mix::Beam) => {
                check_range("the width", width, beam::max_width(instance) as u64)?
            }
            (Budget::Work(iterations), _) => {
                check_range("the number of iterations", iterations, MAX_WORK)?
            }
        }
        Ok(Self { instance, mix, budget, seed })
    }

    fn seconds_for(&self, work: u64) -> f64 {
        // An iteration of ig, and a place in a beam with those of the narrower ones before it, each
        // cost about a dozen ss1 orders.
        12.0 * work as f64 * kernel::seconds_per_order(self.instance)
    }

    fn offer_tie_orders(&self, round: &mut Round<'_>, seconds: f64) -> Result<(), SearchError> {
        let width =
            (SEEDING_SHARE * seconds / (2.5 * kernel::seconds_per_order(self.instance))) as u64;
        if width >= 32 && !round.is_over() {
            let guided = Guided::new(self.instance, width.min(MAX_SEEDING_WIDTH), 1, self.seed)?;
            let context = Context { should_stop: &|| round.is_over(), ..*round.context };
            let found = guided
                .run(
                    &Slice::new(0u8.into(), TieSpace::new(self.instance).size().clone()),
                    &context,
                )?
                .best;
            found.into_iter().for_each(|found| round.offer(found.sequence));
        }
        Ok(())
    }
}

/// One slice's clock, and the best sequence that it knows.
struct Round<'a> {
    instance: &'a Instance,
    context: &'a Context<'a>,
    started: Instant,
    time: Option<Duration>,
    random: Random,
    best: Solution,
    lower_bound: u64,
    outcome: Outcome,
}

impl<'a> Round<'a> {
    fn new(
        instance: &'a Instance,
        context: &'a Context<'a>,
        time: Option<Duration>,
        random: Random,
    ) -> Self {
        let (best, lower_bound) = (Solution::as_given(instance), instance.lower_bound());
        let mut round = Self {
            instance,
            context,
            started: Instant::now(),
            time,
            random,
            best,
            lower_bound,
            outcome: Outcome::default(),
        };
        if let Some(incumbent) =
            context.incumbent.filter(|incumbent| incumbent.verify(instance).is_ok())
        {
            round.offer(incumbent.sequence.clone());
        }
        round
    }

    /// Runs past the time limit if it must, so that no result is worse than NEH's.
    fn offer_neh(&mut self) {
        let space = TieSpace::new(self.instance);
        if let Some(sequence) =
            neh::sequence(self.instance, space.first_order(), TieBreak::First, self.context)
        {
            self.outcome.neh_makespan = Some(self.instance.partial_makespan(&sequence));
            self.offer(sequence);
        }
    }

    fn offer(&mut self, sequence: Vec<crate::JobId>) {
        let solution = Solution::new(self.instance, sequence);
        if solution.makespan < self.best.makespan {
            self.best = solution;
        }
        self.report(0.0);
    }

    /// Tells the caller how far the round is: by the clock if it has a time, or else as given.
    fn report(&self, share_of_work: f64) {
        let share = self
            .time
            .map_or(share_of_work, |time| self.started.elapsed().div_duration_f64(time).min(1.0));
        (self.context.on_progress)(share, &self.best);
    }

    /// The seconds until this share of the time has passed.
    fn seconds_until(&self, share: f64) -> f64 {
        self.time.map_or(f64::INFINITY, |time| {
            share * time.as_secs_f64() - self.started.elapsed().as_secs_f64()
        })
    }

    fn is_optimal(&self) -> bool {
        self.best.makespan <= self.lower_bound
    }

    fn is_over(&self) -> bool {
        (self.context.should_stop)() || self.is_optimal() || self.seconds_until(1.0) <= 0.0
    }

    fn finish(self) -> Outcome {
        let optimal = self.is_optimal();
        Outcome {
            partial: !optimal && (self.context.should_stop)(),
            optimal,
            best: Some(self.best),
            ..self.outcome
        }
    }
}
