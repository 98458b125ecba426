//! Judges the turns of a proof.
//!
//! A leg's nodes depend only on its range and its goal, so walking it again is an exact check. That
//! takes no more nodes than the leg claims: a worker cannot skip work by saying that there was little.

use anyhow::{Context as _, bail, ensure};
use flowshop::proof::{self, Handover, Leg};
use flowshop::{Context, Instance, Outcome, SearchError};
use store::Case;

use super::checker::{Verdict, newest};

/// The checker walks a leg of up to so many cells itself: its nodes times the instance's times.
const SMALL_LEG_CELLS: u64 = 4_000_000;
pub(super) const ENDED_OTHERWISE: &str = "a rerun of its slice ended otherwise";

/// For a case whose newest report has passed the checks that all reports get.
pub(super) fn judge(
    case: &Case,
    outcome: &Outcome,
    instance: &Instance,
    context: &Context<'_>,
) -> anyhow::Result<Verdict> {
    let handover = newest(case).handover().context("it does not say what became of its slice")?;
    handover.check(
        &case.task.slice,
        outcome,
        case.pivot,
        case.leader.as_ref().map(|leader| leader.0),
    )?;
    let cells = (instance.jobs() * instance.machines()) as u64;
    Ok(match (&case.reports[..], &handover) {
        ([_], Handover::Repeated { .. }) => bail!("it repeats a walk, and there was none"),
        ([_], Handover::Walked { leg, .. }) if leg.nodes <= SMALL_LEG_CELLS / cells => {
            ensure!(holds(case, leg, instance, context)?, ENDED_OTHERWISE);
            Verdict::Count
        }
        ([report], Handover::Walked { .. }) if report.is_drawn_for_rerun => Verdict::Rerun,
        ([_], _) | (_, Handover::Repeated { agrees: true }) => Verdict::Count,
        (_, Handover::Repeated { agrees: false }) => Verdict::Doubt,
        _ => bail!("it was to repeat a walk, and did not"),
    })
}

pub(super) fn holds(
    case: &Case,
    leg: &Leg,
    instance: &Instance,
    context: &Context<'_>,
) -> Result<bool, SearchError> {
    proof::repeat(instance, &case.task.search, &case.task.slice.start, leg, context)
}
