//! Runs a slice itself where two runs of it differ, or where a worker claims a proof.

use std::collections::HashMap;
use std::convert::Infallible;
use std::time::Duration;

use flowshop::{Context, Instance, SearchError, Solution};
use service::Backoff;
use store::{Case, Stage};
use tokio::sync::Notify;
use tokio::time::sleep;

use super::checker::{agrees, newest};
use super::examiner::Examiner;
use crate::audit::{self, Proof};

const TICK: Duration = Duration::from_millis(250);
/// A timed slice finds a proof by chance, so it gets this many runs to find it again.
const RUNS_PER_PROOF: u64 = 8;
/// After so many claims that stayed open, an instance's others are struck untried.
const MAX_OPEN_PROOFS: u32 = 8;

pub(super) async fn run(examiner: &Examiner, settled: &Notify) -> Infallible {
    let mut arbiter = Arbiter { examiner, open_proofs: HashMap::new() };
    let mut backoff = Backoff::default();
    loop {
        match arbiter.settle_next().await {
            Ok(true) => settled.notify_one(),
            Ok(false) => sleep(TICK).await,
            Err(error) => backoff.after(error).await,
        }
    }
}

struct Arbiter<'a> {
    examiner: &'a Examiner,
    /// By entry.
    open_proofs: HashMap<i64, u32>,
}

impl Arbiter<'_> {
    /// Returns whether there was a case.
    async fn settle_next(&mut self) -> anyhow::Result<bool> {
        let Some(case) = self.examiner.store.cases(Stage::Doubted, 1).await?.pop() else {
            return Ok(false);
        };
        match case.task.search.method.time() {
            Some(_) => self.settle_proof(&case).await?,
            None => self.settle_by_rerun(&case).await?,
        }
        Ok(true)
    }

    async fn settle_by_rerun(&self, case: &Case) -> anyhow::Result<()> {
        let store = &self.examiner.store;
        let incumbent = store.incumbent(case.entry).await?;
        let checkpoint = store.latest_checkpoint(case.task.id).await?;
        let mut case = case.clone();
        case.leader = incumbent.as_ref().map(|best| (best.makespan, best.order_index.clone()));
        let rerun = move |case: &Case, instance: &Instance, context: &Context<'_>| {
            let mut context = *context;
            (context.incumbent, context.checkpoint) = (incumbent.as_ref(), checkpoint.as_deref());
            flowshop::run(instance, &case.task.search, &case.task.slice, &context)
        };
        let Some(own) = self.search(&case, rerun).await? else { return Ok(()) };
        let (right, wrong): (Vec<_>, Vec<_>) =
            case.reports.iter().partition(|report| agrees(&case, report, &own));
        for report in wrong {
            self.examiner.refuse(&case, report, "a rerun of its slice ended otherwise").await?;
        }
        match right.first() {
            Some(report) => Ok(store.count_reports(&[report.id]).await?),
            None => Ok(store.rerun_slice(case.task.id).await?),
        }
    }

    async fn settle_proof(&mut self, case: &Case) -> anyhow::Result<()> {
        let (store, report) = (&self.examiner.store, newest(case));
        let claimed = report.outcome.as_ref().ok().and_then(|outcome| outcome.best.clone());
        let is_worth_trying = self.open_proofs.get(&case.entry) < Some(&MAX_OPEN_PROOFS);
        let proof = match claimed.filter(|_| is_worth_trying) {
            Some(claimed) => {
                let test = move |case: &Case, instance: &Instance, context: &Context<'_>| {
                    seek_proof(case, instance, &claimed, context)
                };
                let Some(proof) = self.search(case, test).await? else { return Ok(()) };
                proof
            }
            None => Proof::Open,
        };
        match proof {
            Proof::Confirmed => {}
            Proof::Open => {
                *self.open_proofs.entry(case.entry).or_default() += 1;
                store.strike_proof(report.id).await?;
            }
            Proof::Refuted(makespan) => {
                let cause =
                    format!("it claims a proof, and a rerun found a sequence of {makespan}");
                self.examiner.refuse(case, report, &cause).await?;
                return Ok(store.rerun_slice(case.task.id).await?);
            }
        }
        Ok(store.count_reports(&[report.id]).await?)
    }

    /// A case whose search cannot run here is failed.
    async fn search<T: Send + 'static>(
        &self,
        case: &Case,
        work: impl FnOnce(&Case, &Instance, &Context<'_>) -> Result<T, SearchError> + Send + 'static,
    ) -> anyhow::Result<Option<T>> {
        match self.examiner.compute(case, work).await?.transpose() {
            Ok(found) => Ok(found),
            Err(error) => self.examiner.fail(case, error).await,
        }
    }
}

fn seek_proof(
    case: &Case,
    instance: &Instance,
    claimed: &Solution,
    context: &Context<'_>,
) -> Result<Proof, SearchError> {
    for run in 0..RUNS_PER_PROOF {
        let search = case.task.search.clone().with_seed(case.task.search.seed.wrapping_add(run));
        match audit::test_proof(instance, &search, &case.task.slice, claimed, context)? {
            Proof::Open => {}
            settled => return Ok(settled),
        }
    }
    Ok(Proof::Open)
}
