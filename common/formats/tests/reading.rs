//! One small workshop, in every form that people save it in.

use std::io::{Cursor, Write};

use flowshop::{Instance, NamedInstance};
use formats::{Axis, DecimalMark, Options, Reading, read_bytes};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const TIMES: [[u64; 3]; 4] = [[45, 60, 35], [30, 25, 40], [25, 41, 20], [80, 55, 70]];
const TABLE: &str =
    "Job,Saw,Sand,Paint\nDesk,45,60,35\nShelf,30,25,40\nBench,25,41,20\nTür,80,55,70\n";

const FORMS: [&str; 21] = [
    TABLE,
    "Job,A,B,C\n,min,min,min\na,45,60,35\nb,30,25,40\nc,25,41,20\nd,80,55,70",
    "Week 12;;;\n\nJob;Saw;Sand;Paint\nDesk;45;60;35\n;;;\nShelf;30,0;25;40\nBench;25;41;20\nTür;80;55;70\nmade up\n",
    "No\tName\tSaw\tSand\tPaint\tTotal\n1\tOak desk\t45\t60\t35\t140\n2\tShelf\t30\t25\t40\t95\n3\tBench\t25\t41\t20\t86\n4\tDoor\t80\t55\t70\t205\n\tTotal\t180\t181\t165\t526",
    "Job,Due date,A,B,C,Notes\n7,1,45,60,35,rush\n3,2,30,25,40,\n9,3,25,41,20,\n4,4,80,55,70,\n",
    "Machine,Desk,Shelf,Bench,Door\nSaw,45,30,25,80\nSand,60,25,41,55\nPaint,35,40,20,70\n",
    ",J1,J2,J3,J4\nSaw,45,30,25,80\nSand,60,25,41,55\nPaint,35,40,20,70\nTotal,140,95,86,205",
    "Job,1,2,3\n1,45,60,35\n2,30,25,40\n3,25,41,20\n4,80,55,70",
    "job,machine,time\nA,S,45\nB,S,30\nC,S,25\nD,S,80\nA,T,60\nB,T,25\nC,T,41\nD,T,55\nA,P,35\nB,P,40\nC,P,20\nD,P,70",
    "45,60,35,140\n30,25,40,95\n25,41,20,86\n80,55,70,205\n180,181,165,526",
    "45 60 35\r30 25 40\r25 41 20\r80 55 70",
    "# by machine\n45 30 25 80\n60 25 41 55\n35 40 20 70",
    "M1: 45, 30, 25, 80\nM2: 60, 25, 41, 55\nM3: 35, 40, 20, 70",
    "4 3\n45 60 35\n30 25 40\n25 41 20\n80 55 70",
    "4,3\n45,30,25,80\n60,25,41,55\n35,40,20,70",
    "jobs, machines, seed, bounds:\n 4 3 77 300 200\nprocessing times :\n45 30 25 80\n60 25 41 55\n35 40 20 70",
    "4 3\n1 45 2 60 3 35\n1 30 2 25 3 40\n1 25 2 41 3 20\n1 80 2 55 3 70",
    "[[4.5e1 60. 35.]\n [30. 25. 40.]\n [25. 41. 20.]\n [80. 55. 70.]]",
    "[[45,60,35],[30,25,40],[25,41,20],[80,55,70]]",
    r#"{"jobs":4,"machines":["a","b","c"],"times":[[45,30,25,80],[60,25,41,55],[35,40,20,70]]}"#,
    r#"{"jobs":[{"name":"a","times":[45,60,35]},{"name":"b","times":[30,25,40]},{"name":"c","times":[25,41,20]},{"name":"d","times":[80,55,70]}]}"#,
];

fn read_with(bytes: impl AsRef<[u8]>, options: &Options) -> Result<Reading, String> {
    read_bytes(bytes.as_ref(), "f", None, options)
        .map(|mut all| all.remove(0))
        .map_err(|error| error.to_string())
}

fn read(bytes: impl AsRef<[u8]>) -> NamedInstance {
    read_with(bytes, &Options::default()).unwrap().named
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    read_with(bytes, &Options::default()).unwrap_err()
}

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default().compression_level(Some(1)))
            .unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn ods(rows: &str) -> Vec<u8> {
    let content = format!(
        r#"<office:document-content><table:table table:name="S">{rows}</table:table></office:document-content>"#
    );
    let mimetype = b"application/vnd.oasis.opendocument.spreadsheet";
    zipped(&[
        ("mimetype", mimetype),
        ("META-INF/manifest.xml", b"<manifest/>"),
        ("content.xml", content.as_bytes()),
    ])
}

#[test]
fn every_form_gives_the_same_instance() {
    for form in FORMS {
        let read = read_with(form, &Options::default()).map(|reading| reading.named.instance);
        assert_eq!(read, Ok(Instance::from_rows(TIMES).unwrap()), "{form}");
    }
}

#[test]
fn names_survive_every_encoding() {
    let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{TABLE}").encode_utf16().flat_map(bytes).collect()
    };
    let legacy = TABLE.chars().map(|c| c as u8).collect();
    let marked = format!("\u{feff}{TABLE}").into_bytes();
    for bytes in [marked, legacy, utf16(u16::to_le_bytes, "\u{feff}"), utf16(u16::to_be_bytes, "")]
    {
        let named = read(bytes);
        assert_eq!(named.job_names.unwrap(), ["Desk", "Shelf", "Bench", "Tür"]);
        assert_eq!(named.machine_names.unwrap(), ["Saw", "Sand", "Paint"]);
    }
}

#[test]
fn workbooks_are_read_by_sheet() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write(0, 0, "cover").unwrap();
    workbook
        .add_worksheet()
        .write_row_matrix(2, 1, TIMES.map(|row| row.map(|time| time as f64 * 0.1)))
        .unwrap();
    workbook.add_worksheet().set_name("Other").unwrap().write_row_matrix(0, 0, [[7]]).unwrap();
    let bytes = workbook.save_to_buffer().unwrap();
    assert_eq!(
        (read(&bytes).instance, read(&bytes).unit.decimals),
        (Instance::from_rows(TIMES).unwrap(), 1)
    );
    assert_eq!(
        read_bytes(&bytes, "f", Some("3"), &Options::default()).unwrap()[0].named.name,
        "f#Other"
    );

    let cell =
        |time| format!(r#"<table:table-cell office:value-type="float" office:value="{time}"/>"#);
    let rows =
        TIMES.map(|row| format!("<table:table-row>{}</table:table-row>", row.map(cell).concat()));
    assert_eq!(read(ods(&rows.concat())).instance, Instance::from_rows(TIMES).unwrap());
}

#[test]
fn decimals_and_durations_are_exact() {
    for (text, makespan) in
        [("A;B\n0,1;0,2", "0.3"), ("A;B\n1.234,5;1", "1235.5"), ("A,B\n1:30:00,0:45", "2:15:00")]
    {
        let named = read(text);
        assert_eq!(named.unit.display(named.instance.lower_bound()), makespan);
    }
}

#[test]
fn a_benchmark_is_known_by_its_numbers_either_way_round() {
    let ta021 = flowshop::taillard::find("ta021").unwrap().load();
    let by_machine = |machine: usize| {
        ta021.instance.rows().map(|times| format!("{} ", times[machine])).collect::<String>() + "\n"
    };
    let named = read((0..20).map(by_machine).collect::<String>());
    assert_eq!((named.instance, named.best_known), (ta021.instance, Some(2297)));
}

#[test]
fn what_is_ambiguous_names_the_flag_that_settles_it() {
    let plain = Options::default;
    for (text, flag, options, first_job) in [
        ("5,7\n3,9", "--rows", Options { rows: Some(Axis::Machines), ..plain() }, vec![5, 3]),
        (
            "Job,A,B\nx,4,\ny,1,2",
            "--blank-as-zero",
            Options { blank_as_zero: true, ..plain() },
            vec![4, 0],
        ),
        (
            "A;B\n1.234;5",
            "--decimal",
            Options { decimal: Some(DecimalMark::Comma), ..plain() },
            vec![1234, 5],
        ),
        (
            "Zz,A\n11,4\n13,1\n17,9\n20,2\n21,3\n30,1",
            "--columns",
            Options { columns: vec!["a".into()], ..plain() },
            vec![4],
        ),
    ] {
        assert!(refusal(text).contains(flag), "{}", refusal(text));
        assert_eq!(
            read_with(text, &options).unwrap().named.instance.rows().next().unwrap(),
            first_job
        );
    }
}

#[test]
fn what_is_wrong_is_refused_with_its_place_and_cause() {
    for (text, cause) in [
        ("Job,Saw,Paint\n\na,1,2\nb,3,1O", r#"f, line 4, column "Paint": "1O" is not a number"#),
        ("Job,Saw,Paint\na,1,-2", "negative"),
        ("Job,Saw,Paint\na,1:00:00,2", "no unit"),
        ("3 4\n1 2 3 4\n5 6 7 8", "ends after 2"),
        ("2 3\n1 2 3\n4 5 6\n7 8 9 1 2 3", "more numbers"),
        ("2 2\n0 5 1 6\n1 7 0 8", "job shop"),
        ("job,machine,time\na,x,1\na,y,2\nb,y,3\nb,x,4", "job shop"),
        ("2 2\n3\n0 5 1 6\n0 7 1 8", "factories"),
        ("Job,Release date,A\na,soon,2", "is not a number"),
        ("Job,Qty,A\na,5,2", "quantities"),
        ("2000000000 20\n1 2 3", "past the limits"),
        ("", "no times"),
    ] {
        assert!(refusal(text).contains(cause), "{text}: {}", refusal(text));
    }
}

#[test]
fn files_that_would_unfold_too_far_are_refused() {
    assert!(refusal(format!("1,2{}", ",".repeat(16_000_000))).contains("16,000,000 cells"));
    assert!(refusal(zipped(&[("xl/sheet.xml", &vec![b' '; 65 << 20])])).contains("64 MiB"));
    let repeated = r#"<table:table-row table:number-rows-repeated="1000000"><table:table-cell
        table:number-columns-repeated="90" office:value-type="float" office:value="1"/></table:table-row>"#;
    assert!(refusal(ods(repeated)).contains("8,000,000 cells"));
}

proptest! {
    #![proptest_config(Config { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_table_reads_back(
        rows in (1..5usize).prop_flat_map(|width| prop::collection::vec(prop::collection::vec(0..500u64, width), 1..8)),
        delimiter in prop::sample::select(vec![",", ";", "\t", " ", ", "]),
    ) {
        let line = |name: String, cells: Vec<String>| [vec![name], cells].concat().join(delimiter) + "\r\n";
        let mut text = line("Job".into(), (1..=rows[0].len()).map(|machine| format!("M{machine}")).collect());
        for (job, row) in rows.iter().enumerate() {
            text += &line(format!("job-{job}"), row.iter().map(u64::to_string).collect());
        }
        prop_assert_eq!(read(text).instance, Instance::from_rows(&rows).unwrap());
    }

    #[test]
    fn damage_gives_an_error_or_a_whole_instance(
        form in prop::sample::select(FORMS.to_vec()),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..9usize, "[-0-9,;:\"\t\n .eM\\[\\]]{0,3}"), 1..5),
    ) {
        let mut bytes = form.as_bytes().to_vec();
        for (at, cut, paste) in edits {
            let at = at.index(bytes.len() + 1);
            bytes.splice(at..bytes.len().min(at + cut), paste.bytes());
        }
        if let Ok(Reading { named, .. }) = read_with(bytes, &Options::default()) {
            prop_assert!(named.job_names.is_none_or(|names| names.len() == named.instance.jobs()));
            prop_assert!(named.machine_names.is_none_or(|names| names.len() == named.instance.machines()));
        }
    }
}
