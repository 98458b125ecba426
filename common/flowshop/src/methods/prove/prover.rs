//! How a proof spends its time: in stages, each twice as long as the one before.
//!
//! A tree explodes unless the best makespan is near the optimum, so a stage searches first. It then
//! walks the tree of that makespan if a survey says that this is within reach. Otherwise it walks
//! that of a lower one, a *rung*, which raises the lower bound.

use std::time::Duration;

use crate::methods::parts::proof::{Attempt, Goal, Survey, Tree};
use crate::methods::parts::round::Round;
use crate::methods::parts::stretch;
use crate::methods::{ig, neh};

const SHORTEST_STAGE_SECONDS: f64 = 1e-3;
/// A proof is within reach if it takes this many times a stage's search. That doubles with each
/// stage that finds nothing better.
const REACH: (f64, f64) = (32.0, 256.0);
/// But a narrow survey is trusted less: at most this much reach for each node of its width.
const REACH_PER_WIDTH: f64 = 0.25;
/// A walk is given up at this many times its estimate.
const OVERRUN: f64 = 3.0;
/// Under a better makespan, a walk starts again unless it has done this share of the new tree.
const WORTH_KEEPING: f64 = 0.1;
/// A stage's rung takes this share of its search, and is not worth its surveys in less than these seconds.
const RUNG_SHARE: f64 = 0.5;
const SHORTEST_RUNG_SECONDS: f64 = 0.015;
/// With a time limit, the bound is the result. The stage that searches for this share of the time
/// left is the last, and its rung takes the next share.
const LAST_STAGE: f64 = 0.06;
const LAST_RUNG: f64 = 0.7;
/// On so few jobs, every other stage searches by ig, which finds what beams keep missing.
const MOST_JOBS_FOR_IG: usize = 60;
const BISECTIONS: usize = 10;
/// A narrower survey says less than a short walk.
const NARROWEST_SURVEY: usize = 8;
/// How often a long walk tells of its progress.
const LAP_SECONDS: f64 = 0.5;

pub(crate) struct Prover<'a> {
    round: &'a Round<'a>,
    pub(super) tree: Tree<'a>,
    seed: u64,
    /// Of the proof itself.
    attempt: Attempt,
    reach: f64,
}

impl<'a> Prover<'a> {
    pub(crate) fn new(round: &'a Round<'a>, seed: u64) -> Self {
        let tree = Tree::new(round.instance);
        round.prove(tree.bound);
        Self { round, attempt: Attempt::new(&tree, round.makespan()), tree, seed, reach: REACH.0 }
    }

    /// Enough for NEH and a first beam.
    pub(super) fn first_stage_seconds(&self) -> f64 {
        SHORTEST_STAGE_SECONDS.max(4.0 * neh::seconds(self.round.instance))
    }

    fn stages(&self) -> impl Iterator<Item = f64> + use<> {
        std::iter::successors(Some(self.first_stage_seconds()), |seconds| Some(2.0 * seconds))
    }

    /// Until the proof, or the end of the round.
    pub(super) fn prove(&mut self) {
        let round = self.round;
        let left = || round.clock.seconds_left();
        let mut is_misled = false;
        for stage in self.stages() {
            self.search(if 3.0 * stage < left() { stage } else { left() / 2.0 });
            self.try_to_finish(stage, left());
            let is_last = stage > LAST_STAGE * left() && !is_misled;
            let seconds = if is_last { LAST_RUNG * left() } else { RUNG_SHARE * stage };
            if is_last || seconds >= SHORTEST_RUNG_SECONDS {
                is_misled = !self.climb(seconds);
            }
            if round.is_over() {
                return;
            }
        }
    }

    /// Searches in stages for about so long, and proves the best if that takes at most half the time left.
    pub(crate) fn prove_if_near(&mut self, seconds: f64) {
        let round = self.round;
        for stage in self.stages().take_while(|stage| 2.0 * stage <= seconds && !round.is_over()) {
            self.search(stage);
            self.try_to_finish(stage, round.clock.seconds_left() / 2.0);
        }
    }

    pub(super) fn search(&mut self, seconds: f64) {
        let (round, before) = (self.round, self.round.makespan());
        if round.is_optimal() || round.is_past_grace() {
            return;
        }
        let milliseconds = (1e3 * seconds).ceil().max(1.0) as u64;
        let time = Duration::from_millis(milliseconds);
        self.seed = self.seed.wrapping_add(1);
        let by_ig = self.seed.is_multiple_of(2) && round.instance.jobs() <= MOST_JOBS_FOR_IG;
        round.lend(time, |part| match by_ig {
            true => ig::search_for(part, time, self.seed),
            false => drop(stretch::search_for(part, time, &(0..milliseconds), self.seed)),
        });
        self.reach =
            if round.makespan() < before { REACH.0 } else { REACH.1.min(2.0 * self.reach) };
    }

    /// Walks the tree of the best makespan: briefly, and on if the rest should take at most `longest`.
    pub(super) fn try_to_finish(&mut self, stage: f64, longest: f64) {
        let round = self.round;
        let trusted = REACH_PER_WIDTH * Survey::width_for(&self.tree, stage / 4.0) as f64;
        let reach = (self.reach.min(trusted) * stage).min(longest);
        if self.attempt.pivot > round.makespan()
            && self.seconds_for(self.attempt.nodes as f64) < reach.max(stage)
        {
            self.attempt = Attempt::new(&self.tree, round.makespan());
        }
        self.attempt.go_on(&self.tree, round, stage / 4.0, round.context.threads);
        let (pivot, done) = (round.makespan(), self.attempt.nodes as f64);
        let most_nodes = done + reach / self.seconds_for(1.0);
        let Some(nodes) =
            self.survey(pivot, stage / 4.0, most_nodes).filter(|&nodes| nodes <= most_nodes)
        else {
            return;
        };
        let is_outdated = |attempt: &Attempt| {
            attempt.pivot > round.makespan() && (attempt.nodes as f64) < WORTH_KEEPING * nodes
        };
        while !round.is_over() && (self.attempt.nodes as f64) < OVERRUN * nodes {
            if is_outdated(&self.attempt) {
                self.attempt = Attempt::new(&self.tree, round.makespan());
            }
            let lap =
                self.seconds_for(WORTH_KEEPING * nodes).clamp(SHORTEST_STAGE_SECONDS, LAP_SECONDS);
            self.attempt.go_on(&self.tree, round, lap, round.context.threads);
            round.set_share_of_work((self.attempt.nodes as f64 / nodes).min(0.99));
        }
    }

    /// Walks the highest rung that should take so long. Returns false if that took far longer.
    pub(super) fn climb(&self, seconds: f64) -> bool {
        let rung = self.highest_rung(seconds).filter(|&rung| rung > self.round.lower_bound());
        rung.is_none_or(|rung| self.walk(rung, OVERRUN * seconds))
    }

    /// The highest makespan, up to the best, whose tree should take at most so long.
    pub(super) fn highest_rung(&self, seconds: f64) -> Option<u64> {
        let (round, most_nodes) = (self.round, seconds / self.seconds_for(1.0));
        let effort = (seconds / (4 * BISECTIONS) as f64).min(LAP_SECONDS);
        let (floor, mut high) = (round.lower_bound(), round.makespan());
        let mut low = floor;
        for _ in 0..BISECTIONS {
            high = high.min(round.makespan());
            if low >= high || round.is_over() {
                break;
            }
            let rung = low.midpoint(high + 1);
            match self.survey(rung, effort, most_nodes) {
                Some(nodes) if nodes <= most_nodes => low = rung,
                None if self.walk(rung, 4.0 * effort) => low = rung,
                _ => high = rung - 1,
            }
        }
        (low > floor).then(|| low.min(round.makespan()))
    }

    /// Returns whether it came to the end.
    fn walk(&self, pivot: u64, seconds: f64) -> bool {
        let mut attempt = Attempt::new(&self.tree, pivot);
        attempt.go_on(&self.tree, self.round, seconds, self.round.context.threads);
        attempt.is_done()
    }

    /// The nodes of a makespan's tree, if a survey of these seconds can tell.
    fn survey(&self, pivot: u64, seconds: f64, most_nodes: f64) -> Option<f64> {
        let (width, should_stop) =
            (Survey::width_for(&self.tree, seconds), &|| self.round.is_over());
        let survey = Survey { width, most_nodes, seed: self.seed, should_stop };
        (width >= NARROWEST_SURVEY)
            .then(|| survey.run(&self.tree, Goal::below(pivot), &self.tree.whole()).nodes())
    }

    /// On all threads, at the pace so far.
    pub(super) fn seconds_for(&self, nodes: f64) -> f64 {
        let Attempt { nodes: done, core_seconds, .. } = self.attempt;
        let per_node = self.tree.pace(done, core_seconds);
        nodes * per_node / self.round.context.threads.max(1) as f64
    }
}
