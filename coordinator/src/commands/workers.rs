use store::Worker;

use crate::args::ClusterArgs;
use crate::output::{self, Cell, Record};
use crate::records::NO_WORKER;

pub(super) async fn run(args: ClusterArgs) -> anyhow::Result<()> {
    let workers = args.checked_store().await?.workers().await?;
    if workers.is_empty() {
        output::note(NO_WORKER);
    }
    args.output.list(&workers.into_iter().map(record).collect::<Vec<_>>())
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
