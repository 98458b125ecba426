//! How finely a campaign is cut. The dispatcher may merge slices later, but cuts only a proof's.

use flowshop::{Plan, Slicing};
use frontend::args::refusal;
use frontend::experiment::{Design, Input};
use frontend::failure::bad_input;

const SLICE_SECONDS: f64 = 2.0;
const TIMED_SLICES: f64 = 1000.0;
/// Slices get longer before a campaign gets more of them than this, up to `LONG_SECONDS`.
const MANY_SLICES: u64 = 250_000;
const LONG_SECONDS: f64 = 60.0;
/// They get longer still only to keep within the limit.
const MAX_SLICES: u64 = 2_000_000;
const LONGEST_SECONDS: f64 = 300.0;
/// For the rounding of each instance's slices.
const MARGIN: f64 = 1.05;

/// A plan for each instance, which all of its seeds share.
pub(crate) fn plan(
    inputs: &[Input],
    design: &Design,
    slice_orders: Option<u64>,
) -> anyhow::Result<Vec<Plan>> {
    design.count_runs(inputs.len())?;
    let seeds = design.seeds.list().len() as u64;
    let searches =
        || inputs.iter().map(|Input { named, .. }| (named, design.any_search(&named.instance)));
    let plan_all = |slicing| -> anyhow::Result<Vec<_>> {
        searches()
            .map(|(named, search)| {
                flowshop::plan(&named.instance, &search, slicing)
                    .map_err(|error| refusal(named, error))
            })
            .collect()
    };
    let slices = |plans: &[Plan]| {
        plans.iter().fold(0u64, |sum, plan| sum.saturating_add(plan.slices())).saturating_mul(seeds)
    };
    let time: Option<f64> =
        searches().map(|(_, search)| Some(search.method.time()?.as_secs_f64())).sum();
    let shortest = Slicing::Relay(shortest_seconds(time.map(|time| time * seeds as f64)));
    let mut plans = plan_all(slice_orders.map_or(shortest, Slicing::Orders))?;
    if slice_orders.is_none() && slices(&plans) > MANY_SLICES {
        plans = plan_all(Slicing::Relay(longer_seconds(
            seeds as f64 * plans.iter().map(Plan::core_seconds).sum::<f64>(),
        )))?;
    }
    match slices(&plans) {
        ..=MAX_SLICES => Ok(plans),
        slices => Err(bad_input(format!(
            "the campaign would have {slices} slices, and the limit is {MAX_SLICES}: \
             make them larger with --slice-orders, or split the campaign"
        ))),
    }
}

/// Workers pool their gains between slices. The fewer the instances, the more workers share each,
/// so a timed campaign is cut finer until it has enough slices.
fn shortest_seconds(whole_time: Option<f64>) -> f64 {
    whole_time.map_or(SLICE_SECONDS, |seconds| SLICE_SECONDS.min(seconds / TIMED_SLICES))
}

fn longer_seconds(core_seconds: f64) -> f64 {
    let within_limit = (MARGIN * core_seconds / MAX_SLICES as f64).min(LONGEST_SECONDS);
    (core_seconds / MANY_SLICES as f64).clamp(SLICE_SECONDS, LONG_SECONDS).max(within_limit)
}
