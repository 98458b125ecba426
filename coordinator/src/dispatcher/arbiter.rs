//! Runs a slice itself where two runs of it differ, or where a worker claims a proof.

use std::collections::HashMap;
use std::convert::Infallible;
use std::time::Duration;

use flowshop::proof::Finding;
use flowshop::{Context, Instance, SearchError};
use service::Backoff;
use store::{Case, Stage};
use tokio::sync::Notify;
use tokio::time::sleep;

use super::checker::{agrees, newest};
use super::examiner::Examiner;
use super::proofs::{self, ENDED_OTHERWISE};
use crate::audit;

const TICK: Duration = Duration::from_millis(250);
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
            _ if case.task.search.method.is_proof() => self.settle_leg(&case).await?,
            Some(_) => self.settle_claim(&case).await?,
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
            self.examiner.refuse(&case, report, ENDED_OTHERWISE).await?;
        }
        match right.first() {
            Some(report) => self.examiner.count(&[(&case, report)]).await,
            None => Ok(store.rerun_slice(case.task.id).await?),
        }
    }

    /// For a leg of a proof that another worker could not repeat.
    async fn settle_leg(&self, case: &Case) -> anyhow::Result<()> {
        let (examiner, first) = (self.examiner, &case.reports[0]);
        let leg = first.handover().and_then(|handover| handover.leg().cloned());
        let repeat = move |case: &Case, instance: &Instance, context: &Context<'_>| {
            leg.map(|leg| proofs::holds(case, &leg, instance, context)).transpose()
        };
        let Some(holds) = self.search(case, repeat).await? else { return Ok(()) };
        if holds == Some(true) {
            for report in &case.reports[1..] {
                examiner.refuse(case, report, ENDED_OTHERWISE).await?;
            }
            return examiner.count_turn(case).await;
        }
        // With no leg, an earlier dispatcher has refused it already.
        if holds.is_some() {
            examiner.refuse(case, first, ENDED_OTHERWISE).await?;
        }
        Ok(examiner.store.restart_slice(case.task.id).await?)
    }

    /// For a timed slice that calls its sequence optimal.
    async fn settle_claim(&mut self, case: &Case) -> anyhow::Result<()> {
        let (store, report) = (&self.examiner.store, newest(case));
        let claimed = report.outcome.as_ref().ok().and_then(|outcome| outcome.best.clone());
        let is_worth_trying = self.open_proofs.get(&case.entry) < Some(&MAX_OPEN_PROOFS);
        let proof = match claimed.filter(|_| is_worth_trying) {
            Some(claimed) => {
                let seconds = report.cpu_seconds.unwrap_or_default();
                let test = move |_: &Case, instance: &Instance, context: &Context<'_>| {
                    Ok(audit::challenge(instance, claimed.makespan, &claimed, seconds, context))
                };
                let Some(proof) = self.search(case, test).await? else { return Ok(()) };
                proof
            }
            None => Finding::Open,
        };
        match proof {
            Finding::Confirmed => {}
            Finding::Open => {
                *self.open_proofs.entry(case.entry).or_default() += 1;
                store.strike_proof(report.id).await?;
            }
            Finding::Refuted(makespan) => {
                let cause =
                    format!("it claims a proof, and a rerun found a sequence of {makespan}");
                self.examiner.refuse(case, report, &cause).await?;
                return Ok(store.rerun_slice(case.task.id).await?);
            }
        }
        self.examiner.count(&[(case, report)]).await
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
