use frontend::output::{self, Cell, Record};
use store::{Obstacle, Worker};

use crate::args::ClusterArgs;

pub(super) async fn run(args: ClusterArgs) -> anyhow::Result<()> {
    let workers = args.checked_store().await?.workers().await?;
    if workers.is_empty() {
        output::note(Obstacle::NoWorker);
    }
    args.output.list(&workers.into_iter().map(record).collect::<Vec<_>>())
}

fn record(worker: Worker) -> Record {
    let running = output::text::first_few(&worker.running);
    Record::default()
        .column("worker", worker.name)
        .column("host", worker.host)
        .column("threads", worker.threads)
        .column("instruction_set", worker.instruction_set)
        .column("orders_per_second", Cell::rounded(worker.orders_per_second, 0))
        .column("slices_done", worker.slices_done)
        .column("last_seen", worker.last_seen)
        .data("version", worker.version)
        .data("slices_running", worker.slices_running)
        .column("running", Cell::from(worker.running).shown_as(running))
        .column("running_since", worker.running_since)
        .column("results_refused", worker.results_refused)
        .column("trouble", worker.trouble)
}
