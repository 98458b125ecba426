use anyhow::ensure;
use flowshop::InstructionSet;
use queue::Broker;
use store::Store;

use crate::args::ClusterArgs;
use crate::output::Record;
use crate::records::{NO_DISPATCHER, NO_WORKER};

/// What is as it should be, or what is wrong.
type Verdict = anyhow::Result<String>;

pub(super) async fn run(args: ClusterArgs) -> anyhow::Result<()> {
    let mut checks = vec![("machine", Ok(machine()))];
    check_database(&args, &mut checks).await;
    checks.push(("broker", broker(&args).await));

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

/// Stops at the first problem that would make the other checks fail too.
async fn check_database(args: &ClusterArgs, checks: &mut Vec<(&str, Verdict)>) {
    let store = match database(args).await {
        Ok((store, description)) => {
            checks.push(("database", Ok(description)));
            store
        }
        Err(error) => return checks.push(("database", Err(error))),
    };
    checks.push(("connections", connections(&store).await));
    match store.check_schema().await {
        Ok(_) => checks.push(("schema", Ok("up to date".into()))),
        Err(error) => return checks.push(("schema", Err(error.into()))),
    }
    checks.push(("dispatcher", dispatcher(&store).await));
    checks.push(("workers", workers(&store).await));
    checks.push(("slices", slices(&store).await));
}

async fn database(args: &ClusterArgs) -> anyhow::Result<(Store, String)> {
    let store = args.store()?.for_service(1);
    let description =
        format!("PostgreSQL {} at {}", store.server_version().await?, store.address());
    Ok((store, description))
}

async fn broker(args: &ClusterArgs) -> Verdict {
    let broker = Broker::new(args.services.amqp_url()?)?;
    broker.check().await?;
    Ok(format!("RabbitMQ at {} takes messages", broker.address()))
}

fn machine() -> String {
    format!("{} threads with {}", service::default_threads(), InstructionSet::best())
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
    ensure!(store.dispatcher_is_alive().await?, NO_DISPATCHER);
    Ok("alive".into())
}

async fn workers(store: &Store) -> Verdict {
    let workers = store.workers().await?;
    ensure!(!workers.is_empty(), NO_WORKER);
    let threads: i32 = workers.iter().map(|worker| worker.threads).sum();
    Ok(format!("{} alive, with {threads} threads", workers.len()))
}

async fn slices(store: &Store) -> Verdict {
    match store.failed_slices(None, 1).await?.pop() {
        Some(slice) => {
            Err(anyhow::anyhow!("{:?} has failed slices: {}", slice.campaign, slice.reason))
        }
        None => Ok("none has failed".into()),
    }
}
