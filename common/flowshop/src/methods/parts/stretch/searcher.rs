//! Chooses a beam's stretch and guide, runs it, and passes on what it finds.

use std::ops::Range;

use super::guide::{Character, Guide};
use super::pass::{Lead, Pass};
use super::{Shape, Walk};
use crate::kernel::expansion::Shortlist;
use crate::kernel::{LaneWidth, Threads, lane_widths};
use crate::methods::Solution;
use crate::methods::parts::random::Random;
use crate::methods::parts::round::{Lease, Round};

/// A stretch's length, as a share of the sequence.
const LENGTHS: Range<f64> = 0.15..0.85;
/// A short sequence does better with shorter ones: the longest share, up to so many jobs.
const SHORT_LENGTHS: (f64, usize) = (0.58, 75);
/// So few jobs are always worth a try at a proof, and their stretches are not made shorter still.
const FEW_JOBS: usize = 20;
/// The most by which a beam may lose and still be followed, in mean times.
const TOLERANCE: f64 = 0.2;
/// Within this many mean times of the lower bound, a few machines decide the makespan.
const NEAR_BOUND: f64 = 10.0;
/// Near the bound and far from it: the share of balanced guides, and of the beams at an end
/// that the bound leads at first.
const NEAR_MIX: [f64; 2] = [0.15, 0.6];
const FAR_MIX: [f64; 2] = [0.6, 0.0];

/// What a beam is for.
pub(crate) enum Move {
    /// A first arrangement of a stretch, which may take a little longer than the time allows.
    Construct { stretch: Range<usize> },
    /// A better sequence, from nothing.
    Whole,
    /// A sequence that closes at least this share of the gap to the lower bound. So tight a limit
    /// leaves few ways to start and to end, and the beam finds them or soon dies out.
    Leap { share: f64 },
    /// Another arrangement of a stretch. With a `heat` of 1 it may be worse by the full tolerance.
    Stretch { stretch: Range<usize>, heat: f64 },
    /// A search of all sequences, if the width is enough for that.
    Proof,
}

impl Move {
    pub(crate) fn stretch(shape: &Shape, heat: f64, random: &mut Random) -> Self {
        let longest = if shape.jobs <= SHORT_LENGTHS.1 { SHORT_LENGTHS.0 } else { LENGTHS.end };
        let share = LENGTHS.start + (longest - LENGTHS.start) * random.fraction();
        let span = shape.span().max(FEW_JOBS);
        let length = ((share * span as f64) as usize).min(shape.jobs);
        let last_start = shape.jobs - length;
        let start = match random.fraction()
            < shape.tactics.touching * shape.span() as f64 / shape.jobs as f64
        {
            true => random.below(2) * last_start,
            false => random.below(last_start + 1),
        };
        Self::Stretch { stretch: start..start + length, heat }
    }

    pub(crate) fn positions(&self, shape: &Shape) -> Range<usize> {
        match self {
            Self::Construct { stretch } | Self::Stretch { stretch, .. } => stretch.clone(),
            _ => 0..shape.jobs,
        }
    }
}

pub(crate) struct Searcher<'a> {
    round: &'a Round<'a>,
    shape: &'a Shape,
    walk: &'a Walk,
    threads: Threads<Shortlist>,
}

impl<'a> Searcher<'a> {
    /// Each of its beams runs on this many threads.
    pub(crate) fn new(
        round: &'a Round<'a>,
        shape: &'a Shape,
        walk: &'a Walk,
        threads: usize,
    ) -> Self {
        Self { round, shape, walk, threads: Threads::new(threads, Shortlist::default) }
    }

    /// Whether the walk is where a proof, or a guide that follows the bound, stands a chance.
    pub(crate) fn is_near_bound(&self) -> bool {
        let gap = self.walk.makespan() - self.shape.lower_bound;
        self.shape.jobs <= FEW_JOBS || (gap as f64) < NEAR_BOUND * self.shape.mean_time
    }

    /// Builds a first sequence with beams of width 1: in as few pieces as there is time for.
    pub(crate) fn construct(&mut self, random: &mut Random) {
        let Self { round, shape, .. } = *self;
        let affords = |length: usize| {
            round.affords_opening(
                shape.jobs.div_ceil(length) as f64 * shape.seconds_per_place(length),
            )
        };
        let mut length = shape.jobs;
        while length > shape.span() && !affords(length) {
            length = length.div_ceil(2);
        }
        for start in (0..shape.jobs)
            .step_by(length)
            .take_while(|_| !round.is_optimal() && !round.is_past_grace())
        {
            self.make(
                &Move::Construct { stretch: start..shape.jobs.min(start + length) },
                1,
                random,
            );
        }
    }

    /// Returns whether the beam came to a sequence.
    pub(crate) fn make(&mut self, chosen: &Move, width: usize, random: &mut Random) -> bool {
        let Self { round, shape, .. } = *self;
        let should_stop = || match chosen {
            Move::Construct { .. } => round.is_past_grace(),
            _ => round.is_interrupted(),
        };
        let bytes = shape.bytes(chosen.positions(shape).len(), width);
        let Some(_lease) = Lease::take(bytes, round.context, should_stop) else { return false };

        let position = self.walk.position();
        let parent = &position.solution;
        let pass = self.prepare(chosen, width, parent.makespan, random);
        let mut widths = lane_widths(pass.limit.max(parent.makespan) + shape.longest_job);
        let bits = widths.find(|&bits| bits >= round.context.least_lane_bits).unwrap_or(64);
        let (instance, instruction_set) = (round.instance, round.context.instruction_set);
        let lanes = LaneWidth { instance, instruction_set, bits, should_stop: &should_stop };
        let passed = pass.run(lanes, &parent.sequence, &mut self.threads);
        round.note_lanes(Some(bits));

        let found = passed.sequence.map(|sequence| Solution::new(instance, sequence));
        let found = found.filter(|found| found.makespan < pass.limit);
        let least = found.as_ref().map_or(pass.limit, |found| found.makespan);
        let has_found = found.is_some();
        if let Some(found) = found {
            self.walk.step(round, &position, found);
        }
        if passed.saw_all && pass.stretch.len() == shape.jobs {
            round.prove(least);
        }
        has_found
    }

    fn prepare(&self, chosen: &Move, width: usize, makespan: u64, random: &mut Random) -> Pass {
        let (shape, stretch) = (self.shape, chosen.positions(self.shape));
        let [balanced, bound_first] = if self.is_near_bound() { NEAR_MIX } else { FAR_MIX };
        let character =
            if random.fraction() < balanced { Character::BALANCED } else { Character::BOTTLENECK };
        let touches_an_end = stretch.start == 0 || stretch.end == shape.jobs;
        let lead = match chosen {
            Move::Proof => Lead::Proof,
            Move::Construct { .. } => Lead::Idle,
            Move::Leap { .. } => Lead::BoundAtFirst,
            _ if touches_an_end && random.fraction() < bound_first => Lead::BoundAtFirst,
            _ => Lead::Idle,
        };
        let (limit, aim) = match chosen {
            Move::Construct { .. } => (makespan, shape.lower_bound.midpoint(makespan)),
            Move::Stretch { heat, .. } if lead == Lead::Idle => {
                (makespan + 1 + (heat * TOLERANCE * shape.mean_time) as u64, makespan)
            }
            Move::Leap { share } => {
                let limit = makespan - (share * (makespan - shape.lower_bound) as f64) as u64;
                (limit, limit)
            }
            _ => (makespan, makespan),
        };
        Pass { stretch, width, limit, guide: Guide::draw(character, aim, shape, random), lead }
    }
}
