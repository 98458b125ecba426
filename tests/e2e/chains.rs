//! Work budgets as chains of short slices, and timed searches that several workers share.

use harness::Cluster;

const DONE: &str = "nehive.slice_results where campaign = 'c'";
const BEAM: &str = "VFR100_60_1 --method beam --width 4000";

#[test]
fn short_lived_workers_finish_a_work_budget_with_the_local_answer() {
    for search in [BEAM, "VFR100_20_1 --method ig --iterations 90000 --seed 2"] {
        let cluster = Cluster::shared();
        let _coordinator = cluster.serve();
        let links =
            cluster.json(&format!("submit {search} --name c"))["slices_total"].as_u64().unwrap();
        assert!(links >= 3, "{links}");
        for (done, signal) in [(1, "KILL"), (2, "TERM")] {
            let worker = cluster.worker();
            cluster.wait_for_rows(DONE, done);
            assert!(cluster.count("nehive.slices where state <> 'waiting'") <= 1);
            worker.signal(signal);
        }
        let _workers = [cluster.worker(), cluster.worker()];
        cluster.assert_equals_local("c", search);
        assert_eq!(cluster.count("nehive.entries where checkpoint is not null"), 0);
    }
}

#[test]
fn a_broken_link_fails_the_campaign_until_it_is_retried() {
    let cluster = Cluster::shared();
    cluster.run(&format!("submit {BEAM} --name c")).success();
    cluster.sql("update nehive.instances set times[1] = times[1] + 1");
    let _processes = [cluster.serve(), cluster.worker()];
    cluster.run("wait c").says(1, "`nehive retry`");
    assert_eq!(
        cluster.sql("select state, slices_failed from nehive.campaign_progress"),
        "failed|1"
    );

    cluster.sql("update nehive.instances set times[1] = times[1] - 1");
    cluster.run("retry c").success();
    cluster.wait_for_rows(DONE, 2);
}

#[test]
fn all_workers_share_one_instance_and_its_time_is_core_time() {
    let cluster = Cluster::shared();
    let _workers = [(); 5].map(|()| cluster.worker());
    cluster.wait_for_rows("nehive.workers", 5);
    let result = &cluster.json("submit VFR200_40_1 --method auto --time 4s --name c --wait")[0];
    assert_eq!(
        cluster.sql(&format!("select count(distinct worker), sum(cpu_seconds) >= 4 from {DONE}")),
        "5|t"
    );
    assert!(result["gain_over_neh_pct"].as_f64() > Some(0.0), "{result}");
}
