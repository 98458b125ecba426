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
    const TIME_COLUMNS: [u16; 2] = [4, 5];
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet().set_name("Schedule")?.set_freeze_panes(1, 0)?;
    sheet.write_row_with_format(0, 0, HEADINGS, &Format::new().set_bold())?;
    let duration = Format::new().set_num_format("[h]:mm:ss");
    let all = schedules
        .iter()
        .flat_map(|schedule| rows(schedule).map(|row| (schedule.named.unit.clock, row)));
    for (y, (clock, row)) in (1..).zip(all) {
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
    Ok(workbook.save_to_buffer()?)
}
