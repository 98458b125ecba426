//! A planner's way: a table in, a schedule and a chart out.

use std::fs;
use std::process::Command;

use harness::{Cluster, nehive, run};
use serde_json::{Value, json};
use tempfile::TempDir;

const TABLE: &str = "Job;Saw;<b>Paint</b>\n=1+1;1,5;0,25\nOak desk;0,5;2\n";

fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("shop.csv"), TABLE).unwrap();
    folder
}

fn nehive_in(folder: &TempDir, arguments: &str) -> Command {
    let mut command = nehive(arguments);
    command.current_dir(folder);
    command
}

fn content(folder: &TempDir, file: &str) -> String {
    fs::read_to_string(folder.path().join(file)).unwrap()
}

#[test]
fn names_and_decimals_reach_every_output_as_text() {
    let folder = folder();
    let solved = run(&mut nehive_in(
        &folder,
        "solve shop.csv --schedule plan.csv --gantt plan.svg --format json",
    ));
    let result = &solved.says(0, "2 jobs, 2 machines").json()[0];
    assert_eq!(result["sequence_names"], json!(["Oak desk", "=1+1"]));
    let figures = ["makespan", "lower_bound", "input_makespan", "gain_over_input_pct", "optimal"];
    assert_eq!(figures.map(|key| result[key].to_string()), ["2.75", "2.75", "4", "31.25", "true"]);
    assert!(
        content(&folder, "plan.csv")
            .ends_with("shop,2,'=1+1,Saw,0.5,2,false\nshop,2,'=1+1,<b>Paint</b>,2.5,2.75,true\n")
    );
    assert!(content(&folder, "plan.svg").contains("&lt;b&gt;Paint"));

    run(&mut nehive_in(&folder, "solve shop.csv --schedule plan.json --gantt plan.html")).success();
    assert_eq!(
        serde_json::from_str::<Value>(&content(&folder, "plan.json")).unwrap()[3]["job"],
        "=1+1"
    );
    assert!(!content(&folder, "plan.html").contains("<b>"));
    run(&mut nehive_in(&folder, "solve shop.csv --schedule plan.xlsx")).success();
    let mut workbook: calamine::Xlsx<_> =
        calamine::open_workbook(folder.path().join("plan.xlsx")).unwrap();
    let sheet = calamine::Reader::worksheet_range(&mut workbook, "Schedule").unwrap();
    assert_eq!((&sheet[(4, 2)], &sheet[(4, 5)]), (&"=1+1".into(), &2.75.into()));
}

#[test]
fn a_campaign_keeps_names_and_units() {
    let (folder, cluster) = (folder(), Cluster::shared());
    let _worker = cluster.worker();
    run(cluster.command("submit shop.csv --name c --wait").current_dir(&folder)).success();
    let row =
        cluster.sql("select makespan, sequence_names, machine_names from nehive.best_results");
    assert_eq!(row, r#"2.75|{"Oak desk",=1+1}|{Saw,<b>Paint</b>}"#);
    run(cluster.command("results c --schedule remote.csv").current_dir(&folder)).success();
    run(&mut nehive_in(&folder, "solve shop.csv --schedule local.csv")).success();
    assert_eq!(content(&folder, "remote.csv"), content(&folder, "local.csv"));
}

#[test]
fn a_failed_write_spares_the_old_file_and_the_result_is_printed() {
    let folder = folder();
    fs::write(folder.path().join("plan.csv"), "old").unwrap();
    // The limit stops a file at a few kilobytes, as a full disk would.
    let limited =
        "trap '' XFSZ; ulimit -f 8; exec \"$0\" solve ta051 --method neh --schedule plan.csv";
    let solved = run(Command::new("sh")
        .args(["-c", limited])
        .arg(nehive("").get_program())
        .current_dir(&folder));
    assert!(solved.says(1, "cannot write plan.csv").stdout.contains("4082"));
    assert_eq!(
        (content(&folder, "plan.csv"), fs::read_dir(&folder).unwrap().count()),
        ("old".into(), 2)
    );
    run(&mut nehive_in(&folder, "solve shop.csv --schedule shop.csv")).says(2, "input file");
}

#[test]
fn check_takes_numbers_or_names_and_says_what_is_wrong() {
    let folder = folder();
    let check = |sequence: &str| {
        run(nehive_in(&folder, "check shop.csv --format json --sequence").arg(sequence))
    };
    for sequence in ["2 1", "[2, 1]", "Oak desk, =1+1"] {
        assert_eq!(check(sequence).success().json()[0]["makespan"], 2.75);
    }
    check("1 1").says(2, r#"job "=1+1" is repeated; job "Oak desk" is missing"#);
    check("0 1").says(2, "count from 1");
    check("1 2 3").says(2, "no job 3");
}

#[test]
fn instances_come_from_folders_picks_and_standard_input_with_bounds() {
    let folder = folder();
    fs::write(folder.path().join("two.txt"), "instance a\n2 1\n0 3\n0 4\ninstance b\n1 1\n0 9\n")
        .unwrap();
    fs::write(folder.path().join(".bounds"), "instance,best_known\nshop,2.5\n").unwrap();
    let mut solve =
        nehive_in(&folder, "solve two.txt#b two.txt#1 . - --bounds .bounds --format json");
    let results =
        run(solve.stdin(fs::File::open(folder.path().join("shop.csv")).unwrap())).success().json();
    let names: Vec<_> =
        results.as_array().unwrap().iter().map(|result| &result["instance"]).collect();
    assert_eq!(names, ["two#b", "two#a", "shop", "stdin"]);
    assert_eq!(results[2]["deviation_pct"], 10.0);
    run(&mut nehive_in(&folder, "ties two.txt#c")).says(2, "pick one of a, b");
}

#[test]
fn files_of_one_name_get_distinct_names_and_only_their_own_bounds() {
    let folder = tempfile::tempdir().unwrap();
    for (file, first) in [("a/line.txt", 1), ("b/line.txt", 9), ("b/ta001.txt", 7)] {
        let file = folder.path().join(file);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, format!("Saw,Paint\n{first},2\n3,4\n5,6")).unwrap();
    }
    for (instances, bounds, expected) in [
        ("a b/line.txt ./a/line.txt", "line,15", "a/line null, b/line null"),
        ("a b/line.txt", "a/line,15", "a/line 15, b/line null"),
        ("b/line.txt", "a/line.txt,15", "line null"),
        ("b/line.txt", "elsewhere/line.txt,23", "line 23"),
        ("b/ta001.txt ta001", "ta001,1300", "b/ta001 null, ta001 1300"),
    ] {
        fs::write(folder.path().join("bounds"), bounds).unwrap();
        let solve = format!("solve {instances} --bounds bounds --format json");
        let results = run(nehive(&solve).current_dir(&folder)).success().json();
        let bound = |result: &serde_json::Value| {
            format!("{} {}", result["instance"].as_str().unwrap(), result["best_known"])
        };
        assert_eq!(
            results.as_array().unwrap().iter().map(bound).collect::<Vec<_>>().join(", "),
            expected
        );
    }
}

#[test]
fn check_takes_names_as_sql_prints_them() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("line.csv"),
        "Job,Saw,Paint\nOak door,1,2\n\"3\"\" pipe\",3,1\nShelf,2,2\n",
    )
    .unwrap();
    let mut check = nehive("check line.csv --format json --sequence");
    let checked = run(check.arg(r#"{Shelf,"3\" pipe","Oak door"}"#).current_dir(&folder));
    assert_eq!(checked.success().json()[0]["sequence"].to_string(), "[3,2,1]");
}
