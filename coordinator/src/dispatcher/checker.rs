//! Checks every report before it counts. Nothing that a worker says reaches a view another way.

use std::convert::Infallible;
use std::time::{Duration, Instant};

use anyhow::{Context as _, anyhow, ensure};
use flowshop::{Context, Instance, Outcome};
use service::Backoff;
use store::{Case, Report, Stage};
use tokio::sync::Notify;
use tokio::time::sleep;

use super::examiner::Examiner;
use super::proofs;
use crate::audit;

const BATCH: u32 = 256;
/// Between looks while reports come in, which also lets them gather into batches.
const BUSY_TICK: Duration = Duration::from_millis(30);
const IDLE_TICK: Duration = Duration::from_millis(200);
const BUSY_FOR: Duration = Duration::from_secs(5);
/// What a worker's clock and the database's may differ by.
const CLOCK_FACTOR: f64 = 1.1;
const CLOCK_SECONDS: f64 = 1.0;

#[derive(Debug, PartialEq)]
pub(super) enum Verdict {
    /// The oldest report counts.
    Count,
    /// The newest is false.
    Refuse(String),
    /// It waits for another run to agree.
    Rerun,
    /// The arbiter must settle it.
    Doubt,
}

/// Tells `settled` of each batch, which may have made slices pending.
pub(super) async fn run(examiner: &Examiner, settled: &Notify) -> Infallible {
    let (mut backoff, mut last_busy) = (Backoff::default(), Instant::now());
    loop {
        match check_batch(examiner).await {
            Ok(0) => {
                sleep(if last_busy.elapsed() < BUSY_FOR { BUSY_TICK } else { IDLE_TICK }).await
            }
            Ok(cases) => {
                backoff.reset();
                last_busy = Instant::now();
                settled.notify_one();
                if cases < BATCH as usize {
                    sleep(BUSY_TICK).await;
                }
            }
            Err(error) => backoff.after(error).await,
        }
    }
}

async fn check_batch(examiner: &Examiner) -> anyhow::Result<usize> {
    let store = &examiner.store;
    let cases = store.cases(Stage::Reported, BATCH).await?;
    let mut accepted = Vec::new();
    for case in &cases {
        match examiner.compute(case, judge).await? {
            Some(Verdict::Count) if case.task.search.method.is_proof() => {
                examiner.count_turn(case).await?
            }
            Some(Verdict::Count) => accepted.push((case, &case.reports[0])),
            Some(Verdict::Refuse(cause)) => {
                examiner.refuse(case, newest(case), &cause).await?;
                store.rerun_slice(case.task.id).await?;
            }
            Some(Verdict::Rerun) => store.rerun_slice(case.task.id).await?,
            Some(Verdict::Doubt) => store.doubt_slice(case.task.id).await?,
            None => {}
        }
    }
    if !accepted.is_empty() {
        examiner.count(&accepted).await?;
    }
    Ok(cases.len())
}

pub(super) fn newest(case: &Case) -> &Report {
    case.reports.last().expect("a case has a report")
}

fn judge(case: &Case, instance: &Instance, context: &Context<'_>) -> Verdict {
    let report = newest(case);
    let outcome = match check(case, report, instance, context) {
        Ok(outcome) => outcome,
        Err(cause) => return Verdict::Refuse(cause.to_string()),
    };
    if case.task.search.method.is_proof() {
        let verdict = proofs::judge(case, outcome, instance, context);
        return verdict.unwrap_or_else(|cause| Verdict::Refuse(cause.to_string()));
    }
    let is_at_bound =
        || outcome.best.as_ref().is_some_and(|best| best.makespan == instance.lower_bound());
    let repeats = case.task.search.method.time().is_none();
    match &case.reports[..] {
        _ if outcome.optimal && !is_at_bound() => Verdict::Doubt,
        [_] if repeats && report.is_drawn_for_rerun => Verdict::Rerun,
        [_] => Verdict::Count,
        [first, _] if agrees(case, first, outcome) => Verdict::Count,
        _ => Verdict::Doubt,
    }
}

/// All that can be checked without running the slice.
fn check<'a>(
    case: &Case,
    report: &'a Report,
    instance: &Instance,
    context: &Context<'_>,
) -> anyhow::Result<&'a Outcome> {
    let (search, outcome) =
        (&case.task.search, report.outcome.as_ref().map_err(|cause| anyhow!("{cause}"))?);
    flowshop::check(instance, search, &case.task.slice, outcome)?;
    let (seconds, elapsed) =
        (report.cpu_seconds.context("it has no CPU time")?, report.elapsed_seconds);
    ensure!(
        (0.0..=CLOCK_FACTOR * elapsed.max(0.0) + CLOCK_SECONDS).contains(&seconds),
        "it claims {seconds:.3e} s of one core in {elapsed:.1} s"
    );
    match (outcome.neh_makespan, case.neh_makespan) {
        (Some(claimed), known) if Some(claimed) != known => {
            audit::check_neh(instance, claimed, context)?
        }
        _ => {}
    }
    if let Some(best) = &outcome.best {
        let rank = (best.makespan, best.order_index.clone());
        match &case.leader {
            Some((least, _)) if outcome.optimal && *least < best.makespan => {
                anyhow::bail!(
                    "it calls {} optimal, and there is a sequence of {least}",
                    best.makespan
                )
            }
            Some(leader) if *leader < rank => {}
            _ => audit::check_origin(instance, search, best, context)?,
        }
    }
    Ok(outcome)
}

/// Whether a report says the same as another run of its slice. A best that is worse than the
/// entry's does not count, since `exact` finds it or not by what it knew at its start.
pub(super) fn agrees(case: &Case, report: &Report, other: &Outcome) -> bool {
    let essence = |outcome: &Outcome| {
        let mut outcome = outcome.clone();
        outcome.lane_bits = None;
        outcome
            .best
            .take_if(|best| case.leader.as_ref().is_some_and(|leader| leader.0 < best.makespan));
        outcome
    };
    report.outcome.as_ref().is_ok_and(|outcome| essence(outcome) == essence(other))
}
