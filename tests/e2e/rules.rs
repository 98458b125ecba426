//! Objectives and rules, locally and as campaigns.

use harness::http::{address, get};
use harness::{Cluster, Folder, nehive, repository, run};
use serde_json::{Value, json};

/// In the order A, B, C the jobs end at 14, 19 and 31.
const LINE: &str = r#"{"times": [[5, 9], [9, 3], [4, 8]], "jobs": ["A", "B", "C"], "machines": ["Saw", "Paint"],
    "release": [0, 0, 6], "due": [20, 15, 30], "weights": [1, 0.5, 1],
    "setups": [[[0, 2, 1], [3, 0, 1], [2, 2, 0]], [[0, 1, 1], [1, 0, 4], [1, 1, 0]]]}"#;

fn folder() -> Folder {
    let folder = Folder::default();
    folder.write("line.json", LINE);
    folder
}

fn fields<const N: usize>(result: &Value, keys: [&str; N]) -> Value {
    keys.iter().map(|&key| result[key].clone()).collect()
}

#[test]
fn check_gives_the_values_that_are_worked_out_by_hand() {
    let folder = folder();
    // Saw: A 0-5, B 7-16, C 17-21. Paint: A 5-14, B 16-19, C 23-31.
    for (flags, expected) in [
        ("", json!(["makespan", 31, 31, [2, 3]])),
        ("--objective flow-time", json!(["flow-time", 48.5, 31, [2, 3]])),
        ("--objective tardiness", json!(["tardiness", 3, 31, [2, 3]])),
    ] {
        let checked = folder
            .run(&format!("check line.json --sequence A,B,C --format json {flags}"))
            .success()
            .json();
        assert_eq!(fields(&checked[0], ["objective", "value", "makespan", "late_jobs"]), expected);
        assert_eq!(fields(&checked[0], ["setup_times", "lower_bound"]), json!([[3, 5], null]));
    }
}

#[test]
fn every_method_that_applies_gives_a_result_that_verifies_and_replays() {
    let folder = folder();
    for rules in ["--objective flow-time", "--blocking", "--no-wait --objective flow-time"] {
        for method in
            ["neh", "ss1 --orders 8", "ss2 --orders 8", "ig --iterations 40", "auto --time 50ms"]
        {
            let solved = folder
                .run(&format!("solve ta031 line.json {rules} --method {method} --format json"))
                .success();
            let result = &solved.json()[0];
            assert_eq!(
                fields(result, ["best_known", "lower_bound", "optimal"]),
                json!([null, null, false])
            );
            folder.write("saved.json", &solved.stdout);
            folder.run("verify saved.json --rerun 1").success();
            if !method.starts_with("auto") {
                let replay = format!("{} --format json", result["replay"].as_str().unwrap());
                assert_eq!(
                    run(&mut folder.shell(&replay)).success().json()[0]["sequence"],
                    result["sequence"]
                );
            }
        }
    }
    let mut saved: Value = folder.read("saved.json").parse().unwrap();
    saved[0]["value"] = 1.into();
    folder.write("saved.json", saved);
    assert!(
        folder.run("verify saved.json").says(1, "wrong").stdout.contains("value is given as 1")
    );
}

#[test]
fn what_does_not_apply_is_refused_with_what_does() {
    for method in ["exact", "guided", "beam", "prove", "ss1 --reverse", "neh --tie-break ff"] {
        run(&mut nehive(&format!("solve ta001 --blocking --method {method}")))
            .says(2, "use --method auto");
    }
    run(&mut nehive("solve ta001 --blocking --no-wait")).says(2, "cannot be used with");
    run(&mut nehive("solve ta001 --objective tardiness")).says(2, "needs due dates");
}

#[test]
fn the_example_gives_a_plan_with_set_ups_blocked_time_and_late_jobs() {
    let (folder, examples) = (Folder::default(), repository().join("examples"));
    let mut solve = nehive(
        "solve --objective tardiness --blocking --method auto --schedule plan.csv --gantt plan.svg --format json",
    );
    solve
        .arg(examples.join("paint_line.csv"))
        .arg("--setups")
        .arg(examples.join("changeovers.csv"));
    let result = &run(solve.args(["--start", "2027-01-11 06:00"]).current_dir(folder.path()))
        .success()
        .json()[0];
    assert_eq!(
        fields(result, ["optimal", "rules"]),
        json!([true, "blocking, release dates, set-ups, weights"])
    );
    let plan = folder.read("plan.csv");
    assert!(
        plan.lines().next().unwrap().ends_with(",setup,blocked,job_due,job_tardiness"),
        "{plan}"
    );
    let chart = folder.read("plan.svg");
    assert!(
        ["set-up: ", "blocked: ", "is due: ", "(late)"].iter().all(|mark| chart.contains(mark)),
        "{chart}"
    );
}

#[test]
fn campaigns_equal_local_runs_and_keep_problems_apart() {
    let (cluster, folder) = (Cluster::shared(), folder());
    cluster.sql("update nehive.settings set rerun_share = 0.5");
    let (coordinator, _worker, submitter) =
        (cluster.serve(), cluster.worker(), cluster.login("planner", "submitter"));
    let line = folder.path().join("line.json").display().to_string();
    for (name, search) in [
        ("plain", "ta031 --method neh".into()),
        ("blocking", "ta031 --blocking --orders 100".into()),
        ("flow", "ta031 --objective flow-time --method ig --iterations 200".into()),
        ("late", format!("{line} --objective tardiness --no-wait --method ss1")),
    ] {
        submitter.run(&format!("submit {search} --name {name}")).success();
        cluster.assert_equals_local(name, &search);
        cluster.run(&format!("verify {name} --rerun 1")).success();
        let result = &cluster.json(&format!("results {name}"))[0];
        for view in ["runs", "best_results", "records"] {
            let stored = cluster
                .sql(&format!("select to_json(r) from nehive.{view} r where campaign = '{name}'"));
            let keys = ["objective", "rules", "value", "makespan", "best_known"];
            assert_eq!(fields(&stored.parse().unwrap(), keys), fields(result, keys), "{view}");
        }
    }
    assert_eq!(cluster.sql("select campaign from nehive.runs where best_known is not null or lower_bound is not null"), "plain");
    assert_eq!(
        cluster.count("nehive.best_over_time where campaign = 'flow' and makespan is not null"),
        0
    );
    assert!(get(&address(&coordinator), "/records").contains("makespan, blocking"));
    assert!(get(&address(&coordinator), "/campaigns/flow/instances/0").contains("Flow time"));
    let compared = cluster.run("compare plain blocking").says(0, "the objectives differ");
    assert!(compared.stderr.contains("no best value is known"));

    let before = cluster.json("results flow")[0]["value"].as_u64();
    let better =
        &cluster.json("submit --start-from flow --method auto --time 2s --name more --wait")[0];
    assert!(better["objective"] == "flow-time" && better["value"].as_u64() <= before);
    assert_eq!(cluster.json("extend more ta001 --wait")[1]["objective"], "flow-time");
    cluster.run("extend more ta002 --blocking").says(2, "other rules");
    let small = &cluster
        .json(&format!("submit {line} --objective tardiness --method auto --name small --wait"))[0];
    assert_eq!(small["optimal"], true);
    assert_eq!(cluster.count("nehive.refused_results"), 0);
}
