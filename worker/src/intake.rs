//! Follows the dispatcher from queue to queue, and takes its messages in.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use queue::{Consumer, QueueError};
use service::Backoff;
use store::{Obstacle, Situation};
use tokio::time::{Instant, timeout_at};
use tracing::info;
use uuid::Uuid;

use crate::worker::Worker;

/// How often it asks for the dispatcher's queue. An idle worker is waiting for just that.
const IDLE_LOOK: Duration = Duration::from_millis(400);
const BUSY_LOOK: Duration = Duration::from_secs(2);
/// A queue that is missing here, though its dispatcher has seen it this often since, is elsewhere.
const SWEEPS_TO_BE_SURE: i64 = 2;

#[derive(PartialEq)]
pub(crate) enum Connection {
    Down,
    Up,
    /// The broker answers, but lacks the dispatcher's queue.
    Astray(String),
}

/// What one connection has learnt.
#[derive(Default)]
struct Lookout {
    /// A queue that was not there, and the dispatcher's sweeps by then.
    missing: Option<(Uuid, i64)>,
    said: Vec<Obstacle>,
}

impl Worker {
    /// Returns only if this is not the dispatcher's broker.
    pub(crate) async fn keep_consuming(
        self: &Arc<Self>,
        consumer: &mut Option<Consumer>,
    ) -> QueueError {
        let mut backoff = Backoff::default();
        loop {
            let _ = self.database_answers.subscribe().wait_for(|&answers| answers).await;
            let Err(error) = self.consume(consumer, &mut backoff).await;
            if matches!(error, QueueError::Elsewhere { .. }) {
                return error;
            }
            self.set_connection(Connection::Down);
            if let Some(consumer) = consumer.take() {
                tokio::spawn(consumer.close());
            }
            backoff.after(error).await;
        }
    }

    async fn consume(
        self: &Arc<Self>,
        consumer: &mut Option<Consumer>,
        backoff: &mut Backoff,
    ) -> Result<Infallible, QueueError> {
        let consumer = consumer.insert(Consumer::connect(&self.broker).await?);
        info!(
            broker = self.broker.address(),
            database = self.store.address(),
            "waiting for slices"
        );
        let mut lookout = Lookout::default();
        loop {
            // The heartbeat tells of a database that fails.
            if let Ok(situation) = self.store.situation().await {
                self.follow(&situation, consumer, &mut lookout).await?;
            }
            backoff.reset();
            let is_idle = !self.activity.idle_for().is_zero();
            let next_look = Instant::now() + if is_idle { IDLE_LOOK } else { BUSY_LOOK };
            while let Ok(delivery) = timeout_at(next_look, consumer.next()).await {
                tokio::spawn(Arc::clone(self).handle(delivery?));
            }
        }
    }

    async fn follow(
        &self,
        situation: &Situation,
        consumer: &mut Consumer,
        lookout: &mut Lookout,
    ) -> Result<(), QueueError> {
        // A message per thread and no more: what waits in the queue is there for any worker.
        if let Some(queue) = situation.queue.filter(|&queue| consumer.queue() != Some(queue))
            && !consumer.subscribe(queue, self.identity.threads).await?
        {
            let theirs = situation.broker.clone().unwrap_or_default();
            let error = QueueError::Elsewhere { theirs, ours: self.broker.place() };
            self.set_connection(Connection::Astray(error.to_string()));
            lookout.missing.take_if(|(missing, _)| *missing != queue);
            let (_, since) = *lookout.missing.get_or_insert((queue, situation.sweeps));
            return if situation.sweeps >= since + SWEEPS_TO_BE_SURE { Err(error) } else { Ok(()) };
        }
        lookout.missing = None;
        self.set_connection(Connection::Up);
        if !self.activity.idle_for().is_zero() {
            let obstacles = situation.obstacles();
            let new = obstacles.iter().filter(|obstacle| !lookout.said.contains(obstacle));
            new.for_each(|obstacle| info!("idle while work waits, because {obstacle}"));
            lookout.said = obstacles;
        }
        Ok(())
    }

    fn set_connection(&self, connection: Connection) {
        self.connection.send_if_modified(|known| std::mem::replace(known, connection) != *known);
    }
}
