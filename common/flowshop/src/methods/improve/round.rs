//! What ig and the beam share while they run one slice.

use std::time::{Duration, Instant};

use crate::methods::parts::random::Random;
use crate::methods::{Context, Outcome, Solution, TieBreak, neh};
use crate::problem::{Instance, JobId};
use crate::ties::TieSpace;

/// One slice's clock, and the best sequence that it knows.
pub(super) struct Round<'a> {
    pub(super) instance: &'a Instance,
    pub(super) context: &'a Context<'a>,
    pub(super) started: Instant,
    pub(super) time: Option<Duration>,
    pub(super) random: Random,
    pub(super) best: Solution,
    pub(super) lower_bound: u64,
    pub(super) outcome: Outcome,
    share_of_work: f64,
}

impl<'a> Round<'a> {
    pub(super) fn new(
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
            share_of_work: 0.0,
        };
        if let Some(incumbent) =
            context.incumbent.filter(|incumbent| incumbent.verify(instance).is_ok())
        {
            round.offer(incumbent.sequence.clone());
        }
        round
    }

    /// Runs past the time limit if it must, so that no result is worse than NEH's.
    pub(super) fn offer_neh(&mut self) {
        let space = TieSpace::new(self.instance);
        if let Some(sequence) =
            neh::sequence(self.instance, space.first_order(), TieBreak::First, self.context)
        {
            self.outcome.neh_makespan = Some(self.instance.partial_makespan(&sequence));
            self.offer(sequence);
        }
    }

    pub(super) fn offer(&mut self, sequence: Vec<JobId>) {
        let solution = Solution::new(self.instance, sequence);
        if solution.makespan < self.best.makespan {
            self.best = solution;
        }
        self.report();
    }

    pub(super) fn set_share_of_work(&mut self, share: f64) {
        self.share_of_work = self.share_of_work.max(share);
        self.report();
    }

    /// Tells the caller how far the round is: by the clock if it has a time, or else by its work.
    fn report(&self) {
        let by_clock = self.time.map(|time| self.started.elapsed().div_duration_f64(time));
        let share = by_clock.unwrap_or(self.share_of_work).min(1.0);
        (self.context.on_progress)(share, Some(self.best.makespan));
    }

    /// The seconds until this share of the time has passed.
    pub(super) fn seconds_until(&self, share: f64) -> f64 {
        self.time.map_or(f64::INFINITY, |time| {
            share * time.as_secs_f64() - self.started.elapsed().as_secs_f64()
        })
    }

    pub(super) fn is_optimal(&self) -> bool {
        self.best.makespan <= self.lower_bound
    }

    pub(super) fn is_over(&self) -> bool {
        (self.context.should_stop)() || self.is_optimal() || self.seconds_until(1.0) <= 0.0
    }

    pub(super) fn finish(self) -> Outcome {
        let optimal = self.is_optimal();
        Outcome {
            partial: !optimal && (self.context.should_stop)(),
            optimal,
            best: Some(self.best),
            ..self.outcome
        }
    }
}
