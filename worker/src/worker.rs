//! The worker's life: stay subscribed, stay known, and leave tidily.

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use anyhow::ensure;
use queue::{Broker, Consumer, QueueError};
use service::Backoff;
use store::{Store, StoreError, WorkerIdentity};
use tokio::sync::{Semaphore, watch};
use tokio::time::{sleep, timeout};
use tracing::{info, warn};
use uuid::Uuid;

use crate::activity::Activity;
use crate::instances::Instances;

const HEARTBEAT: Duration = Duration::from_secs(1);
/// Leaves a margin to the 10 s that orchestrators commonly allow after SIGTERM.
const FAREWELL: Duration = Duration::from_secs(7);

pub(crate) struct Worker {
    pub(crate) identity: WorkerIdentity,
    pub(crate) store: Store,
    pub(crate) activity: Activity,
    pub(crate) instances: Instances,
    pub(crate) threads: Semaphore,
    pub(crate) leaving: AtomicBool,
    broker: Broker,
    /// The id that names the queue, once the database has told it.
    database: watch::Sender<Option<Uuid>>,
    database_answers: AtomicBool,
    subscribed: AtomicBool,
}

impl Worker {
    pub(crate) fn new(identity: WorkerIdentity, store: Store, broker: Broker) -> Self {
        Self {
            threads: Semaphore::new(identity.threads.into()),
            identity,
            store,
            broker,
            activity: Activity::new(),
            instances: Instances::default(),
            leaving: false.into(),
            database: watch::Sender::new(None),
            database_answers: false.into(),
            subscribed: false.into(),
        }
    }

    /// Whether both services answered when last asked.
    pub(crate) fn is_connected(&self) -> bool {
        self.database_answers.load(Relaxed) && self.subscribed.load(Relaxed)
    }

    pub(crate) async fn run(self: Arc<Self>, idle_limit: Option<Duration>) -> anyhow::Result<()> {
        let WorkerIdentity { threads, instruction_set, .. } = &self.identity;
        info!(worker = self.identity.name(), threads, instruction_set, "started");
        let termination = service::termination()?;
        let mut consumer = None;
        let ended = tokio::select! {
            () = termination => Ok(()),
            ended = self.until_idle(idle_limit) => ended,
            error = self.keep_beating() => Err(error.into()),
            never = self.keep_consuming(&mut consumer) => match never {},
        };
        if timeout(FAREWELL, self.leave(consumer)).await.is_err() {
            warn!("left without a goodbye; the dispatcher takes back any slices");
        }
        info!("stopped");
        ended
    }

    async fn leave(&self, consumer: Option<Consumer>) {
        self.leaving.store(true, Relaxed);
        let _all_handed_back = self.threads.acquire_many(self.identity.threads.into()).await;
        // A worker that cannot sign off drops out of the list when its lease ends.
        let _ = self.store.sign_off(&self.identity).await;
        if let Some(consumer) = consumer {
            consumer.close().await;
        }
    }

    async fn until_idle(&self, limit: Option<Duration>) -> anyhow::Result<()> {
        let Some(limit) = limit else { return std::future::pending().await };
        // However short the limit, the queue gets time to deliver.
        while self.activity.idle_for() < limit.max(HEARTBEAT) {
            sleep(Duration::from_millis(100)).await;
        }
        ensure!(self.is_connected(), "idle for too long, because a service could not be used");
        info!("nothing to do");
        Ok(())
    }

    /// Returns only if this binary must not work on this database.
    async fn keep_beating(&self) -> StoreError {
        let mut backoff = Backoff::default();
        loop {
            let beat = self.beat().await;
            self.database_answers.store(beat.is_ok(), Relaxed);
            match beat {
                Ok(()) => {
                    backoff.reset();
                    sleep(HEARTBEAT).await;
                }
                Err(error @ StoreError::NewerSchema { .. }) => return error,
                Err(error) => backoff.after(error).await,
            }
        }
    }

    async fn beat(&self) -> Result<(), StoreError> {
        let database = Some(self.store.check_schema().await?);
        self.database.send_if_modified(|known| std::mem::replace(known, database) != database);
        // A worker that cannot get messages is no live worker, unless it still has slices to finish.
        let beat = self.activity.take_heartbeat();
        if self.subscribed.load(Relaxed) || !beat.held.is_empty() {
            self.activity.stop(&self.store.heartbeat(&self.identity, &beat).await?);
        }
        Ok(())
    }

    async fn keep_consuming(self: &Arc<Self>, consumer: &mut Option<Consumer>) -> Infallible {
        let mut database = self.database.subscribe();
        let mut backoff = Backoff::default();
        loop {
            let Some(id) = *database.borrow_and_update() else {
                sleep(Duration::from_millis(10)).await;
                continue;
            };
            let error = tokio::select! {
                Err(error) = self.consume(id, consumer, &mut backoff) => Some(error),
                // A database that was made anew has another queue.
                _ = database.changed() => None,
            };
            self.subscribed.store(false, Relaxed);
            if let Some(consumer) = consumer.take() {
                tokio::spawn(consumer.close());
            }
            if let Some(error) = error {
                backoff.after(error).await;
            }
        }
    }

    async fn consume(
        self: &Arc<Self>,
        database: Uuid,
        consumer: &mut Option<Consumer>,
        backoff: &mut Backoff,
    ) -> Result<Infallible, QueueError> {
        // A message per thread and no more: what waits in the queue is there for any worker.
        let consumer = consumer
            .insert(Consumer::connect(&self.broker, database, self.identity.threads).await?);
        backoff.reset();
        self.subscribed.store(true, Relaxed);
        info!(
            broker = self.broker.address(),
            database = self.store.address(),
            "waiting for slices"
        );
        loop {
            tokio::spawn(Arc::clone(self).handle(consumer.next().await?));
        }
    }
}
