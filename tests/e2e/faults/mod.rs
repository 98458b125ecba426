//! Every slice is counted exactly once, the answer is that of `nehive solve`, and nobody has to
//! step in: each test breaks something, then holds the campaign to that.

mod broker;
mod coordinator;
mod database;
mod messages;
mod slices;
mod soak;
mod workers;

use harness::{Cluster, Process, wait_until};

/// 48 slices, each a small part of a second.
const SEARCH: &str = "ta101 ta102 --orders 3072";
/// One slice, long enough to catch a worker in it.
const LONG_SEARCH: &str = "ta111 --orders 2048";

const RUNNING: &str = "nehive.slices where state = 'running'";
const QUEUED: &str = "nehive.slices where state = 'queued'";
const DONE: &str = "nehive.slice_results";

fn submit(cluster: &Cluster<'_>) {
    cluster.run(&format!("submit {SEARCH} --name c --slice-orders 128")).success();
}

/// A coordinator and a worker, some slices into a campaign.
fn under_way(cluster: &Cluster<'_>) -> [Process; 2] {
    submit(cluster);
    let processes = [cluster.serve(), cluster.worker()];
    cluster.wait_for_rows(DONE, 2);
    processes
}

fn assert_unfinished(cluster: &Cluster<'_>) {
    assert_ne!(cluster.count("nehive.slices"), 0, "the campaign ended before the fault");
}

/// A coordinator, and a worker that is frozen in the middle of the only slice.
fn frozen_in_mid_slice(cluster: &Cluster<'_>) -> [Process; 2] {
    cluster.run(&format!("submit {LONG_SEARCH} --name c --slice-orders 1e6")).success();
    let [coordinator, worker] = [cluster.serve(), cluster.worker()];
    wait_until("the slice starts", || worker.log().contains("claimed a slice"));
    worker.signal("STOP");
    assert_eq!(cluster.count(RUNNING), 1);
    [coordinator, worker]
}
