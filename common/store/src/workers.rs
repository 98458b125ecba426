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
    /// Why it gets no work, if it knows.
    pub trouble: Option<String>,
}

/// The database's answer to a heartbeat.
#[derive(Clone, Debug)]
pub struct Reply {
    /// The held slices that the worker should drop: cancelled, deleted or another's by now.
    pub unwanted: Vec<SliceId>,
    /// So many of its results were refused that it gets no more work.
    pub is_barred: bool,
}

from_row!(Reply { unwanted, is_barred });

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
    /// In RFC 3339, UTC, as is `running_since`.
    pub last_seen: String,
    pub slices_running: i64,
    /// Each campaign and instance that it has a slice of.
    pub running: Vec<String>,
    pub running_since: Option<String>,
    pub results_refused: i64,
    /// Why it cannot work.
    pub trouble: Option<String>,
}

from_row!(Worker {
    name,
    host,
    threads,
    instruction_set,
    version,
    slices_done,
    orders_per_second,
    last_seen,
    slices_running,
    running,
    running_since,
    results_refused,
    trouble
});

/// A report that a check showed to be false.
#[derive(Clone, Debug)]
pub struct Refusal {
    pub worker: String,
    /// Unless the campaign was deleted, as is `instance`.
    pub campaign: Option<String>,
    pub instance: Option<String>,
    pub reason: String,
}

from_row!(Refusal { worker, campaign, instance, reason });

impl Store {
    pub async fn heartbeat(&self, worker: &WorkerIdentity, beat: &Heartbeat) -> Result<Reply> {
        let heartbeat =
            query("select * from nehive.heartbeat($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)")
                .bind(worker.id)
                .bind(worker.name())
                .bind(&worker.host)
                .bind(i32::from(worker.threads))
                .bind(&worker.instruction_set)
                .bind(env!("CARGO_PKG_VERSION"))
                .bind(beat.slices_done as i64)
                .bind(beat.orders_per_second)
                .bind(&beat.held)
                .bind(&beat.progressing)
                .bind(&beat.trouble);
        self.row(heartbeat).await
    }

    pub async fn sign_off(&self, worker: &WorkerIdentity) -> Result<()> {
        self.execute(query("select nehive.sign_off($1)").bind(worker.id)).await
    }

    pub async fn workers(&self) -> Result<Vec<Worker>> {
        self.rows(query(
            r#"select worker as name, host, threads, instruction_set, version, slices_done, orders_per_second,
                      to_char(last_seen at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS"Z"') as last_seen,
                      to_char(running_since at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS"Z"') as running_since,
                      slices_running, running, results_refused, trouble
               from nehive.workers order by worker"#,
        ))
        .await
    }

    /// The latest `limit`, newest first.
    pub async fn refusals(&self, limit: u32) -> Result<Vec<Refusal>> {
        let sql = "select * from nehive.refused_results order by refused_at desc limit $1";
        self.rows(query(sql).bind(i64::from(limit))).await
    }

    /// Each worker, live or not, with the number of its results that were refused.
    pub async fn refusals_by_worker(&self) -> Result<Vec<(String, i64)>> {
        self.rows(query(
            "select worker, count(*) from nehive.refused_results group by 1 order by 1",
        ))
        .await
    }

    pub async fn forget_dead_workers(&self) -> Result<()> {
        self.execute(query(
            "with dead as (delete from nehive.heartbeats where last_seen < now() - interval '1 hour')
             delete from nehive.refusals
             where entry_id is null and worker_id not in (select worker_id from nehive.heartbeats)",
        ))
        .await
    }
}
