//! The worker's life: stay subscribed, stay known, and leave tidily.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use anyhow::{bail, ensure};
use queue::{Broker, Consumer, QueueError};
use service::Backoff;
use store::{Heartbeat, Instances, Store, StoreError, WorkerIdentity};
use tokio::sync::{Semaphore, watch};
use tokio::time::{sleep, timeout};
use tracing::{error, info, warn};

use crate::activity::Activity;
use crate::intake::Connection;

const HEARTBEAT: Duration = Duration::from_secs(1);
/// Leaves a margin to the 10 s that orchestrators commonly allow after SIGTERM.
const FAREWELL: Duration = Duration::from_secs(7);
const BARRED: &str = "this worker gets no more work, because its results were false: \
    the view nehive.refused_results says how. Check this machine and its build before a restart";

pub(crate) struct Worker {
    pub(crate) identity: WorkerIdentity,
    pub(crate) store: Store,
    pub(crate) broker: Broker,
    pub(crate) activity: Activity,
    pub(crate) instances: Instances,
    pub(crate) threads: Semaphore,
    pub(crate) leaving: AtomicBool,
    pub(crate) connection: watch::Sender<Connection>,
    /// Whether the last heartbeat found the right schema.
    pub(crate) database_answers: watch::Sender<bool>,
    barred: watch::Sender<bool>,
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
            connection: watch::Sender::new(Connection::Down),
            database_answers: watch::Sender::new(false),
            barred: watch::Sender::new(false),
        }
    }

    /// Whether both services answered when last asked.
    pub(crate) fn is_connected(&self) -> bool {
        *self.database_answers.borrow() && matches!(*self.connection.borrow(), Connection::Up)
    }

    pub(crate) fn is_barred(&self) -> bool {
        *self.barred.borrow()
    }

    pub(crate) fn can_work(&self) -> bool {
        self.is_connected() && !self.is_barred()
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
            error = self.work_until_barred(&mut consumer) => Err(error.into()),
        };
        if timeout(FAREWELL, self.leave(consumer)).await.is_err() {
            warn!("left without a goodbye; the dispatcher takes back any slices");
        }
        info!("stopped");
        ended
    }

    /// A barred worker stays, idle and listed. If it left, a supervisor would start it afresh.
    async fn work_until_barred(self: &Arc<Self>, consumer: &mut Option<Consumer>) -> QueueError {
        let mut barred = self.barred.subscribe();
        tokio::select! {
            error = self.keep_consuming(consumer) => return error,
            _ = barred.wait_for(|&barred| barred) => error!("{BARRED}"),
        }
        if let Some(consumer) = consumer.take() {
            consumer.close().await;
        }
        std::future::pending().await
    }

    async fn leave(&self, consumer: Option<Consumer>) {
        self.leaving.store(true, Relaxed);
        let _all_handed_back = self.threads.acquire_many(self.identity.threads.into()).await;
        // One in trouble stays listed until its lease ends, as does one that cannot sign off.
        if !self.is_barred() && self.trouble().is_none() {
            let _ = self.store.sign_off(&self.identity).await;
        }
        if let Some(consumer) = consumer {
            consumer.close().await;
        }
    }

    async fn until_idle(&self, limit: Option<Duration>) -> anyhow::Result<()> {
        let Some(limit) = limit else { return std::future::pending().await };
        // However short the limit, the queue gets time to deliver.
        while self.activity.idle_for() < limit.max(2 * HEARTBEAT) {
            sleep(Duration::from_millis(100)).await;
        }
        ensure!(!self.is_barred(), BARRED);
        if let Some(trouble) = self.trouble() {
            bail!(trouble);
        }
        ensure!(self.is_connected(), "idle for too long, because a service could not be used");
        let situation = self.store.situation().await?;
        let obstacles = situation.obstacles();
        obstacles.iter().for_each(|obstacle| warn!("leaving while work waits, because {obstacle}"));
        match (obstacles.is_empty(), situation.has_running) {
            (true, false) => info!("nothing to do"),
            (true, true) => info!(
                "leaving: the slices that are left run elsewhere, wait their turn, or have failed"
            ),
            (false, _) => {}
        }
        Ok(())
    }

    fn trouble(&self) -> Option<String> {
        match &*self.connection.borrow() {
            Connection::Astray(trouble) => Some(trouble.clone()),
            Connection::Up | Connection::Down => None,
        }
    }

    /// Returns only if this binary must not work on this database.
    async fn keep_beating(&self) -> StoreError {
        let (mut backoff, mut connection) = (Backoff::default(), self.connection.subscribe());
        loop {
            let beat = self.beat().await;
            self.database_answers.send_replace(beat.is_ok());
            match beat {
                Ok(()) => {
                    backoff.reset();
                    let _ = timeout(HEARTBEAT, connection.changed()).await;
                }
                Err(error) if error.is_fatal() => return error,
                Err(error) => backoff.after(error).await,
            }
        }
    }

    async fn beat(&self) -> Result<(), StoreError> {
        self.store.check_schema().await?;
        // A worker that cannot get messages is no live worker, unless it still has slices to finish.
        let beat = Heartbeat { trouble: self.trouble(), ..self.activity.take_heartbeat() };
        if *self.connection.borrow() != Connection::Down || !beat.held.is_empty() {
            let reply = self.store.heartbeat(&self.identity, &beat).await?;
            self.activity.stop(&reply.unwanted);
            if reply.is_barred {
                self.barred.send_replace(true);
            }
        }
        let proofs = self.activity.slices_of_proofs();
        if !proofs.is_empty() {
            self.activity.outdate(&self.store.outdated_slices(&proofs).await?);
        }
        Ok(())
    }
}
