//! What ig, beam, auto and prove share while they run one slice: the clock, and the best sequence so far.

mod budget;
mod checkpoint;
mod clock;
mod memory;

use std::ops::Range;
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

pub(crate) use self::budget::{
    Chain, check_budget, check_outcome, check_time, plan_time, range_of,
};
pub(crate) use self::checkpoint::{Reader, Writer};
pub(crate) use self::clock::Clock;
pub(crate) use self::memory::Lease;
use crate::methods::{Context, Outcome, Solution, TieBreak, neh};
use crate::problem::{Instance, JobId};
use crate::ties::TieSpace;

/// How long a first sequence may take beyond a time limit.
const GRACE_SECONDS: f64 = 0.5;
/// A first sequence is affordable in these seconds, or in this share of the time that is left.
const OPENING_SECONDS: f64 = 0.25;
const OPENING_SHARE: f64 = 0.25;

pub(crate) struct Round<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) context: &'a Context<'a>,
    pub(crate) clock: Clock,
    /// Whether the slice starts its search, or knows no sequence yet.
    pub(crate) is_opening: bool,
    findings: Mutex<Findings>,
}

struct Findings {
    best: Solution,
    lower_bound: u64,
    share_of_work: f64,
    outcome: Outcome,
}

impl<'a> Round<'a> {
    /// For a slice with this range: of milliseconds if it is timed, or else of work.
    pub(crate) fn new(
        instance: &'a Instance,
        context: &'a Context<'a>,
        range: &Range<u64>,
        is_timed: bool,
    ) -> Self {
        let time = is_timed.then(|| Duration::from_millis(range.end - range.start));
        let incumbent = context.incumbent.filter(|incumbent| incumbent.verify(instance).is_ok());
        let findings = Findings {
            best: Solution::as_given(instance),
            lower_bound: instance.lower_bound(),
            share_of_work: 0.0,
            outcome: Outcome::default(),
        };
        let round = Self {
            instance,
            context,
            clock: Clock::start(time, context),
            is_opening: range.start == 0 || incumbent.is_none(),
            findings: Mutex::new(findings),
        };
        if let Some(incumbent) = incumbent {
            round.offer(Solution { order_index: None, ..incumbent.clone() });
        }
        round
    }

    fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().expect("no thread panicked")
    }

    /// Whether there is time for a first sequence that takes so long to build.
    pub(crate) fn affords_opening(&self, seconds: f64) -> bool {
        seconds <= OPENING_SECONDS.max(OPENING_SHARE * self.clock.seconds_left())
    }

    /// Runs NEH, so that no result is worse than its, unless the time is far too short for that.
    /// Returns whether it did.
    pub(crate) fn offer_neh(&self) -> bool {
        if !self.affords_opening(neh::seconds(self.instance)) {
            return false;
        }
        let should_stop = || self.is_past_grace();
        let context = Context { should_stop: &should_stop, ..*self.context };
        let space = TieSpace::new(self.instance);
        let Some(sequence) =
            neh::sequence(self.instance, space.first_order(), TieBreak::First, &context)
        else {
            return false;
        };
        let makespan = self.offer_sequence(sequence);
        self.findings().outcome.neh_makespan = Some(makespan);
        true
    }

    /// Returns the sequence's makespan.
    pub(crate) fn offer_sequence(&self, sequence: Vec<JobId>) -> u64 {
        let solution = Solution::new(self.instance, sequence);
        let makespan = solution.makespan;
        self.offer(solution);
        makespan
    }

    /// The first to reach a makespan stays, so the best does not depend on where a chain is cut.
    pub(crate) fn offer(&self, solution: Solution) {
        let mut findings = self.findings();
        if solution.makespan < findings.best.makespan {
            findings.best = solution;
        }
        self.report(findings.share_of_work, Some(findings.best.makespan));
    }

    pub(crate) fn best(&self) -> Solution {
        self.findings().best.clone()
    }

    pub(crate) fn makespan(&self) -> u64 {
        self.findings().best.makespan
    }

    pub(crate) fn lower_bound(&self) -> u64 {
        self.findings().lower_bound
    }

    /// Lets `work` have a round of its own for some of this one's time, and takes in its findings.
    pub(crate) fn lend(&self, time: Duration, work: impl FnOnce(&Round<'_>)) {
        let best = self.best();
        let context = Context {
            incumbent: Some(&best),
            checkpoint: None,
            should_stop: &|| self.is_past_grace(),
            on_progress: &|_, least| self.report(self.findings().share_of_work, least),
            ..*self.context
        };
        let part = Round::new(self.instance, &context, &(0..time.as_millis() as u64), true);
        part.prove(self.lower_bound());
        work(&part);
        let Findings { best, lower_bound, outcome, .. } =
            part.findings.into_inner().expect("no thread panicked");
        self.findings().outcome.merge(outcome);
        self.offer(best);
        self.prove(lower_bound);
    }

    /// Notes a proof that no makespan is below this one.
    pub(crate) fn prove(&self, bound: u64) {
        let mut findings = self.findings();
        findings.lower_bound = findings.lower_bound.max(bound);
    }

    pub(crate) fn note_lanes(&self, bits: Option<u32>) {
        let outcome = &mut self.findings().outcome;
        outcome.lane_bits = outcome.lane_bits.max(bits);
    }

    pub(crate) fn set_share_of_work(&self, share: f64) {
        let mut findings = self.findings();
        findings.share_of_work = findings.share_of_work.max(share);
        self.report(findings.share_of_work, Some(findings.best.makespan));
    }

    /// Tells the caller how far the slice is: by the clock if it has a time, or else by its work.
    fn report(&self, share_of_work: f64, least: Option<u64>) {
        (self.context.on_progress)(self.clock.share().unwrap_or(share_of_work).min(1.0), least);
    }

    pub(crate) fn is_optimal(&self) -> bool {
        let findings = self.findings();
        findings.best.makespan <= findings.lower_bound
    }

    /// Whether the caller or the clock says stop. It is cheap enough to ask at every step.
    pub(crate) fn is_interrupted(&self) -> bool {
        (self.context.should_stop)() || self.clock.is_overdue_by(0.0)
    }

    pub(crate) fn is_past_grace(&self) -> bool {
        (self.context.should_stop)() || self.clock.is_overdue_by(GRACE_SECONDS)
    }

    pub(crate) fn is_over(&self) -> bool {
        self.is_interrupted() || self.is_optimal()
    }

    pub(crate) fn finish(self, checkpoint: Option<Vec<u8>>) -> Outcome {
        let optimal = self.is_optimal();
        let partial = !optimal && (self.context.should_stop)();
        let Findings { best, outcome, .. } =
            self.findings.into_inner().expect("no thread panicked");
        Outcome {
            partial,
            optimal,
            best: Some(best),
            checkpoint: checkpoint.filter(|_| !optimal && !partial),
            ..outcome
        }
    }
}
