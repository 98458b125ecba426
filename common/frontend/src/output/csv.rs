use serde_json::Value;

use super::record::Record;
use super::text;

/// A header and a row per record, with the values that JSON has.
pub fn to_csv(records: &[Record]) -> anyhow::Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    if let Some(first) = records.first() {
        writer.write_record(
            first.0.iter().map(|field| formats::spreadsheet_text(&text::for_terminal(&field.key))),
        )?;
    }
    for record in records {
        writer.write_record(record.0.iter().map(|field| match &field.cell.value {
            Value::Number(number) => number.to_string(),
            other => formats::spreadsheet_text(&text::for_terminal(&text::plain(other))),
        }))?;
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}
