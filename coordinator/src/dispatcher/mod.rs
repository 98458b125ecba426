//! Keeps the queue supplied from the database, puts back whatever gets lost, and checks what
//! workers report.
//!
//! It remembers nothing that matters, so it may be killed at any point. One runs per database; the
//! others stand by.

mod arbiter;
mod checker;
mod examiner;
mod growth;
mod proofs;
mod shares;

use std::collections::HashSet;
use std::convert::Infallible;
use std::time::{Duration, Instant};

use anyhow::ensure;
use queue::{Broker, Message, Publisher, QueueError};
use service::Backoff;
use store::{SliceId, Store, StoreError, Task};
use tokio::sync::Notify;
use tokio::time::{sleep, timeout};
use tracing::{info, warn};

use self::examiner::Examiner;
use self::shares::Shares;

const BUSY_TICK: Duration = Duration::from_millis(50);
const IDLE_TICK: Duration = Duration::from_millis(200);
pub(crate) const STANDBY_TICK: Duration = Duration::from_millis(500);
pub(crate) const SWEEP: Duration = Duration::from_secs(2);
/// Keeps each statement well within its time limit.
const SLICES_PER_STATEMENT: usize = 500;

/// Dispatches through every outage. Returns only if this binary must not work on this database.
pub(crate) async fn run(store: &Store, broker: &Broker) -> anyhow::Error {
    let mut backoff = Backoff::default();
    loop {
        // The lock goes with the connection, which goes when the term ends.
        let own = store.for_service(1);
        let Err(error) = serve_term(&own, broker, &mut backoff).await;
        if error.downcast_ref().is_some_and(StoreError::is_fatal) {
            return error;
        }
        if error.is::<QueueError>() {
            // The next term finds out if the database is failing too.
            let _ = own.note_trouble(&error.to_string()).await;
        }
        drop(own);
        backoff.after(error).await;
    }
}

async fn serve_term(
    store: &Store,
    broker: &Broker,
    backoff: &mut Backoff,
) -> anyhow::Result<Infallible> {
    store.ensure_schema().await?;
    ensure!(
        store.may_dispatch().await?,
        "this login may not dispatch: use that of the schema's owner"
    );
    while !store.try_lock_dispatch().await? {
        sleep(STANDBY_TICK).await;
    }
    store.check_schema().await?;
    let (examiner, settled) = (Examiner::new(store.for_service(1)), Notify::new());
    let send = async {
        let publisher = &Publisher::connect(broker).await?;
        store.announce_queue(publisher.queue(), &broker.place()).await?;
        info!(database = store.address(), broker = broker.address(), "dispatching");
        let term = Term { store, publisher, shares: Shares::default(), suspects: HashSet::new() };
        tokio::select! {
            ended = term.run(&settled, backoff) => ended,
            ended = tell_of_alarms(store, publisher) => ended,
        }
    };
    tokio::select! {
        ended = send => ended,
        never = checker::run(&examiner, &settled) => match never {},
        never = arbiter::run(&examiner, &settled) => match never {},
    }
}

/// An alarm holds the term up without ending it. This also keeps the lock's session from idling out.
async fn tell_of_alarms(store: &Store, publisher: &Publisher) -> anyhow::Result<Infallible> {
    let mut backoff = Backoff::default();
    loop {
        let alarm = publisher.alarm().await;
        store.note_trouble(&alarm.to_string()).await?;
        backoff.after(alarm).await;
    }
}

/// A spell as the one dispatcher, which any error ends.
struct Term<'a> {
    store: &'a Store,
    publisher: &'a Publisher,
    shares: Shares,
    /// Slices that the last sweep found queued but not in the queue.
    suspects: HashSet<SliceId>,
}

impl Term<'_> {
    async fn run(mut self, settled: &Notify, backoff: &mut Backoff) -> anyhow::Result<Infallible> {
        loop {
            self.sweep().await?;
            let swept = Instant::now();
            while swept.elapsed() < SWEEP {
                let tick = if self.top_up().await? { BUSY_TICK } else { IDLE_TICK };
                let _ = timeout(tick, settled.notified()).await;
            }
            self.store.check_schema().await?;
            backoff.reset();
        }
    }

    /// Fills the window. Returns whether it had to, so that long slices cost the database few queries.
    async fn top_up(&mut self) -> anyhow::Result<bool> {
        let contenders = self.store.contenders().await?;
        if contenders.is_empty() {
            return Ok(false);
        }
        let backlog = self.store.backlog().await?;
        let allotted = self.shares.allot(backlog, &contenders);
        for &(contender, count) in &allotted {
            for sent in (0..count).step_by(SLICES_PER_STATEMENT) {
                let count = SLICES_PER_STATEMENT.min(count - sent);
                if let Some(seconds) = growth::planned_seconds(backlog, &contender) {
                    self.store.grow_slices(contender.id, count, seconds).await?;
                }
                // Marked first: if publishing fails, the next term finds them.
                let tasks = self.store.queue_slices(contender.id, count).await?;
                self.publisher.publish(&tasks.into_iter().map(message).collect::<Vec<_>>()).await?;
            }
        }
        Ok(!allotted.is_empty())
    }

    async fn sweep(&mut self) -> anyhow::Result<()> {
        for slice in self.store.rescue_slices().await? {
            warn!(%slice, "took a slice back from a silent worker");
        }
        // A slice on its way to a worker is missing from the queue too, but not for two sweeps.
        let missing = self.store.queued_beyond(self.publisher.depth().await?).await?;
        let (lost, suspects): (Vec<_>, Vec<_>) =
            missing.into_iter().partition(|slice| self.suspects.contains(slice));
        self.suspects = suspects.into_iter().collect();
        if !lost.is_empty() {
            warn!(slices = lost.len(), "messages went missing; sending them again");
            self.store.unqueue_slices(&lost).await?;
        }
        ensure!(self.store.note_sweep().await?, "lost the dispatcher's lock");
        Ok(self.store.forget_dead_workers().await?)
    }
}

fn message(task: Task) -> Message {
    let Task { id, campaign, instance, search, slice } = task;
    Message { slice_id: id.0, campaign, instance_hash: instance.0, search, slice }
}
