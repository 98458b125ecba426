//! `ig`, `beam` and `auto`: the methods that leave NEH's tie space and improve a sequence for as long
//! as their budget lasts.
//!
//! A time is cut into rounds, each of which starts from the best sequence known by then. A work
//! budget stays one slice, which is what makes it repeat exactly.

mod beam;
mod greedy;
mod round;
mod searcher;

use std::time::Duration;

use num_traits::ToPrimitive;

use self::round::Round;
use super::guided::Guided;
use crate::kernel;
use crate::methods::parts::random::Random;
use crate::methods::{
    Budget, Context, Outcome, Plan, SearchError, Slice, Slicing, Strategy, check_range,
};
use crate::problem::Instance;

const MAX_WORK: u64 = 1_000_000_000_000;
/// The part of ig's first round that goes to finding a good tie order.
const SEEDING_SHARE: f64 = 0.03;
const MIN_SEEDING_WIDTH: u64 = 32;
const MAX_SEEDING_WIDTH: u64 = 1024;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mix {
    Greedy,
    Beam,
    Auto,
}

pub(crate) struct Improve<'a> {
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
        let wanted = match slicing {
            Slicing::Seconds(wanted) => wanted,
            Slicing::Threads(_) => f64::INFINITY,
            Slicing::Orders(_) => return Err(SearchError::NoOrdersToSlice),
        };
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
        // Rounds are of one length, give or take a millisecond.
        let is_first = start < end - start;
        if is_first || context.incumbent.is_none() {
            round.offer_neh();
        }
        match (self.mix, self.budget) {
            (Mix::Greedy, _) => {
                if context.incumbent.is_none() {
                    let seconds = time.map_or(self.seconds_for(end), |time| time.as_secs_f64());
                    self.offer_tie_orders(&mut round, seconds)?;
                }
                greedy::run(&mut round, if time.is_some() { u64::MAX } else { end });
            }
            (Mix::Beam, Budget::Work(width)) => beam::double_up_to(&mut round, width as usize),
            (Mix::Beam, Budget::Time(_)) => beam::fill(&mut round, is_first, 1.0),
            (Mix::Auto, _) => {
                beam::fill(&mut round, is_first, beam_share(self.instance));
                greedy::run(&mut round, u64::MAX);
            }
        }
        Ok(round.finish())
    }
}

/// The part of a round that `auto` lets the beam have; ig takes the rest.
fn beam_share(instance: &Instance) -> f64 {
    if instance.jobs() <= 250 { 0.5 } else { 1.0 }
}

impl<'a> Improve<'a> {
    pub(crate) fn new(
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

    /// Gives ig a good tie order to start from, if a small share of its seconds pays for that.
    fn offer_tie_orders(&self, round: &mut Round<'_>, seconds: f64) -> Result<(), SearchError> {
        let width = (SEEDING_SHARE * seconds / Guided::seconds_per_place(self.instance)) as u64;
        if width < MIN_SEEDING_WIDTH || round.is_over() {
            return Ok(());
        }
        let guided = Guided::new(self.instance, width.min(MAX_SEEDING_WIDTH), 1, self.seed)?;
        let context = Context { should_stop: &|| round.is_over(), ..*round.context };
        if let Some(found) = guided.run(&guided.whole(), &context)?.best {
            round.offer(found.sequence);
        }
        Ok(())
    }
}
