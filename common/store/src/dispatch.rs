//! What the dispatcher does to slices.

use sqlx::query;
use uuid::Uuid;

use crate::columns::from_row;
use crate::{Result, SliceId, Store, Task};

/// The first half of nehive's advisory locks: "nehi" in ASCII.
pub(crate) const LOCK: i32 = 0x6e65_6869;

/// What waits in the queue, and who is there to take it.
#[derive(Clone, Copy, Debug)]
pub struct Backlog {
    pub slices: i64,
    pub core_seconds: f64,
    pub worker_threads: i64,
    pub busy_threads: i64,
    /// How long slices must be for the database to keep up with these threads, within reason.
    pub wanted_slice_seconds: f64,
}

from_row!(Backlog { slices, core_seconds, worker_threads, busy_threads, wanted_slice_seconds });

/// A running campaign with pending slices.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Contender {
    pub id: Uuid,
    pub weight: f64,
    /// Of its next slice, as planned.
    pub slice_seconds: f64,
    /// The seconds that its slices have taken for each planned one.
    pub slowness: f64,
    pub core_seconds: f64,
    pub is_timed: bool,
    pub can_grow: bool,
}

from_row!(Contender { id, weight, slice_seconds, slowness, core_seconds, is_timed, can_grow });

impl Store {
    /// Tries to become the only dispatcher, until this store's one connection closes or falls silent.
    pub async fn try_lock_dispatch(&self) -> Result<bool> {
        let sql =
            "select pg_try_advisory_lock($1, 1), set_config('idle_session_timeout', '15s', false)";
        self.row::<(bool, String)>(query(sql).bind(LOCK)).await.map(|(locked, _)| locked)
    }

    /// Whether this login has the rights that a dispatcher needs.
    pub async fn may_dispatch(&self) -> Result<bool> {
        let sql = "select has_table_privilege('nehive.slices', 'update')";
        self.row(query(sql)).await.map(|(may,)| may)
    }

    /// Sends the workers to a new queue. What was in the old one is pending again.
    pub async fn announce_queue(&self, queue: Uuid, broker: &str) -> Result<()> {
        let sql = "with forgotten as (
                update nehive.slices set state = 'pending' where id = any(array(
                    select id from nehive.slices where state = 'queued' for update skip locked)))
            update nehive.dispatcher set queue = $1, broker = $2, backend = pg_backend_pid(), trouble = null";
        self.execute(query(sql).bind(queue).bind(broker)).await
    }

    /// Notes that the queue is there. Returns whether this connection still has the lock, which one
    /// that replaced a broken one does not.
    pub async fn note_sweep(&self) -> Result<bool> {
        let sql = "update nehive.dispatcher set sweeps = sweeps + 1, trouble = null
            where exists (select from pg_locks where locktype = 'advisory' and pid = pg_backend_pid())
            returning true";
        Ok(!self.rows::<(bool,)>(query(sql)).await?.is_empty())
    }

    /// Says why no work is being sent, until the next sweep.
    pub async fn note_trouble(&self, trouble: &str) -> Result<()> {
        let sql = "update nehive.dispatcher set trouble = $1, troubled_at = now()";
        self.execute(query(sql).bind(trouble)).await
    }

    pub async fn backlog(&self) -> Result<Backlog> {
        self.row(query(
            "select queued.*, threads as worker_threads,
                    (select count(*) from nehive.slices where state = 'running') as busy_threads,
                    least(threads / slices_per_second, extract(epoch from longest_slice)) as wanted_slice_seconds
             from (select count(*) as slices, coalesce(sum(s.parts * e.slice_seconds), 0) as core_seconds
                   from nehive.slices s join nehive.entries e on e.id = s.entry_id where s.state = 'queued') queued,
                  (select coalesce(sum(threads), 0) as threads from nehive.workers where trouble is null) able,
                  nehive.settings",
        ))
        .await
    }

    pub async fn contenders(&self) -> Result<Vec<Contender>> {
        self.rows(query(
            "select c.id, c.weight, e.slice_seconds, e.is_timed, e.can_grow, totals.slowness,
                    totals.planned * totals.slowness as core_seconds
             from nehive.campaigns c,
             lateral (select entry_id from nehive.slices
                      where campaign_id = c.id and state = 'pending' order by campaign_id, id limit 1) next,
             lateral (select slice_seconds, is_timed, can_grow from nehive.entries where id = next.entry_id) e,
             lateral (select sum((slices_total + slices_merged) * slice_seconds) as planned,
                             (sum(cpu_seconds) + 1) / (sum((slices_done + slices_merged) * slice_seconds) + 1) as slowness
                      from nehive.entries where campaign_id = c.id) totals
             where c.hold is null and c.id in (select campaign_id from nehive.entries where finished_at is null)
             order by c.submitted_at",
        ))
        .await
    }

    /// Lets a campaign's next pending slices take in those that follow them, up to so many planned seconds.
    pub async fn grow_slices(&self, campaign: Uuid, count: usize, seconds: f64) -> Result<()> {
        let grow = query("select nehive.grow_slices($1, $2, $3)");
        self.execute(grow.bind(campaign).bind(count as i32).bind(seconds)).await
    }

    /// Marks a campaign's next pending slices as queued, for the caller to publish.
    ///
    /// One that avoids some workers is offered by lot. The broker deals in turn, so in a fixed order
    /// two slices could each reach the one worker that must decline it, for ever.
    pub async fn queue_slices(&self, campaign: Uuid, count: usize) -> Result<Vec<Task>> {
        let sql = "with queued as (
                update nehive.slices set state = 'queued', since = now() where id = any(array(
                    select id from nehive.slices where campaign_id = $1 and state = 'pending'
                        and (avoid is null or random() < 0.5)
                    order by campaign_id, id limit $2 for update skip locked))
                returning *)
            select q.id as slice_id, q.campaign_id, e.hash, e.search, q.range_start::text, q.range_end::text
            from queued q join nehive.entries e on e.id = q.entry_id
            order by q.id";
        self.rows(query(sql).bind(campaign).bind(count as i64)).await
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
