//! One shop, under headings that the reader may not know, and with other figures beside it.

use flowshop::{DueDates, Instance, TimeUnit};
use formats::{Axis, Options, Reading, read_bytes};

const TIMES: [[u64; 3]; 6] =
    [[33, 20, 17], [10, 14, 13], [12, 26, 30], [9, 17, 34], [35, 12, 16], [21, 8, 27]];
const NAMES: [&str; 6] = ["Alpha", "Bravo", "Coil", "Delta", "Echo", "Foxtrot"];
const DUE: &str = "120 90 200 150 180 240";

/// A heading line, and a line for each job from a pattern: `N` is its name, `A` to `C` its times, and
/// `X` its word of `extra`.
fn table(headings: &str, pattern: &str, extra: &str) -> String {
    let mut extra = extra.split(' ').cycle();
    let line = |(name, times): (&&str, &[u64; 3])| {
        let extra = extra.next().unwrap();
        let cell = |c: char| match c {
            'N' => (*name).into(),
            'X' => extra.into(),
            'A'..='C' => times[c as usize - 'A' as usize].to_string(),
            other => other.to_string(),
        };
        pattern.chars().map(cell).collect::<String>() + "\n"
    };
    format!("{headings}\n{}", NAMES.iter().zip(&TIMES).map(line).collect::<String>())
}

fn turned(headings: &str, labels: [&str; 3], gap: &str) -> String {
    let line = |at: usize| {
        format!("{}{gap}{}\n", labels[at], TIMES.map(|times| times[at].to_string()).join(gap))
    };
    format!("{headings}\n{}", [0, 1, 2].map(line).concat())
}

fn read(text: &str, options: &Options) -> Result<Reading, String> {
    read_bytes(text.as_bytes(), "f", None, options)
        .map(|mut all| all.remove(0))
        .map_err(|error| error.to_string())
}

#[track_caller]
fn assert_reads(text: &str, options: &Options, account: &str) {
    let Reading { named, summary } =
        read(text, options).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(named.instance, Instance::from_rows(TIMES).unwrap(), "{summary}\n{text}");
    assert!(summary.contains(account), "{summary}\n{text}");
}

#[test]
fn evidence_gives_each_part_its_role_and_the_account_says_which() {
    let plain = table("Xx,Qq,Ww,Ee", "N,A,B,C", "");
    for (text, account) in [
        (table("Заказ;Резка;Гибка;Сварка;Срок сдачи", "N;A;B;C;X", DUE), "(due dates"),
        (table("订单;切割;折弯;焊接;交货期", "N;A;B;C;X", DUE), "(切割, 折弯, 焊接)"),
        (table("Commande;Couture;Précoat;Costura;Échéance", "N;A;B;C;X", DUE), "(due dates"),
        (table("Xx,M1,M2,M3,Zz", "N,A,B,C,X", DUE), r#""Zz" (unlike the machines"#),
        (
            table("Zz,Qq,Ww,Ee", "X,A,B,C", "70412 70388 70455 70391 70430 70001"),
            r#""Zz" names the jobs"#,
        ),
        (table("Xx,Qq,Ww,Ee,Zz", "N,A,B,C,X", "2027-01-11 12.01.2027"), r#""Zz" (dates)"#),
        (table("Xx,Qq,Ww,Ee,Zz", "N,A,B,C,X", "70 37 68 60 63 56"), r#""Zz" (totals)"#),
        (
            table("Xx,Qq,Ww,Ee,Zz", "N,A,B,C,X", "53 67 93 110 122 130"),
            "(worked out from a schedule)",
        ),
        (table("Xx,Qq,Ww,Ee,Zz", "N,A,B,C,X kg", "3 40"), "(no times, by its unit)"),
        (table("Job,Saw,Zz,Mill,Finish,Qty", "N,A,X,B,C,1", "oak ash"), r#""Qty" (all one)"#),
        (table("Job,Order picking,Part washing,End mill", "N,A,B,C", ""), "3 machines"),
        (table("j,p1,p2,p3,d,w", "N,A,B,C,X,2", DUE), r#""w" (weights"#),
        (table("Job/Machine,1,2,3", "X,A,B,C", "1 2 3 4 5 6"), "(1, 2, 3)"),
        (turned("Machine/Job,1,2,3,4,5,6", ["1", "2", "3"], ","), "machines as rows"),
        (format!("{plain}Load %,25,20,29"), "(no times, by its unit)"),
        (
            table("", "A B C", "") + "\nOptimal sequence: 1 2 3 4 5 6",
            "(worked out from a schedule)",
        ),
        (
            table(r#"{"jobs": ["#, r#"{"tasks": [{"t": A}, {"t": B}, {"t": C}]},"#, "") + "]}",
            "6 jobs",
        ),
        (
            turned(
                "[",
                [
                    "{'machine': 'Qq', 't': [",
                    "]}, {'machine': 'Ww', 't': [",
                    "]}, {'machine': 'Ee', 't': [",
                ],
                ",",
            ) + "]}]",
            "(Qq, Ww, Ee)",
        ),
        (table("Job,Task 1,Task 2,Task 3", "N,A,B,C", ""), "a row per job"),
        (table("Job Saw (min) Mill (min) Paint (min)", "N X A B C", "one two"), "in minutes"),
        (table("Auftrag;Zeit;;;Termin\n;Qq;Ww;Ee;", "N;A;B;C;X", DUE), "(Qq, Ww, Ee)"),
        (format!("{plain}Zz,120,97,137\nYy,20,16.2,22.8\n"), r#"row "Yy" (totals)"#),
        (
            format!("Week,14\nShifts,2\n{plain}\nMakespan,210\n"),
            "lines 1 to 2 (not part of the table)",
        ),
        (plain.replace("Delta", "Xx,Qq,Ww,Ee\nDelta"), "6 jobs"),
        (turned("Zz\t1\t2\t3\t4\t5\t6", ["Qq", "Ww", "Ee"], "\t"), "machines as rows"),
        (
            turned("Job : 1 2 3 4 5 6", ["Machine 1 :", "Machine 2 :", "Machine 3 :"], " "),
            "machines as rows",
        ),
        (
            turned("Job,1,2,3,4,5,6", ["M1", "M2", "M3"], ",") + "Due," + &DUE.replace(' ', ","),
            r#"row "Due" (due"#,
        ),
        (table("Aa;Bb;Cc", "N;Qq;A\nN;Ww;B\nN;Ee;C", ""), "a row per operation"),
        (table("Aa;Zz;Bb;Cc", "N;30;Ee;C\n;10;Qq;A\n;20;Ww;B", ""), "(Qq, Ww, Ee)"),
        (
            table("Job | Qq | Ww | Ee\n--- | --- | --- | ---", "**N** | A | B | C", ""),
            "(Qq, Ww, Ee)",
        ),
        (table("6 3", "A B C", "") + "Liefertermine\n" + DUE, "line 9 (due dates"),
        (
            table("n, m = 6, 3\np = np.array([", "  (A, B, C),", "") + "])\nprint(p[0])",
            "a row per job",
        ),
        (table("int p[6][3] = {", "{A, B, C},", "") + "};", "a row per job"),
        (
            table("n = 6; m = 3;\nd = array2d(1..n, 1..m, [", "A, B, C,", "") + "]);",
            "a row per job",
        ),
        (
            table("```json\n{ // by job", "'N': {'Qq': A, 'Ww': B, 'Ee': C},", "") + "}\n```",
            "(Qq, Ww, Ee)",
        ),
        (table("jobs = [", "[(0, A), (1, B), (2, C)],", "") + "]", "a row per operation"),
        (table("param p : 1 2 3 :=", "X A B C", "1 2 3 4 5 6") + ";", "column 1 names the jobs"),
    ] {
        assert_reads(&text, &Options::default(), account);
    }
}

#[test]
fn a_conflict_is_refused_with_flags_that_give_each_reading() {
    for text in [
        table("Xx,Qq,Ww,Ee,Zz", "N,A,B,C,X", DUE),
        table("Xx,Qq,Ww,Ee,Zz", "N,A,B,C,X", "1 3 2"),
        table("Xx,Zz,Qq,Ww,Ee", "N,X,A,B,C", "0 30 0 75 45 10"),
        table("Xx,Qq (min),Ww (min),Ee (min),Zz", "N,A,B,C,X", "12 30 14"),
        table("Job,Saw,Mill,Paint,Weight check", "N,A,B,C,X", "12 30 14"),
    ] {
        let refusal = read(&text, &Options::default()).unwrap_err();
        let flags: Vec<_> = refusal
            .split("--columns ")
            .skip(1)
            .map(|rest| rest.split(' ').next().unwrap())
            .collect();
        let with = |flag: &str| Options {
            columns: flag.split(',').map(String::from).collect(),
            ..Options::default()
        };
        assert_reads(&text, &with(flags[0]), "(not among --columns)");
        assert_eq!(read(&text, &with(flags[1])).unwrap().named.instance.machines(), 4, "{refusal}");
    }
    let text = turned("Job 1 2 3 4 5 6", ["A", "B", "C"], " ");
    assert!(
        read(&text, &Options::default()).unwrap_err().contains("--rows jobs or --rows machines")
    );
    assert_reads(&text, &Options { rows: Some(Axis::Machines), ..Options::default() }, "(A, B, C)");
}

#[test]
fn a_semicolon_in_a_remark_parts_no_cells() {
    assert_reads(
        &table("Job,Saw,Mill,Paint,Note", "N,A,B,C,rush; ok", ""),
        &Options::default(),
        "Note",
    );
}

#[test]
fn what_would_be_misread_is_refused_with_its_cause() {
    for (text, cause) in [
        (table("6 3", "A B C", "") + "release dates\n0 5 0 3 2", "5 release dates, for 6 jobs"),
        (table("6 3", "A B C", "") + &table("zz", "A B C", ""), "more numbers"),
        (table("Job,Wash,Dry,Press\nZz,2,3,1", "Load X,A,B,C", "1 2 3 4 5 6"), "parallel machines"),
        (table("Aufträge;6\nMaschinen;2", "A;B;C", ""), "states 2 machines"),
        (table("Job,Saw,Mill,Oven", "N,A,B,X h", "1 2"), "has no unit"),
        (table("Job,Saw,Mill,Paint", "N,A,B,C zorks", ""), "is not a number"),
        (
            table("Job,Saw,Mill,Paint", "N,A,B,C", "").replace("10,14,13", "n/a,n/a,n/a"),
            "is not a number",
        ),
        (
            table("Job,Saw,Mill,Paint", "N,A,B,C", "") + "Total of last week,90,95,99\nGolf,1,2,3",
            "do not add up",
        ),
        (
            table(r#"{"machines": [{"id": "a", "count": 2}], "times": ["#, "[A],", "") + "]}",
            "parallel machines",
        ),
        (table("Job,Saw,Mill,Paint\nMachines available,2,1,3", "N,A,B,C", ""), "parallel machines"),
        (
            table("Job,Saw,Mill,Paint", "N,A,B,C", "") + "Hourly rate,85,120,95",
            "about the machines",
        ),
        (table("p = [", "[A, B, C],", ""), "not closed"),
    ] {
        let refusal = read(&text, &Options::default()).map(|reading| reading.summary).unwrap_err();
        assert!(refusal.contains(cause), "{refusal}\n{text}");
    }
}

#[test]
fn units_become_the_smallest_and_due_dates_follow() {
    let named = |text: &str| read(text, &Options::default()).unwrap().named;
    let mixed = named("Job,saw_s,Mill,Cure [h],Due (h)\na,30,1h30,0.5,3\nb,45,2 min,1,-");
    assert_eq!(mixed.instance, Instance::from_rows([[30, 5400, 1800], [45, 120, 3600]]).unwrap());
    assert_eq!(mixed.time_unit, Some(TimeUnit::Seconds));
    assert_eq!(mixed.due_dates, Some(DueDates::Times(vec![Some(10_800), None])));

    let dues = |one: &str, other: &str| {
        named(&format!("Job,Saw,Mill,Due\na,1,2,{one}\nb,3,4,{other}")).due_dates
    };
    // A day without a time lasts to its end.
    let days = Some(DueDates::Dates(vec![Some(2 * 86_400 - 1), Some(13 * 86_400 + 3600)]));
    assert_eq!(dues("1970-01-02", "14.01.1970 01:00"), days);
    assert_eq!(dues("1/2/1970", "1/14/1970 01:00"), days);
    assert_eq!(dues("1/2/1970", "1/3/1970"), None);
}
