//! What a campaign would take.

use std::time::Duration;

use flowshop::proof::{self, Estimate};
use flowshop::{Context, Method, NamedInstance, Plan, Search};
use frontend::args::refusal;
use frontend::estimate;
use frontend::experiment::{Design, Input};
use frontend::output::{self, Cell, Output, Record, text};
use rayon::prelude::*;

/// For each instance of a proof: to find a makespan, and to survey a tree.
const SEARCH_TIME: Duration = Duration::from_secs(1);
const SURVEY_TIME: Duration = Duration::from_secs(1);

pub(super) fn report(
    inputs: &[Input],
    plans: &[Plan],
    design: &Design,
    output: Output,
) -> anyhow::Result<()> {
    let seeds = design.seeds.list().len();
    let totals = |slices: Option<u64>, seconds: f64| {
        let seconds = seconds * seeds as f64;
        Record::default()
            .column("instances", inputs.len())
            .column("slices_total", slices.map(|slices| slices * seeds as u64))
            .column("core_hours", Cell::rounded(seconds / 3600.0, 4))
            .column("core_seconds", Cell::rounded(seconds, 1))
            .column("runs", inputs.len() * seeds)
    };
    if !design.search.method.is_proof() {
        let entries = inputs.iter().map(|input| &input.named.instance).zip(plans);
        let seconds = estimate::core_seconds(entries, &design.search);
        return output.one(&totals(Some(plans.iter().map(Plan::slices).sum()), seconds));
    }
    let trees = inputs
        .par_iter()
        .map(|Input { named, .. }| survey(named, &design.any_search(&named.instance)));
    let (seconds, trees): (Vec<f64>, Vec<_>) = trees.collect::<anyhow::Result<_>>()?;
    output.one_with_list(totals(None, seconds.iter().sum()), "trees", &trees)?;
    output::note(
        "each tree is that of a short search's makespan; a better one shrinks it, often by powers of ten",
    );
    estimate::proof_caveat(inputs.iter().map(|input| input.named.instance.jobs()))
        .into_iter()
        .for_each(output::note);
    Ok(())
}

/// A proof's seconds, and its row.
fn survey(named: &NamedInstance, search: &Search) -> anyhow::Result<(f64, Record)> {
    let short = Search::new(Method::Auto { time: SEARCH_TIME }).with_seed(search.seed);
    let found = flowshop::solve_with(&named.instance, &short, &Context::default());
    let makespan =
        found.map_err(|error| refusal(named, error))?.best.map_or(0, |best| best.makespan);
    let estimate = |makespan| proof::estimate(&named.instance, makespan, SURVEY_TIME);
    let own = estimate(makespan);
    let at_best_known =
        named.best_known.map(|best| if best == makespan { own } else { estimate(best) });
    let time = |Estimate { seconds, is_endless, .. }| {
        Cell::duration(seconds)
            .shown_as(if is_endless { "over " } else { "" }.to_owned() + &text::duration(seconds))
    };
    let record = Record::default()
        .column("instance", &*named.name)
        .column("makespan", Cell::time(named.unit, makespan))
        .column("nodes", Cell::from(own.nodes.round()).shown_as(format!("{:.1e}", own.nodes)))
        .column("core_seconds", time(own))
        .column("best_known", Cell::time(named.unit, named.best_known))
        .column("core_seconds_at_best_known", at_best_known.map_or(Cell::duration(None), time));
    Ok((
        search.method.time().map_or(own.seconds, |time| own.seconds.min(time.as_secs_f64())),
        record,
    ))
}
