use anyhow::{bail, ensure};
use flowshop::InstructionSet;
use frontend::output::Record;
use queue::{Broker, QueueError};
use store::{Obstacle, State, Store};

use crate::args::ClusterArgs;
use crate::dispatcher::SWEEP;

/// What is as it should be, or what is wrong.
type Verdict = anyhow::Result<String>;

pub(super) async fn run(args: ClusterArgs) -> anyhow::Result<()> {
    let mut checks = vec![("machine", Ok(machine()))];
    let store = check_database(&args, &mut checks).await;
    checks.push(("broker", broker(&args, store.as_ref()).await));

    let record = |(name, verdict): &(&str, Verdict)| {
        let detail = verdict.as_ref().map_or_else(|error| format!("{error:#}"), String::clone);
        Record::default()
            .column("check", *name)
            .column("ok", verdict.is_ok())
            .column("detail", detail)
    };
    args.output.list(&checks.iter().map(record).collect::<Vec<_>>())?;
    let failed = checks.iter().filter(|(_, verdict)| verdict.is_err()).count();
    ensure!(failed == 0, "{failed} of {} checks failed", checks.len());
    Ok(())
}

/// Stops at the first problem that would make the other checks fail too, or else returns the database.
async fn check_database(args: &ClusterArgs, checks: &mut Vec<(&str, Verdict)>) -> Option<Store> {
    let store = match database(args).await {
        Ok((store, description)) => {
            checks.push(("database", Ok(description)));
            store
        }
        Err(error) => {
            checks.push(("database", Err(error)));
            return None;
        }
    };
    checks.push(("connections", connections(&store).await));
    match store.check_schema().await {
        Ok(()) => checks.push(("schema", Ok("up to date".into()))),
        Err(error) => {
            checks.push(("schema", Err(error.into())));
            return None;
        }
    }
    checks.push(("dispatcher", dispatcher(&store).await));
    checks.push(("workers", workers(&store).await));
    checks.push(("slices", slices(&store).await));
    Some(store)
}

async fn database(args: &ClusterArgs) -> anyhow::Result<(Store, String)> {
    let store = args.store()?.for_service(1);
    let description =
        format!("PostgreSQL {} at {}", store.server_version().await?, store.address());
    Ok((store, description))
}

async fn broker(args: &ClusterArgs, store: Option<&Store>) -> Verdict {
    let broker = Broker::new(args.services.amqp_url()?)?;
    broker.check().await?;
    if let Some(store) = store
        && other_broker(&broker, store).await?.is_some()
    {
        // A queue that was deleted is back after a sweep.
        tokio::time::sleep(SWEEP + SWEEP / 2).await;
        if let Some(theirs) = other_broker(&broker, store).await? {
            bail!(QueueError::Elsewhere { theirs, ours: broker.place() });
        }
    }
    Ok(format!("RabbitMQ at {} takes messages", broker.address()))
}

/// Where the dispatcher has its queue, if that is not on this broker.
async fn other_broker(broker: &Broker, store: &Store) -> anyhow::Result<Option<String>> {
    let situation = store.situation().await?;
    let Some(queue) = situation.queue else { return Ok(None) };
    Ok(if broker.has_queue(queue).await? { None } else { situation.broker })
}

fn machine() -> String {
    format!("{} threads with {}", host::default_threads(), InstructionSet::best())
}

async fn connections(store: &Store) -> Verdict {
    let (used, limit) = store.connection_usage().await?;
    ensure!(
        used * 10 < limit * 9,
        "{used} of {limit} are in use: raise max_connections, or run fewer workers with more threads"
    );
    Ok(format!("{used} of {limit} in use"))
}

async fn dispatcher(store: &Store) -> Verdict {
    match store.situation().await?.dispatcher_obstacle() {
        Some(obstacle) => bail!(obstacle),
        None => Ok("alive".into()),
    }
}

async fn workers(store: &Store) -> Verdict {
    if let Some(obstacle) = store.worker_obstacles().await?.pop() {
        bail!(obstacle);
    }
    let workers = store.workers().await?;
    let threads: i32 = workers.iter().map(|worker| worker.threads).sum();
    Ok(format!("{} alive, with {threads} threads", workers.len()))
}

/// A pause is meant, so it is named and is no failure.
async fn slices(store: &Store) -> Verdict {
    if let Some(slice) = store.failed_slices(None, 1).await?.pop() {
        bail!("{:?} has failed slices: {}", slice.campaign, slice.reason);
    }
    let paused =
        store.campaigns().await?.into_iter().filter(|campaign| campaign.state == State::Paused);
    let paused = paused.map(|campaign| format!("; {}", Obstacle::Paused(Some(campaign.name))));
    Ok(format!("none has failed{}", paused.collect::<String>()))
}
