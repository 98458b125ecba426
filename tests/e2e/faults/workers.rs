use harness::{Cluster, Proxy};

use super::*;

#[test]
fn a_worker_is_killed_in_mid_slice() {
    let cluster = Cluster::shared();
    let [coordinator, worker] = frozen_in_mid_slice(&cluster);
    drop(worker);
    let _successor = cluster.worker();
    cluster.assert_equals_local("c", LONG_SEARCH);
    assert!(coordinator.log().contains("took a slice back"));
}

#[test]
fn a_worker_is_killed_between_commit_and_acknowledgement() {
    let cluster = Cluster::shared();
    cluster.sql("update nehive.settings set lease = '1 hour'");
    let proxy = Proxy::to(cluster.rabbitmq.port());
    let _dispatcher = cluster.serve();
    cluster.queue();
    let [_standby, worker] = frozen_in_mid_slice(&Cluster {
        amqp_url: proxy.reroute(&cluster.amqp_url),
        ..cluster.clone()
    });
    // The acknowledgement will never reach the broker.
    proxy.silence();
    worker.signal("CONT");
    cluster.wait_for_rows(DONE, 1);
    drop((worker, proxy));

    cluster.worker().wait_for_log("not queued");
    cluster.assert_equals_local("c", LONG_SEARCH);
}

#[test]
fn a_frozen_worker_wakes_after_its_slice_was_given_to_another() {
    let cluster = Cluster::shared();
    let [_coordinator, sleeper] = frozen_in_mid_slice(&cluster);
    let other = cluster.worker();
    other.wait_for_log("claimed a slice");
    sleeper.signal("CONT");
    cluster.assert_equals_local("c", LONG_SEARCH);

    // Whichever was slower drops the slice or is turned down, and then works on.
    drop(other);
    cluster.run("submit ta036 --name next --wait").success();
    cluster.assert_equals_local("c", LONG_SEARCH);
}

#[test]
fn sigterm_hands_the_slice_back_and_is_no_failure() {
    let cluster = Cluster::shared();
    // Only a hand-back can free the slice.
    cluster.sql("update nehive.settings set lease = '1 hour'");
    let [_coordinator, worker] = frozen_in_mid_slice(&cluster);
    worker.signal("TERM");
    worker.signal("CONT");
    let log = worker.finish().success().stderr;
    assert!(!log.contains("without a goodbye"), "{log}");
    assert_eq!(
        cluster.sql("select failures, losses, state <> 'running' from nehive.slices"),
        "0|0|t"
    );
    assert_eq!(cluster.count("nehive.workers"), 0);

    let _successor = cluster.worker();
    cluster.assert_equals_local("c", LONG_SEARCH);
}

#[test]
fn sigterm_ends_a_worker_whose_database_is_silent() {
    let cluster = Cluster::shared();
    let proxy = Proxy::to(cluster.postgres.port());
    submit(&cluster);
    let worker =
        Cluster { database_url: proxy.reroute(&cluster.database_url), ..cluster.clone() }.worker();
    let _coordinator = cluster.serve();
    cluster.wait_for_rows(DONE, 1);
    proxy.silence();
    worker.signal("TERM");
    worker.finish().success();

    let _successor = cluster.worker();
    cluster.assert_equals_local("c", SEARCH);
}
