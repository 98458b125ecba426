//! The methods beyond ss1 and ss2, here and as campaigns.

use harness::{Cluster, nehive, run};

use crate::solve::json;

#[test]
fn exact_and_guided_campaigns_give_the_local_answer_which_ss1_replays() {
    let cluster = Cluster::shared();
    let _processes = [cluster.serve(), cluster.worker(), cluster.worker()];
    for (name, search, slicing) in [
        ("a", "ta037 ta062 ta080 --method exact", ""),
        ("b", "ta037 ta071 --method exact --reverse", "--slice-orders 500"),
        ("c", "ta101 ta036 --method guided --width 64 --beams 5 --seed 3", ""),
    ] {
        cluster.run(&format!("submit {search} --name {name} {slicing}")).success();
        cluster.assert_equals_local(name, search);
        for result in cluster.json(&format!("results {name}")).as_array().unwrap() {
            let [instance, index] =
                ["instance", "order_index"].map(|key| result[key].as_str().unwrap());
            let reverse = if result["reverse"] == true { "--reverse" } else { "" };
            let replay =
                &json(&format!("solve {instance} --method ss1 --order {index} {reverse}"))[0];
            assert_eq!(
                (&replay["makespan"], &replay["sequence"]),
                (&result["makespan"], &result["sequence"])
            );
        }
    }
    assert_eq!(cluster.json("results a")[2]["exhaustive"], true);
}

#[test]
fn exact_refuses_a_hopeless_instance_unless_forced() {
    run(&mut nehive("solve ta111 --method exact"))
        .says(2, "years")
        .says(2, "--method guided")
        .says(2, "--force");
    let forced = json("submit ta111 --method exact --force --dry-run");
    assert!(forced["core_hours"].as_f64().unwrap() > 1e12);
}

#[test]
fn neh_takes_a_priority_and_a_tie_break_and_other_methods_do_not() {
    let result = &json("solve ta001 --method neh --priority skew --tie-break ljp")[0];
    assert_eq!((&result["makespan"], result["order_index"].is_null()), (&1297.into(), true));
    run(&mut nehive("solve ta001 --priority skew")).says(2, "only for --method neh");
    run(&mut nehive("solve ta001 --method neh --tie-break best")).says(2, "ljp");
}

#[test]
fn paper_matches_where_the_docs_say_it_does() {
    let figures = json("paper");
    let of_table = |table: u8| {
        figures.as_array().unwrap().iter().filter(move |figure| figure["table"] == table)
    };
    assert_eq!([2, 3, 4, 5].map(|table| of_table(table).count()), [120, 26, 65, 104]);
    for figure in of_table(2).take(60) {
        assert_eq!(figure["published"], figure["computed"], "{figure}");
    }
    let bounds_have_moved = ["50x20", "100x20", "200x20", "500x20", "mean"];
    let comparable = of_table(5)
        .filter(|figure| !bounds_have_moved.contains(&figure["row"].as_str().unwrap()))
        .filter(|figure| !["NEH-SS2(3)", "skew+ljp"].contains(&figure["column"].as_str().unwrap()));
    assert_eq!(comparable.filter(|figure| figure["published"] == figure["computed"]).count(), 48);
}

#[test]
fn ig_and_beam_repeat_from_a_seed_on_any_threads_and_in_a_campaign() {
    let cluster = Cluster::shared();
    let _processes = [cluster.serve(), cluster.worker()];
    for (name, search) in [
        ("a", "ta051 --method ig --iterations 4000 --seed 2"),
        ("b", "ta081 --method beam --width 600"),
    ] {
        cluster.run(&format!("submit {search} --name {name}")).success();
        cluster.assert_equals_local(name, search);
        let [one, three] =
            [1, 3].map(|threads| json(&format!("solve {search} --threads {threads}"))[0].take());
        assert_eq!(one["sequence"], three["sequence"]);
        assert!(
            one["gain_over_neh_pct"].as_f64() > Some(1.0) && one["orders_tried"].is_null(),
            "{one}"
        );
    }
}

#[test]
fn auto_stops_early_at_an_optimum_and_is_never_worse_than_neh() {
    let easy = &json("solve ta001 --method auto --time 1h")[0];
    assert_eq!((&easy["makespan"], &easy["optimal"]), (&1278.into(), &true.into()));
    assert!(json("solve ta111 --method auto --time 1ms")[0]["makespan"].as_u64() <= Some(26670));
    run(&mut nehive("solve ta001 --time 5s")).says(2, "only for --method ig or beam or auto");
}

#[test]
fn a_time_limit_leaves_out_a_slow_neh_from_the_search_and_from_the_report() {
    let instance = flowshop::taillard::generate(6000, 30, 1);
    let file = tempfile::NamedTempFile::with_suffix(".json").unwrap();
    std::fs::write(&file, format!("{:?}", instance.rows().collect::<Vec<_>>())).unwrap();
    let result =
        &json(&format!("solve {} --rows jobs --method auto --time 1s", file.path().display()))[0];
    assert!(
        result["neh_makespan"].is_null() && result["gain_over_input_pct"].as_f64() > Some(0.0),
        "{result}"
    );
}

#[test]
fn a_timed_campaign_improves_an_earlier_one_in_rounds_and_outlives_a_worker() {
    let cluster = Cluster::shared();
    let [_coordinator, doomed] = [cluster.serve(), cluster.worker()];
    cluster.run("submit ta001 ta051 --method neh --name first --wait").success();
    cluster.run("submit --start-from first --method auto --time 6s --name second").success();
    cluster
        .wait_for_rows("nehive.slice_results where campaign = 'second' and instance = 'ta051'", 1);
    drop(doomed);
    let _worker = cluster.worker();
    let results = cluster.json("wait second");
    assert_eq!((&results[0]["makespan"], &results[0]["optimal"]), (&1278.into(), &true.into()));

    let of_second = |columns: &str, view: &str, rest: &str| {
        cluster.sql(&format!("select {columns} from nehive.{view} where campaign = 'second' and instance = 'ta051' {rest}"))
    };
    let cover = "count(*) > 50, sum(index_end - index_start), sum(cpu_seconds) >= 6";
    assert_eq!(of_second(cover, "slice_results", ""), "t|6000|t");
    let history = of_second("makespan", "best_over_time", "order by found_at");
    assert!(
        history.starts_with("4082\n") && history.ends_with(&results[1]["makespan"].to_string()),
        "{history}"
    );
}
