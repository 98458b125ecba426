//! What the dispatcher does to slices.

use flowshop::{Search, Slice};
use sqlx::query;
use sqlx::types::Json;
use uuid::Uuid;

use crate::columns::from_row;
use crate::values::big;
use crate::{InstanceHash, Result, SliceId, Store, Task};

/// The dispatcher's advisory lock: "nehi" in ASCII.
const LOCK: i32 = 0x6e65_6869;

/// What waits in the queue, and who is there to take it.
#[derive(Clone, Copy, Debug)]
pub struct Backlog {
    pub slices: i64,
    pub core_seconds: f64,
    pub worker_threads: i64,
}

from_row!(Backlog { slices, core_seconds, worker_threads });

/// A running campaign with pending slices.
#[derive(Clone, Copy, Debug)]
pub struct Contender {
    pub id: Uuid,
    pub weight: f64,
    pub slice_seconds: f64,
}

from_row!(Contender { id, weight, slice_seconds });

impl Store {
    /// Tries to become the only dispatcher, until this store's one connection closes or falls silent.
    pub async fn try_lock_dispatch(&self) -> Result<bool> {
        let sql =
            "select pg_try_advisory_lock($1, 1), set_config('idle_session_timeout', '15s', false)";
        self.row::<(bool, String)>(query(sql).bind(LOCK)).await.map(|(locked, _)| locked)
    }

    pub async fn dispatcher_is_alive(&self) -> Result<bool> {
        let sql = "select exists (
            select from pg_locks l join pg_database d on d.oid = l.database
            where locktype = 'advisory' and classid = $1::oid and objid = 1 and granted
              and datname = current_database())";
        self.row(query(sql).bind(LOCK)).await.map(|(alive,)| alive)
    }

    /// Whether this connection still has the lock: one that replaced a broken one does not.
    pub async fn holds_dispatch_lock(&self) -> Result<bool> {
        let sql = "select exists (select from pg_locks where locktype = 'advisory' and pid = pg_backend_pid())";
        self.row(query(sql)).await.map(|(held,)| held)
    }

    pub async fn backlog(&self) -> Result<Backlog> {
        self.row(query(
            "select count(*) as slices, coalesce(sum(e.slice_seconds), 0) as core_seconds,
                    (select coalesce(sum(threads), 0) from nehive.workers) as worker_threads
             from nehive.slices s join nehive.entries e on e.id = s.entry_id where s.state = 'queued'",
        ))
        .await
    }

    pub async fn contenders(&self) -> Result<Vec<Contender>> {
        self.rows(query(
            "select c.id, c.weight, (select slice_seconds from nehive.entries where id = next.entry_id)
             from nehive.campaigns c,
             lateral (select entry_id from nehive.slices
                      where campaign_id = c.id and state = 'pending' order by campaign_id, id limit 1) next
             where c.hold is null and c.id in (select campaign_id from nehive.entries where finished_at is null)
             order by c.submitted_at",
        ))
        .await
    }

    /// Marks a campaign's next pending slices as queued, for the caller to publish.
    pub async fn queue_slices(&self, campaign: Uuid, count: usize) -> Result<Vec<Task>> {
        let sql = "with queued as (
                update nehive.slices set state = 'queued', since = now() where id = any(array(
                    select id from nehive.slices where campaign_id = $1 and state = 'pending'
                    order by campaign_id, id limit $2 for update skip locked))
                returning *)
            select q.id, e.hash, c.search, q.range_start::text, q.range_end::text
            from queued q join nehive.entries e on e.id = q.entry_id join nehive.campaigns c on c.id = $1
            order by q.id";
        type Row = (SliceId, InstanceHash, Json<Search>, String, String);
        let rows = self.rows::<Row>(query(sql).bind(campaign).bind(count as i64)).await?;
        let task = |(id, instance, Json(search), start, end): Row| {
            let slice = Slice { start: big(&start)?, end: big(&end)? };
            Ok(Task { id, campaign, instance, search, slice })
        };
        rows.into_iter().map(task).collect()
    }

    /// The queued slices that a queue of this depth has no room for: it is first in, first out, so
    /// it holds the newest.
    pub async fn queued_beyond(&self, depth: u32) -> Result<Vec<SliceId>> {
        let sql = "select array(select id from nehive.slices where state = 'queued'
                                order by since desc, id desc offset $1)";
        self.row(query(sql).bind(i64::from(depth))).await.map(|(slices,)| slices)
    }

    /// Makes queued slices pending again.
    pub async fn unqueue_slices(&self, slices: &[SliceId]) -> Result<()> {
        let sql = "update nehive.slices set state = 'pending' where id = any(array(
            select id from nehive.slices where id = any($1) and state = 'queued' for update skip locked))";
        self.execute(query(sql).bind(slices)).await
    }

    /// Takes back the slices whose leases have run out, and returns them. After a restart of the
    /// server, workers first get a lease's time to report.
    pub async fn rescue_slices(&self) -> Result<Vec<SliceId>> {
        let sql = "update nehive.slices
            set losses = losses + 1,
                state = case when losses + 1 >= max_losses then 'failed' else 'pending' end,
                reason = 'its worker died or stopped making progress'
            from nehive.settings where slices.id = any(array(
                select s.id from nehive.slices s, nehive.settings
                where state = 'running' and greatest(since, pg_postmaster_start_time()) < now() - lease
                for update of s skip locked))
            returning slices.id";
        Ok(self.rows(query(sql)).await?.into_iter().map(|(slice,)| slice).collect())
    }
}
