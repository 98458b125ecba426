//! `beam`: the stretch search, for a time or up to a width.
//!
//! A width is a ladder of widths 1, 2, 4 and so on, with the same few beams on each rung. A wider
//! ladder starts with all the powers of two of a narrower one, so it seldom ends worse.

use std::ops::Range;

use crate::methods::parts::random::Random;
use crate::methods::parts::round::{
    Chain, Round, check_budget, check_outcome, plan_time, range_of,
};
use crate::methods::parts::stretch::{self, Move, Schedule, Searcher, Shape, Walk};
use crate::methods::{
    Budget, Context, Discrepancy, Outcome, Plan, SearchError, Slice, Slicing, Strategy,
};
use crate::problem::Instance;

const MAX_WIDTH: u64 = 100_000_000;
/// The beams of a rung: a proof, one over the whole sequence, and then stretches.
const BEAMS_PER_SET: u64 = 26;
/// A rung whose beams would take longer than this has more of them instead, so that slices stay short.
const LONGEST_BEAM_SECONDS: f64 = 3.0;
/// Less would be mostly messages and commits.
const SHORTEST_SLICE_SECONDS: f64 = 0.05;

pub(crate) struct Beam<'a> {
    instance: &'a Instance,
    shape: Shape,
    budget: Budget,
    seed: u64,
}

/// Beams of one width.
#[derive(Clone, Copy)]
struct Set {
    width: u64,
    /// The sum of the widths of the sets before.
    below: u64,
}

impl<'a> Beam<'a> {
    pub(crate) fn new(
        instance: &'a Instance,
        budget: Budget,
        seed: u64,
    ) -> Result<Self, SearchError> {
        check_budget(budget, ("the width", MAX_WIDTH))?;
        Ok(Self { instance, shape: Shape::of(instance), budget, seed })
    }

    /// It depends on the instance alone, as the result must.
    fn widest(&self, length: usize) -> u64 {
        let affordable = LONGEST_BEAM_SECONDS / self.shape.seconds_per_place(length);
        (affordable as u64).clamp(1, self.shape.widest(length, usize::MAX) as u64)
    }

    fn ladder(&self, top: u64) -> impl Iterator<Item = Set> + use<> {
        let widest = self.widest(self.shape.span());
        let rungs =
            std::iter::successors(Some(1), move |&width| (width < top).then(|| top.min(2 * width)));
        let widths = rungs.flat_map(move |width| {
            std::iter::repeat_n(width.min(widest), width.div_ceil(widest) as usize)
        });
        widths
            .scan(0, |sum, width| Some(Set { width, below: std::mem::replace(sum, *sum + width) }))
    }

    /// The sum of the widths of a ladder's sets.
    fn height(&self, top: u64) -> u64 {
        self.ladder(top).map(|set| set.width).sum()
    }

    /// Runs the beams that start in this part of a ladder, whose whole cost counts as `top`.
    fn climb(
        &self,
        top: u64,
        part: &Range<u64>,
        context: &Context<'_>,
    ) -> Result<Outcome, SearchError> {
        let (shape, round) = (&self.shape, Round::new(self.instance, context, part, false));
        let needed = [shape.jobs, shape.span()]
            .map(|length| shape.bytes(length, top.min(self.widest(length)) as usize));
        context.check_memory(needed[0].max(needed[1]))?;
        let walk = if part.start == 0 {
            round.offer_neh();
            Walk::at(round.best())
        } else {
            Walk::resume(&round).ok_or(SearchError::NoCheckpoint)?
        };
        let mut searcher = Searcher::new(&round, shape, &walk, context.threads);
        let whole_cost = u128::from(self.height(top) * BEAMS_PER_SET);
        let [first, last] = [part.start, part.end]
            .map(|edge| (u128::from(edge) * whole_cost / u128::from(top)) as u64);
        let beams = self.ladder(top).flat_map(|set| {
            (0..BEAMS_PER_SET).map(move |number| {
                (set.below * BEAMS_PER_SET + number * set.width, set.width, number)
            })
        });
        for (cost_before, width, number) in
            beams.skip_while(|beam| beam.0 < first).take_while(|beam| beam.0 < last)
        {
            if round.is_over() {
                break;
            }
            let mut random = Random::keyed(self.seed, [cost_before]);
            let chosen = match number {
                _ if cost_before == 0 => Move::Construct { stretch: 0..shape.jobs },
                0 if searcher.is_near_bound() => Move::Proof,
                0 | 1 => Move::Whole,
                _ => Move::stretch(shape, 1.0 - number as f64 / BEAMS_PER_SET as f64, &mut random),
            };
            let width = width.min(self.widest(chosen.positions(shape).len()));
            searcher.make(&chosen, width as usize, &mut random);
            round.set_share_of_work((cost_before + width - first) as f64 / (last - first) as f64);
        }
        drop(searcher);
        Ok(round.finish((part.end < top).then(|| walk.checkpoint())))
    }
}

impl Strategy for Beam<'_> {
    fn plan(&self, slicing: Slicing, _: &Context<'_>) -> Result<Plan, SearchError> {
        match self.budget {
            Budget::Time(time) => {
                let schedule = Schedule::new(&self.shape, time.as_secs_f64());
                plan_time(time, slicing, |share| {
                    SHORTEST_SLICE_SECONDS.max(schedule.beam_seconds(share))
                })
            }
            Budget::Work(top) => {
                let shape = &self.shape;
                let stretches =
                    (BEAMS_PER_SET - 2) as f64 * shape.seconds_per_place(shape.span().div_ceil(2));
                let seconds = self.height(top) as f64
                    * (stretches + 2.0 * shape.seconds_per_place(shape.jobs));
                Ok(Chain { work: top, seconds, grain: 1 }.plan(slicing))
            }
        }
    }

    fn run(&self, slice: &Slice, context: &Context<'_>) -> Result<Outcome, SearchError> {
        let range = range_of(slice, self.budget)?;
        match self.budget {
            Budget::Time(time) => {
                let round = Round::new(self.instance, context, &range, true);
                let walk = stretch::search_for(&round, time, &range, self.seed);
                Ok(round.finish(Some(walk.checkpoint())))
            }
            Budget::Work(top) => self.climb(top, &range, context),
        }
    }

    fn check(&self, slice: &Slice, outcome: &Outcome) -> Result<(), Discrepancy> {
        check_outcome(slice, self.budget, outcome)
    }

    fn join(&self, outcome: &mut Outcome, latest: &Context<'_>) {
        if let Budget::Time(_) = self.budget {
            stretch::join_outcome(self.instance, outcome, latest);
        }
    }
}
