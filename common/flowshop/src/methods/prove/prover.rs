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
/// A walk is given up at this many times its estimate. Its tree is then not surveyed again, nor any
/// larger one, until the survey can be so many times as wide.
const OVERRUN: f64 = 3.0;
const WIDER: usize = 16;
/// Under a better makespan, a walk starts again unless it has done this share of the new tree.
const WORTH_KEEPING: f64 = 0.1;
/// A stage's rung takes this share of its search, and is not worth its surveys in less than these seconds.
const RUNG_SHARE: f64 = 0.5;
const SHORTEST_RUNG_SECONDS: f64 = 0.015;
/// With a time limit, the bound is the result. Once a stage searches for this share of the time
/// left, its rung may take the next share.
const LATE_STAGE: f64 = 0.06;
const LATE_RUNG: f64 = 0.7;
/// On so few jobs, every other stage searches by ig, which finds what beams keep missing.
const MOST_JOBS_FOR_IG: usize = 60;
const BISECTIONS: usize = 10;
/// A narrower survey says less than a short walk.
const NARROWEST_SURVEY: usize = 8;
/// How often a long walk tells of its progress, and the most that a survey of a rung takes.
const LAP_SECONDS: f64 = 0.5;

pub(crate) struct Prover<'a> {
    round: &'a Round<'a>,
    pub(super) tree: Tree<'a>,
    seed: u64,
    /// Of the proof itself.
    attempt: Attempt,
    reach: f64,
    /// The last that proved far too low.
    misleading: Option<Forecast>,
}

/// What a survey says of a makespan's tree.
#[derive(Clone, Copy)]
pub(super) struct Forecast {
    pub(super) pivot: u64,
    nodes: f64,
    width: usize,
}

impl<'a> Prover<'a> {
    pub(crate) fn new(round: &'a Round<'a>, seed: u64) -> Self {
        let tree = Tree::new(round.instance);
        round.prove(tree.bound);
        let attempt = Attempt::new(&tree, round.makespan());
        Self { round, tree, seed, attempt, reach: REACH.0, misleading: None }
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
        for stage in self.stages() {
            let stage = if 3.0 * stage < left() { stage } else { left().max(0.0) * 0.8 };
            self.search(stage);
            self.try_to_finish(stage.min(left()), left());
            if stage > LATE_STAGE * left() {
                self.climb(LATE_RUNG * left());
            } else if RUNG_SHARE * stage >= SHORTEST_RUNG_SECONDS {
                self.climb(RUNG_SHARE * stage);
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
        let (round, width) = (self.round, Survey::width_for(&self.tree, stage / 4.0));
        let reach = (self.reach.min(REACH_PER_WIDTH * width as f64) * stage).min(longest);
        self.walk_on(stage / 4.0, self.nodes_in(reach.max(stage)));
        let most_nodes = self.attempt.nodes as f64 + self.nodes_in(reach);
        let forecast = self.survey(round.makespan(), width, most_nodes);
        let Some(Forecast { nodes, .. }) = forecast.filter(|forecast| forecast.nodes <= most_nodes)
        else {
            return;
        };
        while !round.is_over() && (self.attempt.nodes as f64) < OVERRUN * nodes {
            let lap = WORTH_KEEPING * nodes / self.nodes_in(1.0);
            self.walk_on(lap.clamp(SHORTEST_STAGE_SECONDS, LAP_SECONDS), WORTH_KEEPING * nodes);
            round.set_share_of_work((self.attempt.nodes as f64 / nodes).min(0.99));
        }
        self.misleading = forecast;
    }

    /// Starts again under a better makespan, if that loses fewer nodes than these.
    fn walk_on(&mut self, seconds: f64, spare_nodes: f64) {
        let round = self.round;
        if self.attempt.pivot > round.makespan() && (self.attempt.nodes as f64) < spare_nodes {
            self.attempt = Attempt::new(&self.tree, round.makespan());
        }
        self.attempt.go_on(&self.tree, round, seconds, round.context.threads);
    }

    /// Walks the highest rung that should take so long.
    pub(super) fn climb(&mut self, seconds: f64) {
        if let Some(rung) = self.highest_rung(seconds, u64::MAX)
            && !self
                .walk(rung.pivot, (OVERRUN * rung.nodes / self.nodes_in(1.0)).max(seconds / 16.0))
        {
            self.misleading = Some(rung);
        }
    }

    /// The highest makespan, up to the best and a ceiling, whose tree should take at most so long. Where a survey
    /// cannot tell, a short walk does, and may raise the bound.
    pub(super) fn highest_rung(&self, seconds: f64, mut ceiling: u64) -> Option<Forecast> {
        let (round, most_nodes) = (self.round, self.nodes_in(seconds));
        let effort = (seconds / (4 * BISECTIONS) as f64).min(LAP_SECONDS);
        let mut highest = None::<Forecast>;
        for _ in 0..BISECTIONS {
            let floor = highest.map_or(0, |rung| rung.pivot).max(round.lower_bound());
            ceiling = ceiling.min(round.makespan());
            if floor >= ceiling || round.is_over() {
                break;
            }
            let pivot = floor.midpoint(ceiling + 1);
            match self.survey(pivot, Survey::width_for(&self.tree, effort), most_nodes) {
                Some(rung) if rung.nodes <= most_nodes => highest = Some(rung),
                None if self.walk(pivot, 2.0 * effort) => {}
                _ => ceiling = pivot - 1,
            }
        }
        highest.filter(|rung| (round.lower_bound() + 1..=round.makespan()).contains(&rung.pivot))
    }

    /// Returns whether it came to the end.
    fn walk(&self, pivot: u64, seconds: f64) -> bool {
        let mut attempt = Attempt::new(&self.tree, pivot);
        attempt.go_on(&self.tree, self.round, seconds, self.round.context.threads);
        attempt.is_done()
    }

    /// There is none unless a survey of this width can be trusted.
    fn survey(&self, pivot: u64, width: usize, most_nodes: f64) -> Option<Forecast> {
        let misleading = self.misleading.filter(|misleading| misleading.pivot <= pivot);
        let narrowest = misleading.map_or(NARROWEST_SURVEY, |misleading| WIDER * misleading.width);
        let survey =
            Survey { width, most_nodes, seed: self.seed, should_stop: &|| self.round.is_over() };
        let nodes = || survey.run(&self.tree, Goal::below(pivot), &self.tree.whole()).nodes();
        (width >= narrowest).then(|| Forecast { pivot, nodes: nodes(), width })
    }

    /// On all threads, at the pace so far.
    pub(super) fn nodes_in(&self, seconds: f64) -> f64 {
        let per_node = self.tree.pace(self.attempt.nodes, self.attempt.core_seconds);
        seconds * self.round.context.threads.max(1) as f64 / per_node
    }
}
