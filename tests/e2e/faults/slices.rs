use harness::Cluster;

use super::*;

#[test]
fn a_slice_that_always_fails_is_given_up_until_it_is_retried() {
    let cluster = Cluster::shared();
    let search = "ta001 ta036 ta037 --method ss1 --orders all";
    cluster.run(&format!("submit {search} --name c --slice-orders 100")).success();
    cluster.sql("update nehive.instances set times[1] = times[1] + 1 where jobs = 20");
    let _processes = [cluster.serve(), cluster.worker()];

    cluster.run("wait c").says(1, "do not match its hash").says(1, "`nehive retry`");
    let status = cluster.json("status c");
    assert_eq!(
        ["state", "slices_done", "slices_failed"].map(|key| status[key].to_string()),
        ["\"failed\"", "25", "1"]
    );
    assert_eq!(cluster.sql("select instance, tries from nehive.failed_slices"), "ta001|3");
    assert!(cluster.run("doctor").says(1, "failed").stdout.contains("has failed slices"));

    cluster.sql("update nehive.instances set times[1] = times[1] - 1 where jobs = 20");
    cluster.run("retry c").success();
    cluster.assert_equals_local("c", search);
}

#[test]
fn a_slice_that_keeps_killing_its_workers_is_given_up() {
    let cluster = Cluster::shared();
    cluster.sql("update nehive.settings set max_losses = 1");
    let [_coordinator, worker] = frozen_in_mid_slice(&cluster);
    drop(worker);
    cluster.run("wait c").says(1, "its worker died");

    let _worker = cluster.worker();
    cluster.run("retry c").success();
    cluster.assert_equals_local("c", LONG_SEARCH);
}
