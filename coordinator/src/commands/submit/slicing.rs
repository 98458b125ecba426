//! How finely a campaign is cut. The dispatcher may merge slices later, but cuts only a proof's.

use flowshop::{Method, NamedInstance, Plan, Search, Slicing};

use crate::args::refusal;
use crate::failure::bad_input;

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

pub(super) fn plan(
    instances: &[NamedInstance],
    search: &Search,
    slice_orders: Option<u64>,
) -> anyhow::Result<Vec<Plan>> {
    let plan_all = |slicing| -> anyhow::Result<Vec<_>> {
        let plan = |named: &NamedInstance| {
            flowshop::plan(&named.instance, search, slicing).map_err(|error| refusal(named, error))
        };
        instances.iter().map(plan).collect()
    };
    let shortest = Slicing::Relay(shortest_seconds(&search.method, instances.len()));
    let mut plans = plan_all(slice_orders.map_or(shortest, Slicing::Orders))?;
    if slice_orders.is_none() && slices(&plans) > MANY_SLICES {
        plans =
            plan_all(Slicing::Relay(longer_seconds(plans.iter().map(Plan::core_seconds).sum())))?;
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
fn shortest_seconds(method: &Method, instances: usize) -> f64 {
    let share = method.time().map(|time| time.as_secs_f64() * instances as f64 / TIMED_SLICES);
    share.map_or(SLICE_SECONDS, |share| share.min(SLICE_SECONDS))
}

fn longer_seconds(core_seconds: f64) -> f64 {
    let within_limit = (MARGIN * core_seconds / MAX_SLICES as f64).min(LONGEST_SECONDS);
    (core_seconds / MANY_SLICES as f64).clamp(SLICE_SECONDS, LONG_SECONDS).max(within_limit)
}

fn slices(plans: &[Plan]) -> u64 {
    plans.iter().fold(0, |sum, plan| sum.saturating_add(plan.slices()))
}
