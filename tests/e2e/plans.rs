//! The plan that a planner prints: clock times, the workbook, the chart.

use calamine::{Data, Reader, Xlsx};
use harness::{Cluster, Finished, nehive, run};
use serde_json::{Value, json};

/// Desk goes first: Saw 0-60, Paint 60-180. Then Shelf: Saw 60-210, Paint 210-240.
const TABLE: &str =
    "Job,Saw (min),Paint (h),Due\nShelf,150,0.5,2027-01-15\nDesk,60,2,2027-01-18 12:00\n";
/// A Friday, two hours before the weekend.
const CALENDAR: [&str; 4] = ["--start", "2027-01-15 20:00", "--shifts", "Mon-Fri 06:00-22:00"];

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        std::fs::write(folder.0.path().join("line.csv"), TABLE).unwrap();
        folder
    }

    fn run(&self, arguments: &str, more: &[&str]) -> Finished {
        run(nehive(arguments).args(more).current_dir(&self.0))
    }

    fn read(&self, file: &str) -> String {
        std::fs::read_to_string(self.0.path().join(file)).unwrap()
    }
}

#[test]
fn work_pauses_outside_the_shifts_and_late_jobs_are_named() {
    let folder = Folder::new();
    let solved =
        folder.run("solve line.csv --schedule plan.csv --gantt plan.svg --format json", &CALENDAR);
    let result = &solved.success().json()[0];
    let keys = [
        "unit",
        "bottleneck",
        "busy_times",
        "idle_times",
        "waiting_times",
        "flow_times",
        "late_jobs",
    ];
    assert_eq!(
        json!(keys.map(|key| &result[key])),
        json!(["minutes", 1, [210, 150], [30, 90], [60, 0], [240, 180], [1]])
    );
    let plan = folder.read("plan.csv");
    let times: Vec<_> = plan.lines().map(|line| line.splitn(8, ',').last().unwrap()).collect();
    assert_eq!(
        times,
        [
            "start_time,end_time",
            "2027-01-15 20:00:00,2027-01-15 21:00:00",
            "2027-01-15 21:00:00,2027-01-18 07:00:00",
            "2027-01-15 21:00:00,2027-01-18 07:30:00",
            "2027-01-18 07:30:00,2027-01-18 08:00:00",
        ]
    );
    let chart = folder.read("plan.svg");
    assert!(
        ["done Mon 18 Jan 08:00", "2 Shelf (late)", "pause"]
            .iter()
            .all(|text| chart.contains(text))
    );

    folder.run("solve line.csv --schedule plan.json", &CALENDAR).success();
    let last = &serde_json::from_str::<Value>(&folder.read("plan.json")).unwrap()[3];
    let keys = ["idle_before", "job_waiting_time", "job_flow_time", "job_is_late"];
    assert_eq!(json!(keys.map(|key| &last[key])), json!([30, 60, 240, true]));
    assert_eq!(folder.run("solve line.csv --format json", &[]).json()[0]["late_jobs"], Value::Null);
}

#[test]
fn the_workbook_has_a_run_list_real_dates_and_a_summary() {
    let folder = Folder::new();
    folder.run("solve line.csv --schedule plan.xlsx", &CALENDAR).success();
    let mut workbook: Xlsx<_> = calamine::open_workbook(folder.0.path().join("plan.xlsx")).unwrap();
    assert_eq!(workbook.sheet_names(), ["Schedule", "Run list", "Summary"]);
    let text = |cell: &Data| match cell {
        Data::DateTime(moment) => {
            let (_, _, day, hours, minutes, ..) = moment.to_ymd_hms_milli();
            format!("day {day} at {hours}:{minutes:02}")
        }
        other => other.to_string(),
    };
    let mut rows = |sheet| -> Vec<String> {
        let line = |row: &[Data]| {
            row.iter().map(text).collect::<Vec<_>>().join("|").trim_end_matches('|').into()
        };
        workbook.worksheet_range(sheet).unwrap().rows().map(line).collect()
    };
    assert_eq!(
        rows("Schedule")[2],
        "line|1|Desk|Paint (h)|60|180|false|day 15 at 21:00|day 18 at 7:00"
    );
    assert_eq!(
        rows("Run list")[2],
        "2|Shelf|day 15 at 21:00|day 18 at 8:00|60|240|day 15 at 23:59|late"
    );
    let summary = rows("Summary");
    for row in [
        "makespan in the file's own order|330",
        "bottleneck|Saw (min)",
        "Paint (h)|150|90|30|0.625",
        "Shelf|day 15 at 23:59|day 18 at 8:00",
    ] {
        assert!(summary.iter().any(|line| line == row), "{row}: {summary:#?}");
    }
}

#[test]
fn a_campaign_keeps_the_unit_and_the_due_dates() {
    let (folder, cluster) = (Folder::new(), Cluster::shared());
    let _worker = cluster.worker();
    run(cluster.command("submit line.csv --name c --wait").current_dir(&folder.0)).success();
    run(cluster.command("results c --schedule remote.json").args(CALENDAR).current_dir(&folder.0))
        .success();
    folder.run("solve line.csv --schedule local.json", &CALENDAR).success();
    assert_eq!(folder.read("remote.json"), folder.read("local.json"));
}

#[test]
fn what_cannot_be_written_is_refused_before_the_search() {
    let folder = Folder::new();
    for (arguments, cause) in [
        ("ta111 --schedule none/plan.csv", "there is no folder"),
        ("ta111 --gantt none/plan.svg", "there is no folder"),
        (
            "VFR800_40_1-VFR800_60_10 VFR700_60_1-VFR700_60_10 --schedule plan.xlsx",
            "that a sheet holds",
        ),
        ("ta111 --start 2027-01-11", "pass --unit"),
        ("ta111 --start 2027-02-30 --unit h", "expected a date"),
        ("ta111 --start 9999-01-01 --unit h", "past the year 9999"),
        ("ta111 --shifts 06:00-14:00", "--start"),
        ("line.csv ta111 --unit h", "were read as minutes"),
    ] {
        let refused =
            folder.run(&format!("solve {arguments} --method auto --time 1h"), &[]).says(2, cause);
        assert_eq!(refused.stdout, "");
    }
    assert_eq!(std::fs::read_dir(&folder.0).unwrap().count(), 1);
}

#[test]
fn every_job_of_a_large_chart_is_named() {
    let folder = Folder::new();
    for (instance, jobs) in [("VFR60_20_1", 60), ("ta111", 500)] {
        folder.run(&format!("solve {instance} --method neh --gantt plan.html"), &[]).success();
        let page = folder.read("plan.html");
        assert!(
            (1..=jobs).all(|job| page.contains(&format!(r#"font-size="11">{job}</text>"#))),
            "{instance}"
        );
    }
}

#[test]
fn show_prints_the_table_and_the_account_and_a_folder_names_what_it_skips() {
    let folder = Folder::new();
    let shown = folder.run("show line.csv", &[]).success().stdout;
    let expected =
        "job    Saw (min)  Paint (h)  due\nShelf        150         30  2027-01-15 23:59:59\n";
    assert!(
        shown.contains(expected) && shown.contains("\n  several units, all turned into minutes\n"),
        "{shown}"
    );
    std::fs::create_dir(folder.0.path().join("old")).unwrap();
    let shown = folder.run("show . --format json", &[]).says(0, r#""old" (a folder)"#).json();
    assert_eq!(shown[0]["times"], json!([[150, 30], [60, 120]]));
}

#[test]
fn check_takes_a_sequence_as_people_type_it() {
    let folder = Folder::new();
    let write = |file: &str, text: &str| std::fs::write(folder.0.path().join(file), text).unwrap();
    write("three.csv", "Job,Saw,Paint\nFA-1,1,2\nOak desk,3,4\nFA-3,5,6\n");
    write("order.txt", "FA-3\r\nFA-1\r\nOak desk\r\n");
    write("saved.json", r#"[{"sequence": [3, 1, 2]}]"#);
    for sequence in [
        "3-1-2",
        "[3, 1, 2]",
        "(3; 1; 2)",
        "J3 > J1 > J2",
        "Job 3 -> Job 1 -> Job 2",
        "FA-3 → FA-1 → Oak desk",
        "['FA-3', 'FA-1', 'Oak desk']",
        "3, 1 2",
        "order.txt",
        "@saved.json",
    ] {
        let checked = folder.run("check three.csv --format json --sequence", &[sequence]);
        assert_eq!(checked.success().json()[0]["sequence"], json!([3, 1, 2]), "{sequence}");
    }
    folder.run("check three.csv --sequence missing.txt", &[]).says(2, "no such file");
    folder.run("check three.csv --sequence 3-1-x", &[]).says(2, r#"no job "x""#);
}
