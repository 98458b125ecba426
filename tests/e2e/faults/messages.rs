use harness::{Cluster, wait_until};
use queue::Message;

use super::*;

fn take_messages(cluster: &Cluster<'_>) -> Vec<Vec<u8>> {
    let mut messages = Vec::new();
    wait_until("there are messages", || {
        messages = cluster.rabbitmq.drain(&cluster.queue());
        !messages.is_empty()
    });
    messages
}

#[test]
fn a_worker_goes_on_after_any_message() {
    let cluster = Cluster::shared();
    let coordinator = cluster.serve();
    coordinator.wait_for_log("dispatching");
    cluster.run("submit ta001 --name gone").success();
    let mut messages = take_messages(&cluster);
    cluster.run("delete gone --yes").success();

    submit(&cluster);
    cluster.wait_for_rows(QUEUED, 2);
    let real = take_messages(&cluster);
    let mut altered = Message::decode(&real[0]).unwrap();
    altered.search.seed += 1;
    messages.extend([
        vec![],
        vec![0, 1, 2, 3],
        vec![7; 3_000_000],
        [&[0, 99], &real[0][2..]].concat(),
        altered.encode(),
    ]);
    messages.extend([&real[..], &real, &real].concat());
    cluster.rabbitmq.publish(&cluster.queue(), &messages);

    let worker = cluster.worker();
    cluster.assert_equals_local("c", SEARCH);
    for reason in ["garbled", "3000000 bytes", "version 99", "not queued"] {
        assert!(worker.log().contains(reason), "{reason}");
    }
    assert_eq!(worker.log().matches("claimed a slice").count(), 48);
}
