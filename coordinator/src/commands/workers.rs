use service::ServiceArgs;
use store::Worker;

use crate::args::open_store;
use crate::output::{self, Cell, Output, Record};
use crate::records::NO_WORKER;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    services: ServiceArgs,
}

impl Args {
    pub(crate) async fn run(self) -> anyhow::Result<()> {
        let workers = open_store(&self.services).await?.workers().await?;
        if workers.is_empty() {
            output::note(NO_WORKER);
        }
        self.output.list(&workers.into_iter().map(record).collect::<Vec<_>>())
    }
}

fn record(worker: Worker) -> Record {
    Record::default()
        .column("worker", worker.name)
        .column("host", worker.host)
        .column("threads", worker.threads)
        .column("instruction_set", worker.instruction_set)
        .column("orders_per_second", Cell::rounded(worker.orders_per_second, 0))
        .column("slices_done", worker.slices_done)
        .column("last_seen", worker.last_seen)
        .data("version", worker.version)
}
