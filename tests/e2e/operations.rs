//! Steering and watching campaigns.

use harness::{Cluster, Process, nehive, nehive_worker, run, wait_until};
use serde_json::Value;

const SEARCH: &str = "ta101 --orders 6400";
/// Far more than any test waits for.
const ENDLESS: &str = "ta101 --orders 1e7";

#[test]
fn a_paused_campaign_stands_still_until_it_is_resumed() {
    let cluster = Cluster::shared();
    cluster.run(&format!("submit {SEARCH} --name c --slice-orders 128")).success();
    let _processes = [cluster.serve(), cluster.worker()];
    cluster.wait_for_rows("nehive.slice_results", 1);
    assert_eq!(cluster.json("pause c")["state"], "paused");

    // Each of these passes through the queue behind whatever was in it.
    cluster.run("submit ta001 --name first --wait").success();
    let done = cluster.json("status c")["slices_done"].clone();
    cluster.run("submit ta001 --name second --wait").success();
    assert_eq!(
        cluster.run("status c --format json").says(0, "`nehive resume`").json()["slices_done"],
        done
    );

    assert_eq!(cluster.json("resume c")["state"], "running");
    cluster.assert_equals_local("c", SEARCH);
}

#[test]
fn cancel_frees_the_workers_and_keeps_the_results_so_far() {
    let cluster = Cluster::shared();
    // ta111's one slice would take hours.
    cluster.run("submit ta001 ta111 --orders 1e8 --slice-orders 1e8 --name c").success();
    let [_coordinator, worker] = [cluster.serve(), cluster.worker()];
    wait_until("the long slice starts", || worker.log().matches("claimed a slice").count() == 2);
    assert_eq!(cluster.json("cancel c")["state"], "cancelled");

    cluster.run("submit ta002 --name next --wait").success();
    let results = cluster.run("wait c --format json").says(1, "cancelled").json();
    assert_eq!(
        (results[0]["makespan"].is_u64(), &results[1]["partial"]),
        (true, &Value::Bool(true))
    );
    assert_eq!(cluster.json("resume c")["state"], "running");
    wait_until("the long slice starts again", || {
        worker.log().matches("claimed a slice").count() == 4
    });
}

#[test]
fn delete_asks_first_and_removes_only_its_own() {
    let cluster = Cluster::shared();
    let _worker = cluster.worker();
    cluster.run("submit ta001 ta002 --name old --wait").success();
    cluster.run("submit ta001 --name kept --wait").success();
    cluster.run("delete old").says(2, "--yes");
    assert_eq!(cluster.count("nehive.best_results"), 3);
    cluster.run("delete old --yes").success();
    for table in ["campaigns", "entries", "instances", "results", "tallies"] {
        assert_eq!(cluster.count(&format!("nehive.{table}")), 1, "{table}");
    }
    cluster.assert_equals_local("kept", "ta001");
}

#[test]
fn a_small_campaign_passes_a_huge_one_and_both_are_reported() {
    let cluster = Cluster::shared();
    cluster.run(&format!("submit {ENDLESS} --name huge --slice-orders 512")).success();
    let _processes = [cluster.serve(), cluster.worker()];
    cluster.wait_for_rows("nehive.slice_results", 2);
    cluster.run("submit ta001-ta005 --name small --wait").success();

    let status = cluster.json("status huge");
    assert_eq!(status["state"], "running");
    for figure in
        [&status["orders_per_second"], &status["seconds_left"], &status["best"][0]["makespan"]]
    {
        assert!(figure.as_f64().unwrap() > 0.0, "{status}");
    }
    wait_until("the worker reports a rate", || {
        cluster.json("workers")[0]["orders_per_second"].as_f64() > Some(0.0)
    });
    assert_eq!(cluster.json("workers")[0]["threads"], 1);
    assert!(cluster.rabbitmq.depth(&cluster.queue()) < 100);
    cluster.run("doctor").success();
}

#[test]
fn weights_tilt_the_shares() {
    let cluster = Cluster::shared();
    cluster.run(&format!("submit {ENDLESS} --name light --slice-orders 128")).success();
    cluster.run(&format!("submit {ENDLESS} --name heavy --slice-orders 128 --weight 4")).success();
    let _coordinator = cluster.serve();
    cluster.wait_for_rows("nehive.slices where state = 'queued'", 30);
    let queued = |name: &str| {
        cluster.count(&format!("nehive.slices join nehive.campaigns c on c.id = campaign_id where state = 'queued' and name = '{name}'"))
    };
    wait_until("the heavy one has four times as many", || {
        queued("heavy").abs_diff(4 * queued("light")) <= 4
    });
}

#[test]
fn a_dry_run_estimates_without_a_service_and_knows_the_limit() {
    let estimate =
        run(&mut nehive("submit ta111 --orders 1e6 --slice-orders 1000 --dry-run --format json"))
            .success()
            .json();
    assert_eq!(estimate["slices_total"], 1000);
    assert!(estimate["core_hours"].as_f64().unwrap() > 0.0);
    run(&mut nehive("submit ta111 --orders 1e15 --name huge")).says(2, "the limit is 2000000");
}

#[test]
fn an_idle_worker_exits_and_logs_json_when_asked() {
    let cluster = Cluster::shared();
    cluster.run(&format!("submit {SEARCH} --name c --slice-orders 640")).success();
    let _coordinator = cluster.serve();
    let worker = Process::start(
        &mut cluster.connected(nehive_worker("--exit-when-idle 5s --log-format json")),
    );
    let log = worker.finish().success().stderr;
    let messages: Vec<_> = log
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap()["message"].take())
        .collect();
    assert!(messages.contains(&"nothing to do".into()), "{log}");
    cluster.assert_equals_local("c", SEARCH);
}

#[test]
fn doctor_names_what_is_missing() {
    let report =
        Cluster::shared().run("doctor --format json").says(1, "2 of 8 checks failed").json();
    let failed = report.as_array().unwrap().iter().filter(|check| check["ok"] == false);
    assert_eq!(failed.map(|check| &check["check"]).collect::<Vec<_>>(), ["dispatcher", "workers"]);
    assert!(run(&mut nehive("doctor")).says(1, "failed").stdout.contains("AMQP_URL is not set"));
}
