//! What a workbook holds besides what it shows.

use std::io::Write;

use formats::{Options, read_bytes};
use rust_xlsxwriter::{Chart, ChartType, Formula, Workbook, Worksheet};

/// Three jobs on the machines Saw, Drill and Paint.
fn table() -> Worksheet {
    let mut sheet = Worksheet::new();
    sheet
        .set_name("Times & more")
        .unwrap()
        .write_row(0, 0, ["Job", "Saw", "Drill", "Paint"])
        .unwrap();
    sheet.write_column(1, 0, ["A", "B", "C"]).unwrap();
    sheet.write_row_matrix(1, 1, [[5, 9, 8], [9, 3, 10], [9, 4, 6]]).unwrap();
    sheet
}

fn read(bytes: &[u8], pick: Option<&str>) -> String {
    match read_bytes(bytes, "w", pick, &Options::default()) {
        Ok(readings) => {
            format!(
                "{:?} {}",
                readings[0].named.instance.rows().collect::<Vec<_>>(),
                readings[0].summary
            )
        }
        Err(error) => error.to_string(),
    }
}

fn read_sheet(sheet: Worksheet) -> String {
    let mut workbook = Workbook::new();
    workbook.push_worksheet(sheet);
    read(&workbook.save_to_buffer().unwrap(), None)
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "{text}");
}

#[test]
fn chart_sheets_and_hidden_sheets_are_passed_over() {
    let (mut workbook, mut chart) = (Workbook::new(), Chart::new(ChartType::Bar));
    chart.add_series().set_values(("Times & more", 1, 1, 3, 1));
    workbook.add_chartsheet().insert_chart(0, 0, &chart).unwrap();
    workbook.add_worksheet().set_name("Old").unwrap().set_hidden(true).write(0, 0, 7).unwrap();
    workbook.push_worksheet(table());
    let bytes = workbook.save_to_buffer().unwrap();
    assert_has(&read(&bytes, None), &["[[5, 9, 8], [9, 3, 10], [9, 4, 6]]"]);
    assert_has(&read(&bytes, Some("Old")), &["[[7]]"]);
}

#[test]
fn hidden_rows_and_columns_are_left_out_and_named() {
    let mut sheet = table();
    sheet.set_row_hidden(2).unwrap().set_column_hidden(2).unwrap();
    assert_has(
        &read_sheet(sheet),
        &["[[5, 8], [9, 6]]", "rows are left out: 3", "columns are left out: C"],
    );
}

#[test]
fn a_formula_counts_only_once_it_was_calculated() {
    let with = |formula: Formula, y| {
        let mut sheet = table();
        sheet.write(y, 1, formula).unwrap();
        read_sheet(sheet)
    };
    assert_has(
        &with(Formula::new("=C2*2"), 1),
        &[r#"line 2, column "Saw": its formula was never calculated"#],
    );
    assert_has(&with(Formula::new("=C2*2").set_result("18"), 1), &["[[18, 9, 8]"]);
    assert_has(&with(Formula::new("=SUM(B2:B4)"), 4), &["3 jobs", "line 5 (totals)"]);
}

#[test]
fn an_ods_workbook_is_read_alike() {
    let ods = |last_cell: &str| {
        let cell = |time| {
            format!(r#"<table:table-cell office:value-type="float" office:value="{time}"/>"#)
        };
        let row = |attribute, cells: String| {
            format!("<table:table-row {attribute}>{cells}</table:table-row>")
        };
        let rows = [
            row("", [5, 9, 8].map(cell).concat()),
            row(
                r#"table:visibility="filter" table:number-rows-repeated="2""#,
                [1, 1, 1].map(cell).concat(),
            ),
            row("", [9, 3, 7].map(cell).concat()),
            row("", [4, 6].map(cell).concat() + last_cell),
        ];
        let content = format!(
            r#"<office:document-content><office:body><office:spreadsheet><table:table table:name="S">
               <table:table-column table:visibility="collapse"/><table:table-column table:number-columns-repeated="2"/>
               {}</table:table></office:spreadsheet></office:body></office:document-content>"#,
            rows.concat()
        );
        let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        let kind = "application/vnd.oasis.opendocument.spreadsheet";
        for (name, text) in [
            ("mimetype", kind),
            ("META-INF/manifest.xml", "<manifest/>"),
            ("content.xml", &content),
        ] {
            archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
            archive.write_all(text.as_bytes()).unwrap();
        }
        read(&archive.finish().unwrap().into_inner(), None)
    };
    let calculated = r#"<table:table-cell table:formula="of:=[.B5]/3" office:value-type="float" office:value="2"/>"#;
    assert_has(
        &ods(calculated),
        &["[[9, 8], [3, 7], [6, 2]]", "rows are left out: 2, 3", "columns are left out: A"],
    );
    assert_has(
        &ods(r#"<table:table-cell table:formula="of:=[.B5]/3"/>"#),
        &["line 5, column 3: its formula was never calculated"],
    );
}
