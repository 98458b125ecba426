//! A row per operation.

use rust_xlsxwriter::{Format, Workbook};
use serde_json::{Number, Value};

use super::{Rendered, Schedule};

const HEADINGS: [&str; 7] = ["instance", "position", "job", "machine", "start", "end", "critical"];

/// Text for a CSV cell: an apostrophe keeps a spreadsheet from running it as a formula.
pub fn spreadsheet_text(text: &str) -> String {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if is_formula { format!("'{text}") } else { text.to_owned() }
}

/// Jobs and machines are strings where they have names, and else numbers from 1.
fn rows<'a>(schedule: &'a Schedule<'_>) -> impl Iterator<Item = [Value; 7]> + 'a {
    let named = schedule.named;
    let label = |names: &Option<Vec<String>>, at: usize| {
        names.as_ref().map_or(Value::from(at + 1), |names| names[at].as_str().into())
    };
    let time = |time| Value::from(named.unit.number(time).parse::<Number>().ok());
    schedule.operations.iter().map(move |operation| {
        [
            named.name.as_str().into(),
            (operation.position + 1).into(),
            label(&named.job_names, operation.job.index()),
            label(&named.machine_names, operation.machine),
            time(operation.start),
            time(operation.end),
            operation.critical.into(),
        ]
    })
}

pub fn csv(schedules: &[Schedule<'_>]) -> Rendered {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(HEADINGS)?;
    for row in schedules.iter().flat_map(rows) {
        writer.write_record(
            row.map(|value| value.as_str().map_or_else(|| value.to_string(), spreadsheet_text)),
        )?;
    }
    Ok(writer.into_inner()?)
}

pub(super) fn json(schedules: &[Schedule<'_>]) -> Rendered {
    let object = |row: [Value; 7]| HEADINGS.into_iter().zip(row).collect::<Value>().to_string();
    Ok(format!(
        "[\n{}\n]\n",
        schedules.iter().flat_map(rows).map(object).collect::<Vec<_>>().join(",\n")
    )
    .into_bytes())
}

pub(super) fn xlsx(schedules: &[Schedule<'_>]) -> Rendered {
    /// A sheet ends at row 1,048,576, and the first holds the headings.
    const OPERATIONS_PER_SHEET: u32 = 1_048_575;
    in_sheets(schedules, OPERATIONS_PER_SHEET)
}

fn in_sheets(schedules: &[Schedule<'_>], per_sheet: u32) -> Rendered {
    const TIME_COLUMNS: [u16; 2] = [4, 5];
    let mut workbook = Workbook::new();
    let duration = Format::new().set_num_format("[h]:mm:ss");
    let mut all = schedules
        .iter()
        .flat_map(|schedule| rows(schedule).map(|row| (schedule.named.unit.clock, row)))
        .peekable();
    for number in 1.. {
        let name = if number == 1 { "Schedule".into() } else { format!("Schedule {number}") };
        let sheet = workbook.add_worksheet().set_name(name)?.set_freeze_panes(1, 0)?;
        sheet.write_row_with_format(0, 0, HEADINGS, &Format::new().set_bold())?;
        for (y, (clock, row)) in (1..=per_sheet).zip(&mut all) {
            for (x, value) in (0..).zip(row) {
                match (value.as_f64(), value) {
                    (Some(seconds), _) if clock && TIME_COLUMNS.contains(&x) => {
                        sheet.write_number_with_format(y, x, seconds / 86_400.0, &duration)?
                    }
                    (Some(number), _) => sheet.write_number(y, x, number)?,
                    (_, Value::String(text)) => sheet.write_string(y, x, text)?,
                    (_, flag) => sheet.write_boolean(y, x, flag == true)?,
                };
            }
        }
        sheet.autofit();
        if all.peek().is_none() {
            break;
        }
    }
    Ok(workbook.save_to_buffer()?)
}

#[cfg(test)]
mod tests {
    use calamine::{Reader, Xlsx};
    use flowshop::taillard;

    use super::*;

    #[test]
    fn operations_that_a_sheet_has_no_room_for_go_on_in_the_next() {
        let named = taillard::find("ta001").unwrap().load();
        let sequence: Vec<_> = named.instance.job_ids().collect();
        let bytes = in_sheets(&[Schedule::new(&named, &sequence).unwrap()], 40).unwrap();
        let sheets = Xlsx::new(std::io::Cursor::new(bytes)).unwrap().worksheets();
        let heights: Vec<_> =
            sheets.iter().map(|(name, cells)| (&**name, cells.height())).collect();
        assert_eq!(heights, [("Schedule", 41), ("Schedule 2", 41), ("Schedule 3", 21)]);
    }
}
