//! What the checker and the arbiter share.

use std::sync::Arc;

use flowshop::{Context, Instance, Objective};
use store::{Case, Instances, Report, Store, StoreError};

pub(super) struct Examiner {
    pub(super) store: Store,
    instances: Instances,
}

impl Examiner {
    pub(super) fn new(store: Store) -> Self {
        Self { store, instances: Instances::default() }
    }

    /// Runs `work` on a thread of its own, and stops it if this future is dropped. A case whose
    /// instance is damaged is failed instead.
    pub(super) async fn compute<T: Send + 'static>(
        &self,
        case: &Case,
        work: impl FnOnce(&Case, &Instance, &Context<'_>) -> T + Send + 'static,
    ) -> anyhow::Result<Option<T>> {
        let instance = match self.instances.get(&self.store, case.task.instance).await {
            Err(error @ StoreError::Damaged(_)) => return self.fail(case, error).await,
            loaded => loaded?,
        };
        let (waiting, own_case) = (Arc::new(()), case.clone());
        let waiter = Arc::downgrade(&waiting);
        let computation = tokio::task::spawn_blocking(move || {
            let should_stop = || waiter.strong_count() == 0;
            let mut context = Context::default();
            context.should_stop = &should_stop;
            context.memory = host::search_memory();
            work(&own_case, &instance, &context)
        });
        match computation.await {
            Ok(found) => Ok(Some(found)),
            Err(crash) => self.fail(case, crash).await,
        }
    }

    /// Makes results of reports that have passed their checks.
    pub(super) async fn count(&self, accepted: &[(&Case, &Report)]) -> anyhow::Result<()> {
        let mut reports = Vec::new();
        for (case, report) in accepted {
            let instance = self.instances.get(&self.store, case.task.instance).await?;
            let best = report.outcome.as_ref().ok().and_then(|outcome| outcome.best.as_ref());
            let best = best.filter(|_| instance.rules().objective != Objective::Makespan);
            reports
                .push((report.id, best.map(|best| instance.makespan(&best.sequence)).transpose()?));
        }
        Ok(self.store.count_reports(&reports).await?)
    }

    /// Counts the oldest report on a slice of a proof.
    pub(super) async fn count_turn(&self, case: &Case) -> anyhow::Result<()> {
        let report = &case.reports[0];
        match report.handover() {
            Some(handover) => Ok(self.store.count_turn(report.id, &handover).await?),
            None => self.fail::<()>(case, "its first report is damaged").await.map(drop),
        }
    }

    pub(super) async fn fail<T>(
        &self,
        case: &Case,
        cause: impl ToString,
    ) -> anyhow::Result<Option<T>> {
        let reason = format!("the dispatcher cannot check its result: {}", cause.to_string());
        self.store.fail_slice(case.task.id, &reason).await?;
        Ok(None)
    }

    pub(super) async fn refuse(
        &self,
        case: &Case,
        report: &Report,
        cause: &str,
    ) -> anyhow::Result<()> {
        tracing::warn!(slice = %case.task.id, "refused a result: {cause}");
        Ok(self.store.refuse_report(report.id, cause).await?)
    }
}
