//! What a worker does to a slice.

use std::fmt;
use std::time::Duration;

use flowshop::{Outcome, Search, Slice, Solution};
use sqlx::query;
use sqlx::types::Json;
use uuid::Uuid;

use crate::columns::transparent;
use crate::values::{Best, job_numbers};
use crate::{InstanceHash, Result, Store, WorkerIdentity};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SliceId(pub i64);

transparent!(SliceId(i64));

impl fmt::Display for SliceId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A slice with all that names it.
#[derive(Clone, Debug)]
pub struct Task {
    pub id: SliceId,
    pub campaign: Uuid,
    pub instance: InstanceHash,
    pub search: Search,
    pub slice: Slice,
}

/// The right to run a slice.
pub struct Claim {
    /// The instance's best solution so far in this campaign.
    pub incumbent: Option<Solution>,
}

impl Store {
    /// Takes a queued slice. There is no claim if another worker was first, if its campaign is
    /// paused, cancelled or gone, if the task differs from what was submitted, or if the slice must
    /// run elsewhere.
    pub async fn claim_slice(&self, task: &Task, worker: &WorkerIdentity) -> Result<Option<Claim>> {
        let claim =
            query("select * from nehive.claim_slice($1, $2, $3, $4, $5, $6::numeric, $7::numeric)")
                .bind(task.id)
                .bind(worker.id)
                .bind(task.campaign)
                .bind(task.instance)
                .bind(Json(&task.search))
                .bind(task.slice.start.to_string())
                .bind(task.slice.end.to_string());
        Ok(self.rows(claim).await?.pop().map(|Best(incumbent)| Claim { incumbent }))
    }

    /// What the last slice to finish on this one's instance left for the others.
    pub async fn latest_checkpoint(&self, slice: SliceId) -> Result<Option<Vec<u8>>> {
        let latest = query("select nehive.latest_checkpoint($1)").bind(slice);
        self.row(latest).await.map(|(checkpoint,)| checkpoint)
    }

    /// Hands an outcome in to be checked, unless the slice is no longer this worker's. Returns
    /// whether it did.
    pub async fn finish_slice(
        &self,
        slice: SliceId,
        worker: &WorkerIdentity,
        outcome: &Outcome,
        cpu_time: Duration,
    ) -> Result<bool> {
        let best = outcome.best.as_ref();
        let (makespans, counts): (Vec<_>, Vec<_>) = outcome
            .makespan_counts
            .iter()
            .map(|(&makespan, &count)| (makespan as i64, count as i64))
            .unzip();
        let finish = query(
            "select nehive.finish_slice($1, $2, $3, $4, $5::numeric, $6, $7::numeric, $8, $9, $10, $11, $12, $13)",
        )
        .bind(slice)
        .bind(worker.id)
        .bind(worker.name())
        .bind(cpu_time.as_secs_f64())
        .bind(outcome.orders_tried.to_string())
        .bind(best.map(|best| best.makespan as i64))
        .bind(best.and_then(|best| best.order_index.as_ref()).map(ToString::to_string))
        .bind(best.map(|best| job_numbers(&best.sequence)))
        .bind(makespans)
        .bind(counts)
        .bind(outcome.optimal)
        .bind(outcome.neh_makespan.map(|makespan| makespan as i64))
        .bind(&outcome.checkpoint);
        self.row(finish).await.map(|(taken,)| taken)
    }

    /// Hands a slice back unfinished. That counts against it only if there is an error.
    pub async fn return_slice(
        &self,
        slice: SliceId,
        worker: &WorkerIdentity,
        error: Option<&str>,
    ) -> Result<()> {
        self.execute(
            query("select nehive.return_slice($1, $2, $3)").bind(slice).bind(worker.id).bind(error),
        )
        .await
    }
}
