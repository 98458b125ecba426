//! `nehive-worker`: takes slices from RabbitMQ, runs them, and reports to PostgreSQL.
//!
//! It holds nothing that matters, so it may be killed at any moment.

mod activity;
mod intake;
mod monitoring;
mod self_test;
mod slice;
mod worker;

use std::net::SocketAddr;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use clap::Parser;
use flowshop::InstructionSet;
use host::ThreadArgs;
use queue::Broker;
use service::{LogArgs, ServiceArgs};
use store::{Store, WorkerIdentity};
use tracing::{Level, error};
use uuid::Uuid;

use crate::worker::Worker;

const BAD_ARGUMENTS: u8 = 2;

/// Runs slices of nehive campaigns. Start as many as you like, anywhere, at any time.
#[derive(Parser)]
#[command(name = "nehive-worker", version)]
struct Args {
    #[command(flatten)]
    threads: ThreadArgs,

    /// Exit after this long with nothing to do, such as 5m
    #[arg(long, value_name = "DURATION", value_parser = humantime::parse_duration)]
    exit_when_idle: Option<Duration>,

    /// Serve /metrics and /healthz here, such as 0.0.0.0:8643
    #[arg(long, value_name = "ADDR")]
    listen: Option<SocketAddr>,

    #[command(flatten)]
    services: ServiceArgs,

    #[command(flatten)]
    logs: LogArgs,
}

fn main() -> ExitCode {
    let args = Args::parse();
    args.logs.init(Level::INFO);
    let worker = match configure(&args) {
        Ok(worker) => worker,
        Err(problem) => {
            error!("{problem:#}");
            return ExitCode::from(BAD_ARGUMENTS);
        }
    };
    match work(worker, &args) {
        Ok(()) => ExitCode::SUCCESS,
        Err(problem) => {
            error!("{problem:#}");
            ExitCode::FAILURE
        }
    }
}

fn configure(args: &Args) -> anyhow::Result<Worker> {
    // Every request is short, and connections are what a database runs out of.
    let store = Store::for_command(args.services.database_url()?)?.for_service(1);
    let identity = WorkerIdentity {
        id: Uuid::new_v4(),
        host: gethostname::gethostname().to_string_lossy().into_owned(),
        threads: args.threads.count(),
        instruction_set: InstructionSet::best().to_string(),
    };
    Ok(Worker::new(identity, store, Broker::new(args.services.amqp_url()?)?))
}

fn work(worker: Worker, args: &Args) -> anyhow::Result<()> {
    self_test::check_kernel()?;
    let runtime = tokio::runtime::Builder::new_current_thread()
        .max_blocking_threads(usize::from(host::MAX_THREADS) + 8)
        .enable_all()
        .build()?;
    let ended = runtime.block_on(async {
        let worker = Arc::new(worker);
        if let Some(address) = args.listen {
            monitoring::start(Arc::clone(&worker), address).await?;
        }
        worker.run(args.exit_when_idle).await
    });
    // A thread that is stuck must not keep the process alive.
    runtime.shutdown_background();
    ended
}
