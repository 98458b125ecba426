//! `--method prove`, here and as a campaign.

use harness::http::{address, get};
use harness::{Cluster, Folder, Liar, Report};
use serde_json::Value;

const LEGS: &str = "nehive.slice_results";

#[test]
fn a_local_proof_is_saved_and_verified() {
    let folder = Folder::default();
    let (nehive, save) =
        (|arguments: &str| folder.run(arguments), |results: &Value| folder.write("saved", results));
    let proved =
        nehive("solve ta005 ta014 ta041 VFR10_20_1 --method prove --format json").success().json();
    for result in proved.as_array().unwrap() {
        assert_eq!([&result["makespan"], &result["lower_bound"]], [&result["best_known"]; 2]);
        assert_eq!(result["optimal"], true);
    }
    save(&proved);
    assert_eq!(
        nehive("verify saved --rerun 1 --format json").success().json()[1]["proof"],
        "confirmed"
    );

    let mut stopped = nehive("solve ta051 --method prove --time 1s --format json").success().json();
    let bound = stopped[0]["lower_bound"].as_u64().unwrap();
    assert!(stopped[0]["optimal"] == false && (3481..3846).contains(&bound), "{bound}");
    save(&stopped);
    nehive("verify saved").success();
    stopped[0]["lower_bound"] = 3847.into();
    save(&stopped);
    assert!(nehive("verify saved").says(1, "ta051").stdout.contains("its lower bound is 3847"));
}

#[test]
fn a_campaign_is_split_walked_twice_and_covered() {
    let cluster = Cluster::shared();
    cluster.sql("update nehive.settings set rerun_share = 0.5");
    let node = cluster.login("node", "worker");
    let _processes = [cluster.serve(), node.worker(), node.worker()];
    let submitter = cluster.login("ann", "submitter");
    submitter.run("submit ta001 ta030 ta041 ta061 VFR10_20_1 --method prove --name c").success();
    cluster.run("submit ta014 --method prove --reverse --name mirrored").success();
    cluster.assert_proved("c");
    cluster.assert_proved("mirrored");
    assert!(cluster.count(&format!("{LEGS} where instance = 'ta030'")) > 2);
    assert_eq!(cluster.count("nehive.refused_results"), 0);
    assert_eq!(cluster.json("verify c")[1]["proof"], "covered");
}

#[test]
fn a_timed_campaign_raises_the_bound_and_ends() {
    let cluster = Cluster::shared();
    let _worker = cluster.worker();
    let result = &cluster.json("submit ta051 --method prove --time 3s --name c --wait")[0];
    let bound = result["lower_bound"].as_u64().unwrap();
    assert!(result["optimal"] == false && (3481..3846).contains(&bound), "{result}");
    assert_eq!(cluster.sql("select lower_bound from nehive.best_results"), bound.to_string());
    cluster.run("verify c --rerun 1").success();
}

#[test]
fn progress_and_an_estimate_are_shown() {
    let cluster = Cluster::shared();
    let planned = cluster.json("submit ta023 ta001 --method prove --dry-run");
    let nodes = |at: usize| planned["trees"][at]["nodes"].as_f64().unwrap();
    assert!((1e8..1e11).contains(&nodes(0)) && nodes(1) < 1e5, "{planned}");

    let [coordinator, _worker] = [cluster.serve(), cluster.worker()];
    cluster.run("submit ta023 --method prove --name c").success();
    cluster.wait_for_rows(LEGS, 2);
    cluster.run("pause c").success();
    cluster.wait_for_rows(
        "nehive.entries where not exists (select from nehive.slices where state <> 'pending')",
        1,
    );
    let status = cluster.json("status c");
    let (best, left) = (&status["best"][0], status["core_seconds_left"].as_f64().unwrap());
    assert!(
        left > 5.0 && best["core_seconds_left"] == left && best["optimal"] == false,
        "{status}"
    );
    assert!((0.0..100.0).contains(&best["done_pct"].as_f64().unwrap()), "{status}");
    let page = get(&address(&coordinator), "/campaigns/c");
    assert!(page.contains("Core time left") && page.contains("Lower bound"));
}

/// Submits a proof, and opens the tree of this makespan for it.
fn open_tree(cluster: &Cluster<'_>, instance: &str, pivot: u64) {
    cluster.run(&format!("submit {instance} --method prove --name c")).success();
    let best = &cluster.json(&format!("solve {instance} --method auto --time 1s"))[0];
    cluster.sql(&format!(
        "update nehive.entries set tree = 1, pivot = {pivot}, makespan = {}, sequence = array{};
         insert into nehive.improvements select id, makespan, 0 from nehive.entries",
        best["makespan"], best["sequence"]
    ));
}

#[test]
fn a_better_makespan_reaches_a_running_slice() {
    let cluster = Cluster::shared();
    open_tree(&cluster, "ta051", 3800);
    // As on a large cluster in the middle of a long proof, where a turn takes an hour.
    cluster.sql(
        "update nehive.settings set slices_per_second = 1e-9, longest_slice = '1 hour';
         update nehive.entries set tree_seconds = 1e9, tree_seconds_left = 1e9",
    );
    let [_coordinator, worker] = [cluster.serve(), cluster.worker()];
    worker.wait_for_log("claimed a slice");
    assert_eq!(cluster.count(LEGS), 0);
    cluster.sql("insert into nehive.improvements select id, makespan - 1, 0 from nehive.entries");
    cluster.wait_for_rows(LEGS, 1);
}

#[test]
fn a_tree_with_a_gap_proves_nothing() {
    let cluster = Cluster::shared();
    open_tree(&cluster, "ta014", 1377);
    cluster.sql("update nehive.slices set range_start = 1");
    let _processes = [cluster.serve(), cluster.worker()];
    cluster.assert_proved("c");
    assert!(cluster.count(&format!("{LEGS} where tree = 1")) > 0);
    assert!(cluster.count(&format!("{LEGS} where tree > 1")) > 0);

    let first =
        "slice_id = (select slice_id from nehive.results order by tree desc, range_start limit 1)";
    for (column, change, problem) in [
        ("range_start", "+ 1", "covered without a gap"),
        ("below", "- 1", "covered without a gap"),
        ("nodes", "+ 1", "a rerun ended otherwise"),
    ] {
        let set = |sign| {
            format!(
                "update nehive.results set {column} = {column} + {sign} * ({change}) where {first}"
            )
        };
        cluster.sql(&set(1));
        assert!(
            cluster
                .run("verify c --rerun 1 --format json")
                .says(1, "ta014")
                .stdout
                .contains(problem),
            "{column}"
        );
        cluster.sql(&set(-1));
    }
}

#[test]
fn a_worker_that_miscounts_its_nodes_is_caught() {
    let cluster = Cluster::shared();
    cluster.sql("update nehive.settings set rerun_share = 1, lease = '1 hour'");
    let liar = Liar::before(&cluster, Report::miscount_nodes);
    let [_coordinator, dishonest] = [cluster.serve(), liar.reroute(&cluster).worker()];
    cluster.run("submit ta030 --method prove --name c").success();
    dishonest.wait_for_log("gets no more work");
    assert_eq!(cluster.count(LEGS), 0);
    let _honest = cluster.worker();
    cluster.assert_proved("c");
}
