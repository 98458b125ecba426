//! Records as aligned text. Fields with nothing to say are left out.

use unicode_width::UnicodeWidthStr;

use super::record::{Field, Record, Shown};
use super::text::for_terminal;

/// A row per record.
pub fn rows(records: &[Record]) -> String {
    let records = Vec::from_iter(records.iter().map(Record::in_table_order));
    let Some(first) = records.first() else { return String::new() };
    let mut lines = vec![String::new(); records.len() + 1];
    for (at, field) in first.iter().enumerate().filter(|(_, field)| field.shown == Shown::Always) {
        let cells = || records.iter().map(|record| &record[at].cell);
        if cells().all(|cell| cell.text.is_empty()) {
            continue;
        }
        let is_number = cells().all(|cell| cell.value.is_number() || cell.value.is_null());
        let texts: Vec<_> = [for_terminal(&field.key)]
            .into_iter()
            .chain(cells().map(|cell| for_terminal(&cell.text)))
            .collect();
        let width = texts.iter().map(|text| text.width()).fold(0, usize::max);
        for (line, text) in lines.iter_mut().zip(texts) {
            let padding = " ".repeat(width - text.width());
            line.extend(if is_number { [&padding, &text, "  "] } else { [&text, &padding, "  "] });
        }
    }
    lines.iter().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

/// A line per field.
pub(super) fn details(record: &Record) -> String {
    let shown = |field: &&Field| field.shown != Shown::Never && !field.cell.text.is_empty();
    let width = record.0.iter().filter(shown).map(|field| field.key.len()).fold(0, usize::max);
    let line =
        |field: &Field| format!("{:width$}  {}\n", field.key, for_terminal(&field.cell.text));
    record.in_table_order().into_iter().filter(shown).map(line).collect()
}
