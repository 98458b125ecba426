//! Who is working.

use sqlx::query;
use uuid::Uuid;

use crate::columns::from_row;
use crate::{Result, SliceId, Store};

/// One worker process.
#[derive(Clone, Debug)]
pub struct WorkerIdentity {
    pub id: Uuid,
    pub host: String,
    pub threads: u16,
    pub instruction_set: String,
}

impl WorkerIdentity {
    pub fn name(&self) -> String {
        format!("{}/{}", self.host, &self.id.simple().to_string()[..12])
    }
}

/// What a worker has to report.
#[derive(Clone, Debug, Default)]
pub struct Heartbeat {
    pub slices_done: u64,
    pub orders_per_second: f64,
    pub held: Vec<SliceId>,
    /// The held slices that have moved on since the last heartbeat. Only their leases are renewed.
    pub progressing: Vec<SliceId>,
}

/// A live worker.
#[derive(Clone, Debug)]
pub struct Worker {
    pub name: String,
    pub host: String,
    pub threads: i32,
    pub instruction_set: String,
    pub version: String,
    pub slices_done: i64,
    pub orders_per_second: f64,
    /// In RFC 3339, UTC.
    pub last_seen: String,
}

from_row!(Worker {
    name,
    host,
    threads,
    instruction_set,
    version,
    slices_done,
    orders_per_second,
    last_seen
});

impl Store {
    /// Returns the held slices that the worker should drop: cancelled, deleted or done elsewhere.
    pub async fn heartbeat(
        &self,
        worker: &WorkerIdentity,
        beat: &Heartbeat,
    ) -> Result<Vec<SliceId>> {
        let heartbeat = query("select nehive.heartbeat($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)")
            .bind(worker.id)
            .bind(worker.name())
            .bind(&worker.host)
            .bind(i32::from(worker.threads))
            .bind(&worker.instruction_set)
            .bind(env!("CARGO_PKG_VERSION"))
            .bind(beat.slices_done as i64)
            .bind(beat.orders_per_second)
            .bind(&beat.held)
            .bind(&beat.progressing);
        self.row(heartbeat).await.map(|(unwanted,)| unwanted)
    }

    pub async fn sign_off(&self, worker: &WorkerIdentity) -> Result<()> {
        self.execute(query("select nehive.sign_off($1)").bind(worker.id)).await
    }

    pub async fn workers(&self) -> Result<Vec<Worker>> {
        self.rows(query(
            r#"select worker as name, host, threads, instruction_set, version, slices_done, orders_per_second,
                      to_char(last_seen at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS"Z"') as last_seen
               from nehive.workers order by worker"#,
        ))
        .await
    }

    pub async fn has_live_worker(&self) -> Result<bool> {
        self.row(query("select exists (select from nehive.workers)")).await.map(|(alive,)| alive)
    }

    pub async fn forget_dead_workers(&self) -> Result<()> {
        self.execute(query(
            "delete from nehive.heartbeats where last_seen < now() - interval '1 hour'",
        ))
        .await
    }
}
