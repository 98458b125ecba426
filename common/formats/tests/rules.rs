//! Dates, weights and set-up times, as files hold them.

use flowshop::{Line, NamedInstance, Objective, Setups, TimeUnit};
use formats::{Options, read_bytes};

const LINE: &str = "Order,Colour,Saw,Paint\nA,red,5,9\nB,blue,9,3\nC,red,4,8\n";

fn aiming(objective: Objective) -> Options {
    Options { objective, ..Options::default() }
}

fn read(bytes: impl AsRef<[u8]>, options: &Options) -> Result<NamedInstance, String> {
    let readings = read_bytes(bytes.as_ref(), "f", None, options);
    readings.map(|mut all| all.remove(0).named).map_err(|error| error.to_string())
}

fn setups(text: &str) -> Option<Setups> {
    read(text, &Options::default()).unwrap().instance.rules().setups.clone()
}

fn with_matrix(table: &str, matrix: &str) -> Result<Option<Setups>, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, matrix).unwrap();
    let named = read(table, &Options { setups: Some(file.path().into()), ..Options::default() })?;
    Ok(named.instance.rules().setups.clone())
}

fn by_pair<const N: usize>(families: [u16; 3], times: [u64; N]) -> Option<Setups> {
    Some(Setups::ByPair { families: families.into(), times: times.into() })
}

#[test]
fn the_documented_json_is_read_whole() {
    let text = r#"{"times": [[5, 9], [9, 3], [4, 8]], "jobs": ["A", "B", "C"], "machines": ["Saw", "Paint"],
        "release": [0, 0, 6], "due": [-2, 15, null], "weights": [1, 3, 1],
        "setups": [[[0, 2, 1], [3, 0, 1], [2, 2, 0]], [[0, 1, 1], [1, 0, 4], [1, 1, 0]]]}"#;
    let named = read(text, &aiming(Objective::Tardiness)).unwrap();
    let rules = named.instance.rules();
    assert_eq!((&rules.release[..], &rules.weights[..]), (&[0, 0, 6][..], &[1, 3, 1][..]));
    assert_eq!(rules.due, [Some(-2), Some(15), None]);
    assert_eq!(
        rules.setups,
        by_pair([0, 1, 2], [0, 0, 2, 1, 1, 1, 3, 1, 0, 0, 1, 4, 2, 1, 2, 1, 0, 0])
    );
    let square =
        read(r#"{"times": [[1, 2], [3, 4]], "release": [0, 1]}"#, &Options::default()).unwrap();
    assert_eq!(square.instance.rows().next(), Some(&[1, 2][..]));
}

#[test]
fn due_dates_and_weights_change_nothing_unless_the_objective_asks() {
    let text = "Job,Saw,Paint,Due,Weight,Weight (kg)\nA,5,9,20.5,0.25,7\nB,9,3,15,,8\nC,4,8,,2,9\n";
    let plain = read(text, &Options::default()).unwrap();
    assert!(plain.instance.is_plain() && plain.unit.decimals == 0);
    let named = read(text, &aiming(Objective::Tardiness)).unwrap();
    assert_eq!(named.instance.rules().due, [Some(205), Some(150), None]);
    assert_eq!(named.instance.rules().weights, [25, 100, 200]);
    let value = named.instance.value(&Vec::from_iter(named.instance.job_ids())).unwrap();
    assert_eq!(named.value_unit().number(value), "2");
}

#[test]
fn real_dates_become_times_of_work() {
    let text = "Job,Saw (h),Paint (h),Release,Due\nA,5,9,2027-01-01,2027-01-18\nB,9,3,2027-01-18 06:20,2027-01-14 21:00\n";
    let mut options = aiming(Objective::Tardiness);
    assert!(read(text, &options).unwrap_err().contains("need --start"));
    // A Friday, two hours before the weekend.
    (options.start, options.shifts) =
        ("2027-01-15 20:00".parse().ok(), "Mon-Fri 06:00-22:00".parse().unwrap());
    let named = read(text, &options).unwrap();
    assert_eq!(
        (named.time_unit, named.instance.rows().next()),
        (Some(TimeUnit::Minutes), Some(&[300, 540][..]))
    );
    assert_eq!(named.instance.rules().release, [0, 140]);
    assert_eq!(named.instance.rules().due, [Some(18 * 60), Some(-15 * 60)]);
}

#[test]
fn set_ups_by_job_find_their_machines() {
    for (text, times) in [
        ("Job,Setup,Saw,Paint\nA,1,5,9\nB,2,9,3\nC,3,4,8", [1, 1, 2, 2, 3, 3]),
        ("Job,Saw,Paint,Setup Paint\nA,5,9,1\nB,9,3,2\nC,4,8,", [0, 1, 0, 2, 0, 0]),
        ("Job,Setup,Saw,Setup,Paint\nA,1,5,4,9\nB,2,9,5,3\nC,3,4,6,8", [1, 4, 2, 5, 3, 6]),
        ("Job,p1,p2,Setup 2,Setup 1\nA,5,9,4,1\nB,9,3,5,2\nC,4,8,6,3", [1, 4, 2, 5, 3, 6]),
        (
            "Job,Times,,Setup,\n,Saw,Paint,Paint,Saw\nA,5,9,4,1\nB,9,3,5,2\nC,4,8,6,3",
            [1, 4, 2, 5, 3, 6],
        ),
        ("Job,Saw,Paint\nA,5,9\nB,9,3\nC,4,8\nSetup,1,2", [1, 2, 1, 2, 1, 2]),
        (
            "Job,Saw (min),Paint (min),Setup (h)\nA,5,9,1\nB,9,3,0.5\nC,4,8,0",
            [60, 60, 30, 30, 0, 0],
        ),
        (
            "job,machine,setup,time\nA,x,1,5\nA,y,4,9\nB,x,2,9\nB,y,5,3\nC,x,3,4\nC,y,6,8",
            [1, 4, 2, 5, 3, 6],
        ),
        (
            r#"{"times": [[5, 9], [9, 3], [4, 8]], "setups": [[1, 4], [2, 5], [3, 6]]}"#,
            [1, 4, 2, 5, 3, 6],
        ),
        (
            r#"{"times": [[5, 9], [9, 3], [4, 8]], "setups": [[1, 2, 3], [4, 5, 6]]}"#,
            [1, 4, 2, 5, 3, 6],
        ),
    ] {
        assert_eq!(setups(text), Some(Setups::ByJob(times.into())), "{text}");
    }
}

#[test]
fn the_benchmarks_layouts_are_known_by_their_sizes() {
    let expected = by_pair([0, 1, 2], [0, 0, 1, 7, 2, 8, 3, 9, 0, 0, 4, 1, 5, 2, 6, 3, 0, 0]);
    assert_eq!(setups("3\n2\n5 9\n9 3\n4 8\n0 1 2\n3 0 4\n5 6 0\n0 7 8\n9 0 1\n2 3 0\n"), expected);
    assert_eq!(
        setups(
            "3 2\n0 5 1 9\n0 9 1 3\n0 4 1 8\nSSD\nM0\n0 1 2\n3 0 4\n5 6 0\nM1\n0 7 8\n9 0 1\n2 3 0\n"
        ),
        expected
    );
    let due = |text: &str| {
        read(text, &aiming(Objective::Tardiness)).unwrap().instance.rules().due.clone()
    };
    assert_eq!(due("3\n2\n20 -1 -3\n5 9\n9 3\n4 8\n"), [20, -1, -3].map(Some));
    assert_eq!(due("Job,Saw,Due\nA,5,-1\nB,9,8"), [None, Some(8)]);
    assert_eq!(due("3\n3\n20 40 30\n5 9 1\n9 3 1\n4 8 1\n"), [20, 40, 30].map(Some));
    assert_eq!(due("2 2\n0 5 1 9\n0 9 1 3\nReldue\n-1 20 -1 2\n4 -1 -1 1\n"), [Some(20), None]);
}

#[test]
fn a_changeover_matrix_goes_by_family_or_by_job() {
    let on_both = by_pair([1, 0, 1], [0, 0, 3, 3, 7, 7, 1, 1]);
    assert_eq!(
        with_matrix(LINE, "from/to,Blue,Green,Red\nRed,7,5,1\nGreen,1,0,1\nBlue,x,2,3"),
        Ok(on_both.clone())
    );
    assert_eq!(with_matrix(LINE, "blue red\nblue 0 3\nred 7 1"), Ok(on_both.clone()));
    assert_eq!(with_matrix(LINE, "to \\ from,blue,red\nblue,0,7\nred,3,1"), Ok(on_both.clone()));
    assert_eq!(
        with_matrix(LINE, "To,From,Time\nred,blue,3\nblue,red,7\nred,red,1"),
        Ok(on_both.clone())
    );
    let numbered = "Order,Family,Saw,Paint\nA,20,5,9\nB,10,9,3\nC,20,4,8\n";
    assert_eq!(with_matrix(numbered, ",10,20\n10,0,3\n20,7,1"), Ok(on_both));
    let each = "Paint\n,red,blue\nred,0,4\nblue,5,0\n\nSaw\n,blue,red\nblue,0,1\nred,2,0";
    assert_eq!(with_matrix(LINE, each), Ok(by_pair([0, 1, 0], [0, 0, 2, 4, 1, 5, 0, 0])));
    let list = "Machine,From,To,Time\nPaint,red,blue,4\nPaint,blue,red,5";
    assert_eq!(with_matrix(LINE, list), Ok(by_pair([0, 1, 0], [0, 0, 0, 4, 0, 5, 0, 0])));
    let by_job = by_pair([0, 1, 2], [0, 0, 1, 1, 2, 2, 3, 3, 0, 0, 4, 4, 5, 5, 6, 6, 0, 0]);
    assert_eq!(with_matrix(LINE, ",A,B,C\nA,-,1,2\nB,3,-,4\nC,5,6,-"), Ok(by_job.clone()));
    assert_eq!(with_matrix(LINE, "0 1 2\n3 0 4\n5 6 0"), Ok(by_job));
}

#[test]
fn a_sheet_of_changeovers_counts_only_when_it_is_named() {
    let mut book = rust_xlsxwriter::Workbook::new();
    for (name, text) in [("Orders", LINE), ("Changeovers", "Paint,red,blue\nred,0,4\nblue,5,0")] {
        let rows = text.lines().map(|line| line.split(','));
        book.add_worksheet().set_name(name).unwrap().write_row_matrix(0, 0, rows).unwrap();
    }
    let bytes = book.save_to_buffer().unwrap();
    assert!(read(&bytes, &Options::default()).unwrap().instance.is_plain());
    let options =
        Options { setups: Some("changeovers".into()), line: Line::Blocking, ..Options::default() };
    let named = read(&bytes, &options).unwrap();
    assert_eq!(named.instance.rules().setups, by_pair([0, 1, 0], [0, 0, 0, 4, 0, 5, 0, 0]));
    assert_eq!(named.instance.rules().summary().unwrap(), "blocking, set-ups");
}

#[test]
fn bad_rules_are_refused_with_their_cause() {
    let json =
        |more: &str| format!(r#"{{"times": [[5, 9], [9, 3], [4, 8]], "due": [1, 2, 3], {more}}}"#);
    for (text, cause) in [
        (LINE.into(), "tardiness needs due dates"),
        (json(r#""release": [1, 2]"#), "2 release dates, for 3 jobs"),
        (json(r#""release": [1, -2, 3]"#), "is a negative time"),
        (json(r#""weights": [1, -2, 3]"#), "is no weight"),
        (json(r#""weights": [1, 4611686018427387904, 3]"#), "could pass 2^62"),
        (json(r#""release": [1, 9223372036854775807, 3]"#), "2^62"),
        (json(r#""setups": [[[0, 1], [1, 0]], [[0, 1], [1, 0]]]"#), "wrong size: 2 x 2 x 2"),
        (json(r#""setups": [[0, 1, 2], [1, 0], [1, 2, 0, 4]]"#), "several lengths"),
        ("Job,Saw,Paint,Due\nA,5,9,20270111\nB,9,3,20270112".into(), "days of the calendar"),
        ("Job,Saw,Paint,Due date\nA,5,9,46398\nB,9,3,46399".into(), "days of the calendar"),
        ("Job,Saw,Paint,Due\nA,5,9,46398.375\nB,9,3,46399".into(), "days of the calendar"),
        ("Job,Saw,Release,Due\nA,5,46398.25,9\nB,9,46398.5,20".into(), "days of the calendar"),
        ("Job,Saw,Paint,Due week\nA,5,9,2\nB,9,3,3".into(), "days of the calendar"),
        ("Job,Saw,Paint,Due\nA,5,9,2027-01-11T07:40:00Z\nB,9,3,".into(), "no time zone"),
        ("Job,Saw,Paint,Due\nA,5,9,2 h\nB,9,3,3 h".into(), "pass --unit"),
        ("Job,Saw,Paint,Due,Priority (1=highest)\nA,5,9,20,1\nB,9,3,20,2".into(), "a ranking"),
        ("Job,Saw,Paint,Due,Setup Pain\nA,5,9,20,1\nB,9,3,20,2".into(), "which machines"),
        ("Job,Saw,Paint,Due\nA,5,9,14:00\nB,9,3,15:00".into(), "time of day"),
        ("Job,Saw (h),Paint (h),Due (days)\nA,5,9,1\nB,9,3,2".into(), "depends on the shifts"),
        ("Job,Saw,Paint,Due\nA,5,9,01/02/2027\nB,9,3,03/04/2027".into(), "could be swapped"),
        ("Job,Saw,Paint,Due,Deadline\nA,5,9,20,30\nB,9,3,25,40".into(), "both column"),
    ] {
        let refusal = read(&text, &aiming(Objective::Tardiness)).unwrap_err();
        assert!(refusal.contains(cause), "{text}: {refusal}");
    }
    for (matrix, cause) in [
        ("0 1\n1 0", "wrong size: 2 x 2, for 3 jobs"),
        ("Oven,red,blue\nred,0,1\nblue,1,0", "which machines"),
        ("From,To,Time\nred,blue,1\nred,blue,2", "listed twice"),
        ("0 1 2\n1 0 2", "is square"),
        (",red,green\nred,0,1\ngreen,1,0", "has no \"blue\""),
        (",red,blue\nred,0,1\ngreen,1,0", "no row fits \"blue\""),
        (",red,blue\nred,0,\nblue,1,0", "--blank-as-zero"),
        (&"1 ".repeat(2300), "5,000,000 set-up times"),
    ] {
        let refusal = with_matrix(LINE, matrix).unwrap_err();
        assert!(refusal.contains(cause), "{matrix}: {refusal}");
    }
}
