//! Keeps the queue supplied from the database, and puts back whatever gets lost.
//!
//! It remembers nothing that matters, so it may be killed at any point. One runs per database; the
//! others stand by.

mod shares;

use std::collections::HashSet;
use std::convert::Infallible;
use std::time::{Duration, Instant};

use anyhow::ensure;
use queue::{Broker, Message, Publisher};
use service::Backoff;
use store::{SliceId, Store, StoreError, Task};
use tokio::time::sleep;
use tracing::{info, warn};

use self::shares::Shares;

const BUSY_TICK: Duration = Duration::from_millis(50);
const IDLE_TICK: Duration = Duration::from_millis(200);
const STANDBY_TICK: Duration = Duration::from_millis(500);
const SWEEP: Duration = Duration::from_secs(2);

/// Dispatches through every outage. Returns only if this binary must not work on this database.
pub(crate) async fn run(store: &Store, broker: &Broker) -> anyhow::Error {
    let mut backoff = Backoff::default();
    loop {
        // The lock goes with the connection, which goes when the term ends.
        let Err(error) = serve_term(store.for_service(1), broker, &mut backoff).await;
        if matches!(error.downcast_ref(), Some(StoreError::NewerSchema { .. })) {
            return error;
        }
        backoff.after(error).await;
    }
}

async fn serve_term(
    store: Store,
    broker: &Broker,
    backoff: &mut Backoff,
) -> anyhow::Result<Infallible> {
    store.ensure_schema().await?;
    while !store.try_lock_dispatch().await? {
        sleep(STANDBY_TICK).await;
    }
    let database = store.check_schema().await?;
    let publisher = Publisher::connect(broker, database).await?;
    info!(database = store.address(), broker = broker.address(), "dispatching");
    let mut term = Term { store, publisher, shares: Shares::default(), suspects: HashSet::new() };
    loop {
        term.sweep().await?;
        let swept = Instant::now();
        while swept.elapsed() < SWEEP {
            sleep(if term.top_up().await? { BUSY_TICK } else { IDLE_TICK }).await;
        }
        let same_database = term.store.check_schema().await? == database;
        ensure!(
            same_database && term.store.holds_dispatch_lock().await?,
            "lost the dispatcher's lock"
        );
        backoff.reset();
    }
}

/// A spell as the one dispatcher, which any error ends.
struct Term {
    store: Store,
    publisher: Publisher,
    shares: Shares,
    /// Slices that the last sweep found queued but not in the queue.
    suspects: HashSet<SliceId>,
}

impl Term {
    /// Fills the window. Returns whether it had to, so that long slices cost the database few queries.
    async fn top_up(&mut self) -> anyhow::Result<bool> {
        let contenders = self.store.contenders().await?;
        if contenders.is_empty() {
            return Ok(false);
        }
        let allotted = self.shares.allot(self.store.backlog().await?, &contenders);
        for &(campaign, count) in &allotted {
            // Marked first: if publishing fails, the sweep finds them.
            let tasks = self.store.queue_slices(campaign, count).await?;
            self.publisher.publish(&tasks.into_iter().map(message).collect::<Vec<_>>()).await?;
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
        Ok(self.store.forget_dead_workers().await?)
    }
}

fn message(task: Task) -> Message {
    let Task { id, campaign, instance, search, slice } = task;
    Message { slice_id: id.0, campaign, instance_hash: instance.0, search, slice }
}
