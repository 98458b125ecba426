use std::thread::sleep;
use std::time::Duration;

use harness::{Cluster, Process, wait_until};

use super::*;

#[test]
fn the_coordinator_is_killed_again_and_again() {
    let cluster = Cluster::shared();
    submit(&cluster);
    let _worker = cluster.worker();
    // Lives of growing length end at every stage: connecting, marking, publishing, confirming.
    for life in (0..).take_while(|_| cluster.count(DONE) < 24).take(60) {
        let _coordinator = cluster.serve();
        sleep(Duration::from_millis(30 + 13 * life));
    }
    let _coordinator = cluster.serve();
    cluster.assert_equals_local("c", SEARCH);
}

#[test]
fn of_two_coordinators_one_dispatches_and_the_other_takes_over() {
    let cluster = Cluster::shared();
    let first = cluster.serve();
    first.wait_for_log("dispatching");
    let [second, _worker] = under_way(&cluster);
    assert!(!second.log().contains("dispatching"));
    // Frozen, it keeps its connection and so, for a while, its lock.
    first.signal("STOP");
    second.wait_for_log("dispatching");
    first.signal("CONT");
    cluster.assert_equals_local("c", SEARCH);
}

#[test]
fn a_submit_that_is_killed_half_way_leaves_nothing() {
    let cluster = Cluster::shared();
    // The lock stops it after the campaign and its instances, before its slices.
    let block = "begin; lock nehive.slices; select pg_sleep(170)";
    let _blocker = Process::start(&mut cluster.postgres.psql("nehive", &cluster.database, block));
    let sessions = |waiting: &str| {
        format!("pg_stat_activity where datname = current_database() and wait_event = '{waiting}'")
    };
    cluster.wait_for_rows(&sessions("PgSleep"), 1);
    let submission = cluster.start(&format!("submit {SEARCH} --name c"));
    cluster.wait_for_rows(&sessions("relation"), 1);
    drop(submission);
    cluster.sql(&format!("select pg_terminate_backend(pid) from {}", sessions("PgSleep")));
    wait_until("its session ends", || cluster.count(&sessions("relation")) == 0);

    for table in ["campaigns", "instances", "entries", "slices"] {
        assert_eq!(cluster.count(&format!("nehive.{table}")), 0, "{table}");
    }
    let _processes = under_way(&cluster);
    cluster.assert_equals_local("c", SEARCH);
}
