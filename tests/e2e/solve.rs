//! The commands that need no service.

use harness::{Process, nehive, run, wait_until};
use serde_json::{Value, json};

pub(crate) fn json(arguments: &str) -> Value {
    run(&mut nehive(&format!("{arguments} --format json"))).success().json()
}

#[test]
fn a_result_has_the_documented_fields() {
    let result = &json("solve ta036 --method ss1 --orders all")[0];
    let expected = json!({
        "instance": "ta036", "jobs": 50, "machines": 5, "method": "ss1", "makespan": 2835,
        "tie_orders": "96", "orders_tried": "96", "exhaustive": true, "partial": false,
        "best_known": 2829, "deviation_pct": 0.21,
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&result[key], value, "{key}");
    }
    let mut jobs: Vec<_> =
        result["sequence"].as_array().unwrap().iter().filter_map(Value::as_u64).collect();
    jobs.sort_unstable();
    assert!(jobs.into_iter().eq(1..=50));
}

#[test]
fn instances_come_out_in_the_order_given() {
    let csv =
        run(&mut nehive("solve ta010 ta002-ta004 --method neh --format csv")).success().stdout;
    let firsts: Vec<_> =
        csv.lines().map(|line| line.split(',').take(5).collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(
        firsts,
        [
            "instance jobs machines method makespan",
            "ta010 20 5 neh 1151",
            "ta002 20 5 neh 1365",
            "ta003 20 5 neh 1159",
            "ta004 20 5 neh 1325"
        ]
    );
}

#[test]
fn a_result_is_the_same_on_any_number_of_threads_and_replays() {
    let answer = |flags: &str| {
        let result = json(&format!("solve ta101 --seed 9 {flags}"))[0].take();
        ["makespan", "order_index", "sequence"].map(|key| result[key].clone())
    };
    let one = answer("--orders 2e2 --threads 1");
    assert_eq!(answer("--orders 200 --threads 2"), one);
    assert_eq!(answer(&format!("--order {}", one[1].as_str().unwrap())), one);
}

#[test]
fn ties_shows_the_groups_and_an_order() {
    let ties = &json("ties ta036 --order 75")[0];
    assert_eq!(ties["tie_orders"], "96");
    assert_eq!(ties["groups"], json!([[7, 13], [6, 10, 14], [39, 42], [12, 29], [40, 41]]));
    assert!(ties["order"].to_string().contains("14,6,10"));
}

#[test]
fn verbose_names_the_kernel_path() {
    run(&mut nehive("solve ta051 --verbose")).says(0, "lanes of 16 bits");
}

#[test]
fn bad_requests_are_refused_with_their_cause() {
    for (arguments, cause) in [
        ("solve ta101 --orders all", "4007719883243520 tie orders are too many"),
        ("solve ta001 ta101 --orders all", "ta101: "),
        ("solve ta036 --order 96", "indexes run from 0 to 95"),
        ("ties ta036 --order 1e3", "digits"),
        ("solve ta121", "ta001 up to ta120"),
        ("solve ta005-ta002", "ta001 up to ta120"),
        ("solve ta001 --orders 0", "whole number"),
        ("solve ta001 --orders 1.5", "whole number"),
        ("solve ta001 --keep 0", "must be from 1 to 1000"),
        ("solve ta001 --threads 0", "--threads"),
        ("solve nowhere.txt", "nowhere.txt"),
    ] {
        run(&mut nehive(arguments)).says(2, cause);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_prints_the_best_so_far_as_partial() {
    let solve = Process::start(&mut nehive("solve ta101 --orders 1e15 --threads 2 --format json"));
    wait_until("it searches", || solve.status_field("Threads").as_deref() == Some("2"));
    solve.signal("INT");
    let result = &solve.finish().says(1, "interrupted").json()[0];
    assert_eq!((&result["partial"], &result["exhaustive"]), (&json!(true), &json!(false)));
    assert_eq!(result["sequence"].as_array().unwrap().len(), 200);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = nehive("ties ta001-ta120 --format json").stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn benchmarks_go_by_name_unless_a_folder_has_it() {
    let results = json("solve vfr10_5_1-VFR10_5_2 VFR200_40_1 --method neh");
    assert_eq!(results[1]["makespan"], 716);
    assert_eq!(
        (&results[2]["instance"], &results[2]["best_known"]),
        (&"VFR200_40_1".into(), &13017.into())
    );
    run(&mut nehive("solve VFR200_40_11")).says(2, "VFR10_5_1 up to VFR800_60_10");

    let folder = tempfile::tempdir().unwrap();
    let count = || {
        let solved = run(nehive("solve taillard --method neh --format json").current_dir(&folder));
        solved.success().json().as_array().unwrap().len()
    };
    assert_eq!(count(), 120);
    std::fs::create_dir(folder.path().join("taillard")).unwrap();
    std::fs::write(
        folder.path().join("taillard/own.json"),
        r#"{"times": [[1, 2], [3, 4], [5, 6]]}"#,
    )
    .unwrap();
    assert_eq!(count(), 1);
}
