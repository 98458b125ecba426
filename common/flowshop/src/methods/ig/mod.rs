//! `ig`: iterated greedy (Ruiz and Stützle 2007), from a good tie order.

mod population;
mod searcher;

use std::ops::Range;
use std::time::Duration;

use self::population::Population;
use crate::kernel::{self, Interrupt, Kernel, MAX_LANES, Threads};
use crate::methods::guided::Guided;
use crate::methods::parts::plant;
use crate::methods::parts::random::Random;
use crate::methods::parts::round::{
    Chain, Lease, Round, check_budget, check_outcome, plan_time, range_of,
};
use crate::methods::parts::stretch::{Searcher, Shape, Walk};
use crate::methods::{
    Budget, Context, Discrepancy, Outcome, Plan, SearchError, Slice, Slicing, Strategy, require,
};
use crate::problem::Instance;

const MAX_ITERATIONS: u64 = 1_000_000_000_000;
/// An iteration costs about this many ss1 orders.
const ORDERS_PER_ITERATION: f64 = 12.0;
/// A timed slice starts its searchers anew from the best, so they need a while.
const SHORTEST_SLICE_SECONDS: f64 = 0.5;
/// The part of the first slice that goes to finding a good tie order.
const SEEDING_SHARE: f64 = 0.03;
const SEEDING_WIDTHS: Range<u64> = 32..1024;
/// With a work budget, the searchers must not depend on the threads: a vector's worth for this many
/// iterations, up to `MAX_VECTORS`, and up to as many as do an iteration each in `LAP_SECONDS`.
const ITERATIONS_PER_VECTOR: u64 = 2000;
const MAX_VECTORS: u64 = 16;
const LAP_SECONDS: f64 = 1.0;

pub(crate) struct Ig<'a> {
    instance: &'a Instance,
    budget: Budget,
    seed: u64,
}

impl Strategy for Ig<'_> {
    fn plan(&self, slicing: Slicing, _: &Context<'_>) -> Result<Plan, SearchError> {
        match self.budget {
            Budget::Time(time) => plan_time(time, slicing, |_| {
                SHORTEST_SLICE_SECONDS.max(self.seconds_for(4 * MAX_LANES as u64).min(2.0))
            }),
            Budget::Work(work) => {
                let grain = (self.vectors_for(work) * MAX_LANES) as u64;
                Ok(Chain { work, seconds: self.seconds_for(work), grain }.plan(slicing))
            }
        }
    }

    fn run(&self, slice: &Slice, context: &Context<'_>) -> Result<Outcome, SearchError> {
        let range = range_of(slice, self.budget)?;
        let round =
            Round::new(self.instance, context, &range, matches!(self.budget, Budget::Time(_)));
        let threads = self.threads(context);
        let (vectors, iterations, total) = match self.budget {
            Budget::Time(_) => (threads, 0..u64::MAX, u64::MAX),
            Budget::Work(work) => (self.vectors_for(work), range.clone(), work),
        };
        let population = if iterations.start > 0 {
            let resumed = Population::resume(self.instance, vectors, total, context.checkpoint);
            resumed.ok_or(SearchError::NoCheckpoint)?
        } else {
            let mut random = Random::keyed(self.seed, [range.start]);
            if round.is_opening {
                self.open(&round, &mut random)?;
            }
            Population::new(self.instance, vectors, total, &round.best(), &mut random)
        };
        let population = self.evolve(&round, population, threads.min(vectors), &iterations);
        Ok(round.finish((iterations.end < total).then(|| population.checkpoint())))
    }

    fn check(&self, slice: &Slice, outcome: &Outcome) -> Result<(), Discrepancy> {
        let is_at_bound = outcome.require_best()?.makespan == self.instance.lower_bound();
        require(is_at_bound || !outcome.optimal, "it claims a proof, and the method gives none")?;
        check_outcome(slice, self.budget, outcome)
    }
}

/// Improves a timed round's best.
pub(crate) fn search_for(round: &Round<'_>, time: Duration, seed: u64) {
    let ig = Ig { instance: round.instance, budget: Budget::Time(time), seed };
    let (threads, mut random) = (ig.threads(round.context), Random::keyed(seed, []));
    let population = Population::new(round.instance, threads, u64::MAX, &round.best(), &mut random);
    ig.evolve(round, population, threads, &(0..u64::MAX));
}

impl<'a> Ig<'a> {
    pub(crate) fn new(
        instance: &'a Instance,
        budget: Budget,
        seed: u64,
    ) -> Result<Self, SearchError> {
        check_budget(budget, ("the number of iterations", MAX_ITERATIONS))?;
        Ok(Self { instance, budget, seed })
    }

    fn seconds_for(&self, iterations: u64) -> f64 {
        ORDERS_PER_ITERATION * iterations as f64 * kernel::seconds_per_order(self.instance)
    }

    fn threads(&self, context: &Context<'_>) -> usize {
        context.threads.min(context.memory / self.bytes_per_thread()).max(1)
    }

    fn vectors_for(&self, iterations: u64) -> usize {
        let affordable = (LAP_SECONDS / self.seconds_for(MAX_LANES as u64)) as u64;
        (iterations / ITERATIONS_PER_VECTOR).min(affordable).clamp(1, MAX_VECTORS) as usize
    }

    /// A kernel's cells and times in the widest vectors, and a vector's searchers twice over.
    fn bytes_per_thread(&self) -> usize {
        (self.instance.jobs() + 4) * (72 * (self.instance.machines() + 2) + 16 * MAX_LANES)
            + plant::setup_bytes(self.instance)
    }

    /// Finds a sequence to start from: NEH's or a better tie order's, or a narrow beam's where there
    /// is no time for those.
    fn open(&self, round: &Round<'_>, random: &mut Random) -> Result<(), SearchError> {
        if !self.instance.is_plain() {
            plant::open(round);
            return Ok(());
        }
        if !round.offer_neh() {
            let (shape, walk) = (Shape::of(self.instance), Walk::at(round.best()));
            Searcher::new(round, &shape, &walk, 1).construct(random);
        }
        let seconds = match self.budget {
            Budget::Time(_) => round.clock.seconds_left(),
            Budget::Work(work) => self.seconds_for(work),
        };
        let width = (SEEDING_SHARE * seconds / Guided::seconds_per_place(self.instance)) as u64;
        if width < SEEDING_WIDTHS.start || round.context.incumbent.is_some() || round.is_over() {
            return Ok(());
        }
        let guided = Guided::new(self.instance, width.min(SEEDING_WIDTHS.end), 1, self.seed)?;
        let threads = self.threads(round.context);
        let context =
            Context { threads, should_stop: &|| round.is_interrupted(), ..*round.context };
        if let Some(found) = guided.run(&guided.whole(), &context)?.best {
            round.offer_sequence(found.sequence);
        }
        Ok(())
    }

    /// Wider lanes start again, and retrace the steps of those that overflowed.
    fn evolve(
        &self,
        round: &Round<'_>,
        start: Population,
        threads: usize,
        iterations: &Range<u64>,
    ) -> Population {
        let should_stop = || round.is_interrupted();
        let lease = Lease::take(threads * self.bytes_per_thread(), round.context, should_stop);
        if lease.is_none() || round.is_over() {
            return start;
        }
        let context = Context { should_stop: &should_stop, ..*round.context };
        let mut population = start.clone();
        let ran = context.in_narrowest_lanes(self.instance, |lanes, _| {
            if self.instance.is_plain()
                && u128::from(start.longest(self.instance)) >> lanes.bits > 0
            {
                return Err(Interrupt::Overflow);
            }
            population.clone_from(&start);
            population.evolve(round, &mut Threads::new(threads, || Kernel::new(lanes)), iterations)
        });
        round.note_lanes(ran.lane_bits);
        population
    }
}
