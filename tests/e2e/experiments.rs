//! Seeds, times per cell, and what a result says of how it was made.

use harness::http::{address, get};
use harness::{Cluster, Folder, Process, run, wait_until};
use serde_json::{Value, json};

fn column(results: &Value, key: &str) -> Value {
    results.as_array().unwrap().iter().map(|result| result[key].clone()).collect()
}

#[test]
fn each_seed_is_the_run_that_it_is_alone() {
    let folder = Folder::default();
    let solve = |flags: &str| {
        folder
            .run(&format!("solve ta051 ta081 --method ig --iterations 64 {flags} --format json"))
            .success()
            .json()
    };
    let together = solve("--seeds 5,1-2 --threads 3");
    assert_eq!(column(&together, "seed"), json!([5, 1, 2, 5, 1, 2]));
    assert_eq!(
        column(&solve("--seed 1"), "sequence"),
        json!([together[1]["sequence"], together[4]["sequence"]])
    );
    assert_ne!(together[0]["sequence"], together[1]["sequence"]);
    assert_eq!(
        together[0]["settings"],
        json!({"method": "ig", "iterations": 64, "seed": 5, "reverse": false, "objective": "makespan"})
    );
    assert!(
        folder
            .run("solve ta001 --seeds 1-2")
            .success()
            .stdout
            .lines()
            .next()
            .unwrap()
            .contains("seed")
    );

    for (flags, cause) in [
        ("--seeds 5-1", "runs backwards"),
        ("--seeds -1", "whole numbers"),
        ("--seeds 1,1", "given twice"),
        ("--seeds 1 --seed 2", "cannot be used with"),
        ("--method ig --time-per-cell 15", "with its unit"),
        ("--method ig --time-per-cell 1ms --time 1s", "cannot be used with"),
        ("--time-per-cell 1ms", "only for --method ig"),
        ("ta002-ta020 --seeds 1-10000", "the limit is 100000"),
        ("--trace nowhere/trace.csv", "cannot write nowhere/trace.csv"),
    ] {
        folder.run(&format!("solve ta001 {flags}")).says(2, cause);
    }
}

#[test]
fn the_replay_command_gives_the_same_result() {
    let folder = Folder::default();
    std::fs::create_dir(folder.path().join("it's here")).unwrap();
    folder.write("it's here/$line.csv", "Job,Saw,Cost,Paint\nA,1,70,2\nB,3,80,\nC,2,90,2\n");
    folder.write(
        "two.json",
        r#"[{"times": [[1, 2], [3, 1], [2, 2]]}, {"times": [[4, 2], [1, 5], [2, 2]]}]"#,
    );
    for arguments in [
        "ta061 --orders 50 --keep 2 --seeds 3-4 --reverse",
        "ta051 --method neh --priority skew --tie-break dong",
        "ta061 --method guided --width 8 --beams 2",
        "ta051 --method beam --width 4 --seed 9",
        "ta036 --method ss1 --order 75",
        "it*here --columns Saw,Paint --blank-as-zero",
        "two.json --method exact",
    ] {
        let solve = |command: &str| {
            let mut results =
                run(&mut folder.shell(&format!("{command} --format json"))).success().json();
            results
                .as_array_mut()
                .unwrap()
                .iter_mut()
                .for_each(|result| _ = result["seconds"].take());
            results
        };
        for result in solve(&format!("nehive solve {arguments}")).as_array().unwrap() {
            assert_eq!(solve(result["replay"].as_str().unwrap()), json!([result]));
            assert_eq!(result["version"], env!("CARGO_PKG_VERSION"));
        }
    }
}

#[test]
fn a_time_follows_the_size_and_a_trace_ends_at_the_result() {
    let folder = Folder::default();
    let solve = "solve ta051 ta081 --method auto --time-per-cell 50us --seeds 1-2 --trace trace.csv --format json";
    let results = folder.run(solve).success().json();
    assert_eq!(column(&column(&results, "settings"), "time"), json!([0.05, 0.05, 0.1, 0.1]));
    assert_eq!(
        results[3]["replay"],
        "nehive solve ta081 --method auto --time 100ms --seed 2 --threads 1"
    );
    let trace = folder.read("trace.csv");
    assert!(trace.starts_with("instance,seed,seconds,value\n"));
    for result in results.as_array().unwrap() {
        let start = format!("{},{},", result["instance"].as_str().unwrap(), result["seed"]);
        let rows = trace.lines().filter_map(|line| line.strip_prefix(&start)?.split_once(','));
        let points: Vec<(f64, u64)> =
            rows.map(|(at, value)| (at.parse().unwrap(), value.parse().unwrap())).collect();
        assert!(
            points.len() > 1 && points.is_sorted_by(|a, b| a.0 <= b.0 && a.1 > b.1),
            "{points:?}"
        );
        assert_eq!(result["value"], points[points.len() - 1].1);
        assert_eq!(result["trace"].as_array().unwrap().len(), points.len());
    }
}

#[test]
fn a_crash_loses_only_the_run_under_way() {
    for format in ["csv", "json", "jsonl"] {
        let folder = Folder::default();
        folder.write("saved", "");
        let solve =
            format!("exec nehive solve ta001 ta002 ta051 --method prove --format {format} >saved");
        let process = Process::start(&mut folder.shell(&solve));
        wait_until("two results are printed", || folder.read("saved").contains("solve ta002"));
        drop(process);
        folder.run("verify saved").says(0, "nothing is wrong in 2 results");
        assert_eq!(
            folder.run("compare saved --format json").success().json()["classes"][0]["instances"],
            2
        );
    }
}

#[test]
fn a_campaigns_seeds_are_independent_and_the_released_views_take_them_together() {
    let cluster = Cluster::shared();
    let [coordinator, _worker] = [cluster.serve(), cluster.worker()];
    for (name, search) in [
        ("ties", "ta061 ta071 --method ss1 --orders 20 --seeds 1-3"),
        ("chains", "ta051 --method ig --iterations 300 --seeds 18446744073709551615,4"),
    ] {
        cluster.run(&format!("submit {search} --name {name}")).success();
        cluster.assert_equals_local(name, search);
        cluster.run(&format!("verify {name} --rerun 1")).success();
        cluster.run(&format!("submit {search} --name {name}")).says(0, "submitted already");
    }
    cluster
        .run("submit ta061 ta071 --method ss1 --orders 20 --seeds 1-4 --name ties")
        .says(2, "nehive extend");

    let of_ties = |select: &str, rest: &str| {
        cluster.sql(&format!("select {select} where campaign = 'ties' {rest}"))
    };
    assert_eq!(
        of_ties("count(*), min(pg_typeof(order_index)::text), min(objective) from nehive.runs", ""),
        "6|text|makespan"
    );
    let best = of_ties("instance, min(value), 60 from nehive.runs", "group by 1 order by 1");
    assert_eq!(of_ties("instance, makespan, orders_tried from nehive.best_results", ""), best);
    assert_eq!(
        of_ties(
            "instance, min(makespan), sum(orders) from nehive.makespan_counts",
            "group by 1 order by 1"
        ),
        best
    );
    for view in ["makespan_counts", "best_over_time"] {
        assert_eq!(
            of_ties(
                &format!("count(*) = count(distinct (instance, makespan)) from nehive.{view}"),
                ""
            ),
            "t"
        );
    }
    assert_eq!(of_ties("sum(instances) from nehive.class_summary", ""), "2");
    assert_eq!(of_ties("instances from nehive.campaign_progress", ""), "2");

    cluster.run("submit --start-from ties --method ig --time-per-cell 10us --seeds 1-2 --name more --wait").success();
    assert_eq!(cluster.sql("select started_from, settings -> 'seeds' from nehive.campaigns_info where campaign = 'more'"), "ties|[1, 2]");
    let flags = "--time-per-cell 10us --seeds 1-2";
    for shown in [
        cluster.run("list").stdout,
        cluster.run("status more").stdout,
        get(&address(&coordinator), "/"),
    ] {
        assert!(shown.contains(flags), "{shown}");
    }
    let page = |path| get(&address(&coordinator), path);
    assert!(
        page("/campaigns/ties").contains("Of the best seeds")
            && page("/records").contains("<td>ta071</td>")
    );
    let compared = page("/compare?run=ties&run=more");
    assert!(
        compared.contains("Wilcoxon")
            && compared.contains("<svg")
            && compared.contains("the budgets differ")
    );
    assert!(page("/compare?run=ties&run=chains").contains("no instance has a result in every run"));
    assert!(page("/compare?run=none").contains(" 404 "));
}
