//! Questions about a bound, apart from any search: whether it holds, and what proving it takes.

use std::time::Duration;

use super::{Prover, round};
use crate::methods::Context;
use crate::methods::parts::plant;
use crate::methods::parts::proof::{Attempt, Goal, Survey, Tree};
use crate::methods::parts::round::Round;
use crate::problem::Instance;

/// The share of the time for each turn of a walk or a search.
const TRIAL_SHARE: f64 = 0.125;
const SURVEYS: u64 = 4;
const NARROWEST_SURVEY: usize = 4;

/// What became of the claim that no makespan is below a bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finding {
    Confirmed,
    /// There is a sequence with this makespan.
    Refuted(u64),
    /// The time ran out first.
    Open,
}

/// What proving a bound should take one core like this one.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub nodes: f64,
    pub seconds: f64,
    /// The count was given up, and both figures are too low.
    pub is_endless: bool,
}

/// Tries to prove a bound, and to find a sequence below it. The context's incumbent helps with that.
pub fn challenge(
    instance: &Instance,
    bound: u64,
    time: Duration,
    context: &Context<'_>,
) -> Finding {
    let round = round(instance, context, Some(time));
    match instance.is_plain() {
        true => walk_below(&round, bound, TRIAL_SHARE * time.as_secs_f64()),
        false => plant::enumerate(&round, time.as_secs_f64()),
    }
    match round.makespan() {
        makespan if makespan < bound => Finding::Refuted(makespan),
        _ if round.lower_bound() >= bound => Finding::Confirmed,
        _ => Finding::Open,
    }
}

fn walk_below(round: &Round<'_>, bound: u64, trial: f64) {
    let (mut prover, context) = (Prover::new(round, 0), round.context);
    let mut attempt = Attempt::new(&prover.tree, bound.min(round.makespan()));
    let is_open =
        |attempt: &Attempt| !attempt.is_done() && round.makespan() >= bound && !round.is_over();
    while is_open(&attempt) {
        attempt.go_on(&prover.tree, round, trial, context.threads);
        if is_open(&attempt) {
            prover.search(trial.min(round.clock.seconds_left()));
        }
    }
}

/// Surveys the tree of a makespan for about so long.
pub fn estimate(instance: &Instance, makespan: u64, time: Duration) -> Estimate {
    let (context, tree) = (Context::default(), Tree::new(instance));
    let round = round(instance, &context, Some(time.mul_f64(TRIAL_SHARE)));
    let mut trial = Attempt::new(&tree, makespan.min(round.makespan()));
    trial.go_on(&tree, &round, f64::INFINITY, 1);
    let width = Survey::width_for(&tree, time.as_secs_f64() / SURVEYS as f64).max(NARROWEST_SURVEY);
    let survey = |seed| {
        let survey =
            Survey { width, most_nodes: Survey::ENDLESS_NODES, seed, should_stop: &|| false };
        survey.run(&tree, Goal::below(trial.pivot), &tree.whole()).nodes() / SURVEYS as f64
    };
    let surveyed = if trial.is_done() { 0.0 } else { (0..SURVEYS).map(survey).sum() };
    let nodes = surveyed.clamp(trial.nodes as f64, Survey::ENDLESS_NODES);
    let seconds = nodes * tree.pace(trial.nodes, trial.core_seconds);
    Estimate { nodes, seconds, is_endless: nodes >= Survey::ENDLESS_NODES }
}
