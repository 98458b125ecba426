//! A worker's turn at a slice of a proof.
//!
//! While no tree is open, an instance has one slice, and a turn is a stage of the [`Prover`] that may
//! end in choosing a tree. After that, a turn walks the start of its slice and cuts up the rest.

use std::time::Duration;

use num_bigint::BigUint;

use super::handover::MOST_PIECES;
use super::{Handover, Leg, Piece, Prove, Prover, round};
use crate::kernel::branching::{Path, Span};
use crate::methods::parts::proof::{Goal, Survey, Tree};
use crate::methods::parts::round::Round;
use crate::methods::{Context, Outcome, SearchError, Slice, Solution};

/// A turn that chooses a tree searches as long as all turns before it, within these seconds.
const SEARCH_SECONDS: (f64, f64) = (0.02, 8.0);
/// The best makespan's tree is opened if each thread's part should take this many times the search so far,
const REACH: f64 = 64.0;
/// or else after so long a search, which is at most this share of a time limit.
const LONGEST_SEARCH: (f64, f64) = (30.0, 0.1);
/// A rung takes up to this many times the seconds so far, and half of those that are left.
const RUNG_GROWTH: f64 = 3.0;
/// Before a first tree of this many times the search so far, a small one puts some bound on record.
const RISKY: f64 = 16.0;
/// What a turn spends on estimating the rest.
const SURVEY_SHARE: f64 = 0.01;
const NARROWEST_SURVEY: usize = 16;

/// How a proof stands when a turn starts.
#[derive(Clone, Debug)]
pub struct Brief {
    /// That of the open tree.
    pub pivot: Option<u64>,
    /// That of the last tree that could not end in time.
    pub abandoned: Option<u64>,
    /// The highest that is on record.
    pub lower_bound: u64,
    /// How long to walk.
    pub seconds: f64,
    /// Whether to search for that long instead.
    pub is_for_search: bool,
    /// How many slices the rest may become.
    pub pieces: usize,
    /// Of all workers.
    pub threads: usize,
    /// The core time of the turns so far.
    pub seconds_spent: f64,
    /// A leg from the slice's start, which is to be walked again.
    pub repeat: Option<Leg>,
}

impl Prove<'_> {
    /// A walk ends early once `is_outdated` says that a better makespan is known.
    pub(crate) fn take_turn(
        &self,
        slice: &Slice,
        brief: &Brief,
        is_outdated: &dyn Fn() -> bool,
        context: &Context<'_>,
    ) -> Result<(Outcome, Handover), SearchError> {
        let span = self.span(slice)?;
        if let Some(leg) = &brief.repeat {
            let agrees = self.repeat(&slice.start, leg, context)?;
            let outcome = Outcome { partial: (context.should_stop)(), ..Outcome::default() };
            return Ok((outcome, Handover::Repeated { agrees }));
        }
        // The limit is only there to make the clock count core time.
        let round = round(self.instance, context, Some(Duration::from_secs(u32::MAX.into())));
        round.prove(brief.lower_bound);
        let seed = self.seed.wrapping_add(
            slice.start.iter_u64_digits().fold(brief.seconds_spent.to_bits(), u64::wrapping_add),
        );
        let mut turn = Turn { prover: Prover::new(&round, seed), round: &round, span, brief, seed };
        let mut found = None;
        let handover = match brief.pivot {
            None => turn.open(self.time.map(|time| time.as_secs_f64())),
            Some(_) if brief.is_for_search => {
                turn.prover.search(brief.seconds);
                Handover::Searched { seconds: None }
            }
            Some(pivot) => turn.walk(pivot, is_outdated, &mut found),
        };
        drop(turn);
        let outcome = match handover {
            Handover::Walked { .. } => Outcome { best: found, ..Outcome::default() },
            _ => round.finish(None),
        };
        Ok((Outcome { optimal: false, partial: (context.should_stop)(), ..outcome }, handover))
    }

    /// Whether a leg ends as it says. This takes no more nodes than it claims.
    pub(crate) fn repeat(
        &self,
        start: &BigUint,
        leg: &Leg,
        context: &Context<'_>,
    ) -> Result<bool, SearchError> {
        let span = self.span(&Slice::new(start.clone(), leg.end.clone()))?;
        let (tree, goal) = (Tree::new(self.instance), Goal { pivot: leg.pivot, below: leg.below });
        if goal.below > goal.pivot || goal.pivot > self.instance.rows().flatten().sum() {
            return Err(SearchError::ForeignSlice);
        }
        let walked = tree.walk(goal, &span, context, |nodes, _| nodes <= leg.nodes);
        Ok((walked.end, walked.nodes, walked.found.map(|found| found.makespan))
            == (span.end, leg.nodes, leg.found))
    }
}

struct Turn<'a> {
    prover: Prover<'a>,
    round: &'a Round<'a>,
    span: Span,
    brief: &'a Brief,
    seed: u64,
}

impl Turn<'_> {
    fn open(&mut self, allowed: Option<f64>) -> Handover {
        let (round, allowed) = (self.round, allowed.unwrap_or(f64::INFINITY));
        let spent = || self.brief.seconds_spent + round.clock.seconds_used();
        let left = || (allowed - spent()).max(1e-3);
        let stage = (spent() / 2.0)
            .clamp(SEARCH_SECONDS.0, SEARCH_SECONDS.1)
            .max(self.prover.first_stage_seconds());
        self.prover.search(stage.min(left() / 2.0));
        self.prover.try_to_finish(stage.min(left()), 0.0);
        // What these prove is not on record, but a tight limit is also a good way to find a sequence.
        self.prover.climb(stage.min(left()) / 4.0);

        let effort = stage.min(left()) / 8.0;
        let cut = |pivot| {
            self.cut(Goal::below(pivot), &self.span, effort, 1.0 / self.prover.nodes_in(1.0))
        };
        let pieces = cut(round.makespan());
        let seconds = pieces.iter().map(|piece| piece.seconds).sum::<f64>();
        let has_searched_enough = spent() >= LONGEST_SEARCH.0.min(LONGEST_SEARCH.1 * allowed);
        let is_near = seconds <= REACH * spent() * self.brief.threads.max(1) as f64;
        let on_record = self.brief.lower_bound;
        // The survey has misled once, so a good part of the way down from there.
        let ceiling = self
            .brief
            .abandoned
            .map_or(u64::MAX, |pivot| pivot - pivot.saturating_sub(on_record).div_ceil(4));
        let is_chosen = round.makespan() <= ceiling
            && seconds <= left() / 2.0
            && (is_near || has_searched_enough);
        let is_risky =
            has_searched_enough || is_chosen && allowed.is_finite() && seconds > RISKY * spent();
        let proved = || Some(round.lower_bound()).filter(|&bound| bound > on_record);
        let pivot = match proved() {
            _ if round.is_optimal() => Some(round.makespan()),
            Some(bound) if is_risky && on_record <= round.instance.lower_bound() => Some(bound),
            _ if is_chosen => Some(round.makespan()),
            _ if has_searched_enough => {
                let rung =
                    self.prover.highest_rung((RUNG_GROWTH * spent()).min(left() / 2.0), ceiling);
                rung.map(|rung| rung.pivot).or(proved())
            }
            _ => None,
        };
        match pivot {
            Some(pivot) if pivot == round.makespan() => Handover::Opened { pivot, pieces },
            Some(pivot) => Handover::Opened { pivot, pieces: cut(pivot) },
            None => Handover::Searched { seconds: Some(seconds) },
        }
    }

    fn walk(
        &self,
        pivot: u64,
        is_outdated: &dyn Fn() -> bool,
        best: &mut Option<Solution>,
    ) -> Handover {
        let Self { round, span, brief, prover: Prover { tree, .. }, .. } = self;
        // Only a makespan that is on record may prune.
        let below = round.context.incumbent.map_or(pivot, |known| known.makespan.min(pivot));
        let goal = Goal { pivot, below };
        let goes_on = |_, has_found: bool| {
            !has_found && !is_outdated() && round.clock.seconds_used() < brief.seconds
        };
        let walked = tree.walk(goal, span, round.context, goes_on);
        let (seconds, found) =
            (round.clock.seconds_used(), walked.found.as_ref().map(|found| found.makespan));
        *best = walked.found;
        let end = walked.end.index(tree.instance.jobs());
        let leg = Leg { pivot, below, found, end, nodes: walked.nodes };
        let rest = Span { start: walked.end, end: span.end.clone() };
        let pace = tree.pace(walked.nodes, seconds);
        let pieces = match rest.start < rest.end {
            true => {
                self.cut(Goal { pivot, below: leg.bound() }, &rest, SURVEY_SHARE * seconds, pace)
            }
            false => Vec::new(),
        };
        Handover::Walked { leg, pieces }
    }

    /// Into pieces of no less than half a turn, by a survey of about these seconds.
    fn cut(&self, goal: Goal, span: &Span, effort: f64, seconds_per_node: f64) -> Vec<Piece> {
        let (tree, clock) = (&self.prover.tree, &self.round.clock);
        let deadline = clock.seconds_used() + (8.0 * effort).max(self.brief.seconds / 2.0);
        let survey = Survey {
            width: Survey::width_for(tree, effort).max(NARROWEST_SURVEY),
            most_nodes: Survey::ENDLESS_NODES,
            seed: self.seed,
            should_stop: &|| self.round.is_interrupted() || clock.seconds_used() > deadline,
        };
        let sample = survey.run(tree, goal, span);
        let worthwhile = (2.0 * seconds_per_node * sample.nodes() / self.brief.seconds) as usize;
        let piece = |(start, nodes): (Path, f64)| Piece {
            start: start.index(tree.instance.jobs()),
            seconds: seconds_per_node * nodes.min(Survey::ENDLESS_NODES),
        };
        sample
            .pieces(span, worthwhile.min(self.brief.pieces).min(MOST_PIECES))
            .into_iter()
            .map(piece)
            .collect()
    }
}
