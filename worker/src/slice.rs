//! One message's way through the worker: claim, compute, report, and only then acknowledge.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use anyhow::Context as _;
use cpu_time::ThreadTime;
use flowshop::{Context, Instance, Outcome, SearchError, proof};
use num_traits::ToPrimitive;
use queue::{Delivery, Message};
use store::{Claim, InstanceHash, SliceId, StoreError, Task};
use tracing::{debug, warn};

use crate::activity::Held;
use crate::worker::Worker;

impl Worker {
    pub(crate) async fn handle(self: Arc<Self>, delivery: Delivery) {
        match &delivery.message {
            Ok(message) => {
                // After a reconnect the broker sends more, though every thread may still be busy.
                let _thread = self.threads.acquire().await;
                if self.leaving.load(Relaxed) {
                    return;
                }
                if let Err(error) = self.claim_and_run(task(message.clone())).await {
                    warn!(slice = message.slice_id, "{error}");
                }
            }
            Err(error) => warn!("dropped a message: {error}"),
        }
        delivery.acknowledge().await;
    }

    async fn claim_and_run(self: &Arc<Self>, task: Task) -> Result<(), StoreError> {
        let Some(claim) = persist(|| self.store.claim_slice(&task, &self.identity)).await? else {
            debug!(slice = %task.id, "dropped a message for a slice that is not queued");
            return Ok(());
        };
        debug!(slice = %task.id, "claimed a slice");
        let held = self.activity.hold(&task);
        let finished = self.run_slice(&task, claim, &held).await;
        self.activity.release(&held);
        let error = match finished {
            Ok(Ending::Finished) => return Ok(()),
            Ok(Ending::Stopped) => None,
            Err(error) => Some(format!("{error:#} (on {})", self.identity.name())),
        };
        if let Some(error) = &error {
            warn!(slice = %task.id, "the slice failed: {error}");
        }
        persist(|| self.store.return_slice(task.id, &self.identity, error.as_deref())).await
    }

    async fn run_slice(
        self: &Arc<Self>,
        task: &Task,
        claim: Claim,
        held: &Arc<Held>,
    ) -> anyhow::Result<Ending> {
        let instance = persist(|| self.instances.get(&self.store, task.instance)).await?;
        let start = Start { task: task.clone(), instance, claim, held: Arc::clone(held) };
        let ran = match task.search.method.is_proof() {
            true => self.take_turn(start).await?,
            false => Some(self.search(start).await?),
        };
        let Some((outcome, cpu_time)) = ran.filter(|(outcome, _)| !outcome.partial) else {
            return Ok(Ending::Stopped);
        };
        let finish = || self.store.finish_slice(task.id, &self.identity, &outcome, cpu_time);
        let taken = persist(finish).await?;
        debug!(slice = %task.id, taken, seconds = cpu_time.as_secs_f64(), "finished a slice");
        if taken {
            self.activity.count_finished(outcome.orders_tried.to_f64().unwrap_or(f64::MAX));
        }
        Ok(Ending::Finished)
    }

    async fn search(self: &Arc<Self>, start: Start) -> anyhow::Result<(Outcome, Duration)> {
        let (task, instance) = (start.task.clone(), Arc::clone(&start.instance));
        let checkpoint = self.latest_checkpoint(&task).await?;
        let first = checkpoint.clone();
        let run = move |Start { task, instance, .. }: &Start, context: &Context<'_>| {
            let mut context = *context;
            context.checkpoint = first.as_deref();
            flowshop::run(instance, &task.search, &task.slice, &context)
        };
        let (mut outcome, mut cpu_time) = self.compute(start, run).await?;
        if outcome.partial {
            return Ok((outcome, cpu_time));
        }
        let latest = self.latest_checkpoint(&task).await?;
        if latest != checkpoint {
            // One pass over the times, which is too short to hold up the runtime.
            let (started, mut context) = (ThreadTime::now(), Context::default());
            context.checkpoint = latest.as_deref();
            outcome = flowshop::join(&instance, &task.search, outcome, &context)?;
            cpu_time += started.elapsed();
        }
        Ok((outcome, cpu_time))
    }

    /// There is no turn if the slice has gone since it was claimed.
    async fn take_turn(
        self: &Arc<Self>,
        start: Start,
    ) -> anyhow::Result<Option<(Outcome, Duration)>> {
        let Some(brief) = persist(|| self.store.brief(start.task.id)).await? else {
            return Ok(None);
        };
        let turn = move |Start { task, instance, held, .. }: &Start, context: &Context<'_>| {
            let is_outdated = &|| held.is_outdated();
            let (outcome, handover) = proof::take_turn(
                instance,
                &task.search,
                &task.slice,
                &brief,
                is_outdated,
                context,
            )?;
            Ok(store::with_handover(outcome, &handover))
        };
        self.compute(start, turn).await.map(Some)
    }

    /// The tie-order methods leave none, and their slices can be too short for another query.
    async fn latest_checkpoint(&self, task: &Task) -> Result<Option<Vec<u8>>, StoreError> {
        match task.search.method.searches_ties() {
            true => Ok(None),
            false => persist(|| self.store.latest_checkpoint(task.id)).await,
        }
    }

    /// Runs on a thread of its own: the runtime must stay free for heartbeats.
    async fn compute(
        self: &Arc<Self>,
        start: Start,
        work: impl FnOnce(&Start, &Context<'_>) -> Result<Outcome, SearchError> + Send + 'static,
    ) -> anyhow::Result<(Outcome, Duration)> {
        let worker = Arc::clone(self);
        let computation = tokio::task::spawn_blocking(move || {
            let started = ThreadTime::now();
            let should_stop = || start.held.should_stop() || worker.leaving.load(Relaxed);
            let mut context = Context::default();
            context.should_stop = &should_stop;
            context.incumbent =
                start.claim.incumbent.as_ref().filter(|best| best.verify(&start.instance).is_ok());
            context.memory = host::search_memory();
            Ok((work(&start, &context)?, started.elapsed()))
        });
        computation.await.context("the computation crashed")?
    }
}

/// What a slice starts from.
struct Start {
    task: Task,
    instance: Arc<Instance>,
    claim: Claim,
    held: Arc<Held>,
}

enum Ending {
    Finished,
    Stopped,
}

fn task(message: Message) -> Task {
    let Message { slice_id, campaign, instance_hash, search, slice } = message;
    Task { id: SliceId(slice_id), campaign, instance: InstanceHash(instance_hash), search, slice }
}

/// Repeats a request for as long as the database is at fault, so that no computed work is lost.
async fn persist<T, F>(request: impl Fn() -> F) -> Result<T, StoreError>
where
    F: Future<Output = Result<T, StoreError>>,
{
    service::retry_while(StoreError::may_pass, request).await
}
