//! Lays a list or an object out as rows: a matrix, records, or names with their times.

use std::collections::HashMap;

use serde_json::{Map, Value};

use super::{Grid, Page};
use crate::read::roles::words::{Meaning, Words};
use crate::read::values::{Measure, measure_of_heading};
use crate::read::{Axis, Fault, Result};

/// Ends a row, so that one of nulls is not dropped as empty.
const END: &str = ";";
const MAX_CELLS: usize = 2_500_000;

/// Whether an object gives names their rows, as `{"J1": [5, 9], "J2": [9, 3]}` does.
pub(super) fn is_mapping(object: &Map<String, Value>) -> bool {
    let is_flat = |row: &Value| match row {
        Value::Array(items) => items.iter().all(|item| !item.is_array() && !item.is_object()),
        Value::Object(fields) => {
            fields.values().all(|field| !field.is_array() && !field.is_object())
        }
        _ => false,
    };
    let size = |row: &Value| row.as_array().map(Vec::len).or(row.as_object().map(Map::len));
    let is_job = |row: &Value| {
        row.as_object().is_some_and(|job| {
            job.values()
                .all(|field| !field[0].is_array() && !field[0].is_object() && !field.is_object())
        })
    };
    let rows = || object.values();
    object.len() > 1
        && (rows().all(is_flat) && rows().all(|row| size(row) == rows().next().and_then(size))
            || rows().all(is_job))
        && !object.keys().take(50).any(|key| Words::of(key).is_just(Meaning::Time))
}

/// Errors give a row's number as its line.
pub(super) fn page(table: &Value) -> Result<Page> {
    let is_machine = |record: &Map<String, Value>| {
        record
            .iter()
            .any(|(key, name)| name.is_string() && Words::of(key).is_just(Meaning::Machine))
            && record.values().any(|times| times[0].is_number())
    };
    match table {
        _ if table[0].as_object().is_some_and(is_machine) => of_machines(table),
        Value::Array(rows) if rows.first().is_some_and(Value::is_object) => {
            records(rows.iter().map(|row| (None, row)))
        }
        Value::Array(rows)
            if rows.first().is_some_and(|row| row[0].is_array() || row[0].is_object()) =>
        {
            records(rows.iter().map(|row| (None, row)))
        }
        Value::Array(rows) if rows.first().is_some_and(Value::is_array) => matrix(rows),
        Value::Array(_) => matrix(std::slice::from_ref(table)),
        Value::Object(rows) if rows.values().all(Value::is_array) => Ok(named_lists(rows)),
        Value::Object(rows) => records(rows.iter().map(|(name, row)| (Some(name), row))),
        _ => Err(Fault::new("it holds no matrix of times")),
    }
}

/// Records of machines, each with a name and a list of its times.
pub(super) fn of_machines(records: &Value) -> Result<Page> {
    let mut grid = Grid::default();
    for (line, record) in (1..).zip(records.as_array().into_iter().flatten()) {
        let values = || record.as_object().into_iter().flat_map(Map::values);
        let (name, lists) =
            (values().find(|value| value.is_string()), values().filter_map(Value::as_array));
        let ([times], true) = (&lists.collect::<Vec<_>>()[..], values().count() <= 2) else {
            return Err(Fault::new(format!(
                "machine {line} must have a name and a list of times, and no more"
            )));
        };
        grid.push_row(
            line,
            [name.map_or(format!("M{line}"), text)].into_iter().chain(times.iter().map(text)),
        );
    }
    Ok(Page { stated_rows: Some(Axis::Machines), ..Page::of(grid) })
}

fn matrix(rows: &[Value]) -> Result<Page> {
    let width = rows[0].as_array().map_or(0, Vec::len);
    // Rows such as `["Desk", 5, 9]` are a table's.
    let is_matrix = !rows
        .iter()
        .all(|row| row[0].as_str().is_some_and(|name| name.starts_with(char::is_alphabetic)));
    let mut grid = Grid::default();
    for (line, row) in (1..).zip(rows) {
        let row = row.as_array().filter(|row| row.len() == width).ok_or_else(|| {
            Fault::new(format!(
                "row {line} of the matrix does not have {width} times, as the first has"
            ))
        })?;
        grid.push_row(line, row.iter().map(text).chain(is_matrix.then(|| END.into())));
    }
    Ok(Page { is_matrix, ..Page::of(grid) })
}

/// A list of texts under `jobs` or `machines` heads the others.
fn named_lists(lists: &Map<String, Value>) -> Page {
    let (mut grid, mut lists) = (Grid::default(), lists.iter().collect::<Vec<_>>());
    let heads = |key: &str| match Words::of(key) {
        words if words.is_just(Meaning::Job) => Some(Axis::Machines),
        words if words.is_just(Meaning::Machine) => Some(Axis::Jobs),
        _ => None,
    };
    lists.sort_by_key(|(key, _)| heads(key).is_none());
    for (line, (key, list)) in (1..).zip(&lists) {
        grid.push_row(
            line,
            [(*key).clone()].into_iter().chain(list.as_array().into_iter().flatten().map(text)),
        );
    }
    Page { stated_rows: heads(lists[0].0), ..Page::of(grid) }
}

/// A table under the records' keys. A record with a list of operations gives a row for each.
fn records<'a>(records: impl Iterator<Item = (Option<&'a String>, &'a Value)>) -> Result<Page> {
    let (mut grid, mut headings, mut cells) = (Grid::default(), None, 0);
    for (line, (name, record)) in (1..).zip(records) {
        let is_list = |value: &&Value| value[0].is_object() || value[0].is_array();
        let operations =
            record.as_object().into_iter().flat_map(Map::values).chain([record]).find(is_list);
        let mut own = Vec::from_iter(name.map(|name| (String::new(), name.clone())));
        for (key, value) in
            record.as_object().into_iter().flatten().filter(|(_, value)| !is_list(value))
        {
            flatten(key, value, &mut own);
        }
        if operations.is_some()
            && !own.iter().any(|(key, _)| Words::of(key).meaning() == Some(Meaning::Job))
        {
            own.insert(0, ("job".into(), line.to_string()));
        }
        let rows = operations.and_then(Value::as_array).map_or(&[Value::Null][..], Vec::as_slice);
        for (step, operation) in (1..).zip(rows) {
            let row: Vec<_> =
                own.iter().cloned().chain(fields_of_operation(operation, step)).collect();
            let headings: &Vec<String> = headings.get_or_insert_with(|| {
                grid.push_row(0, row.iter().map(|(key, _)| key));
                row.iter().map(|(key, _)| key.clone()).collect()
            });
            cells += row.len();
            let in_order = in_order(headings, row).filter(|_| cells <= MAX_CELLS);
            grid.push_row(
                line,
                in_order.ok_or_else(|| {
                    Fault::new(format!("record {line} does not have the fields of the first"))
                })?,
            );
        }
    }
    Ok(Page::of(grid))
}

/// A list of times becomes a column for each machine, and an object a column for each key.
fn flatten(key: &str, value: &Value, fields: &mut Vec<(String, String)>) {
    let holds_times = || Words::of(key).meaning().is_none_or(|meaning| meaning >= Meaning::Step);
    match value {
        Value::Array(items)
            if Words::of(key).is_just(Meaning::Machine) && items.iter().all(Value::is_string)
                || Words::of(key).says(Meaning::Route) =>
        {
            fields.push((
                "route".into(),
                items.iter().map(|item| format!(">{}", text(item))).collect(),
            ));
        }
        Value::Array(items) => {
            let unit = measure_of_heading(key).and_then(Measure::time_unit);
            let (stem, unit) = (
                if holds_times() { "M" } else { key },
                unit.map(|unit| format!(" ({unit})")).unwrap_or_default(),
            );
            fields.extend(
                (1..)
                    .zip(items)
                    .map(|(number, item)| (format!("{stem}{number}{unit}"), text(item))),
            );
        }
        Value::Object(inner) => {
            let prefix = if holds_times() { String::new() } else { format!("{key} ") };
            fields.extend(inner.iter().map(|(name, item)| (format!("{prefix}{name}"), text(item))));
        }
        _ => fields.push((key.into(), text(value))),
    }
}

/// Of `{"machine": "Saw", "time": 5}` or `[0, 5]`. One that names no machine is known by its place.
fn fields_of_operation(operation: &Value, step: usize) -> Vec<(String, String)> {
    match operation {
        Value::Object(fields) => {
            let has_machine =
                fields.keys().any(|key| Words::of(key).meaning() == Some(Meaning::Machine));
            let name = fields
                .iter()
                .find(|(_, value)| value.is_string())
                .map_or(step.to_string(), |(_, name)| text(name));
            let own =
                fields.iter().map(|(key, value)| match Words::of(key).is_just(Meaning::Job) {
                    true => (format!("step {key}"), text(value)),
                    false => (key.clone(), text(value)),
                });
            (!has_machine).then(|| ("machine".into(), name)).into_iter().chain(own).collect()
        }
        Value::Array(pair) if pair.len() == 2 => {
            vec![("machine".into(), text(&pair[0])), ("time".into(), text(&pair[1]))]
        }
        Value::Null => Vec::new(),
        _ => vec![("machine".into(), step.to_string()), ("time".into(), text(operation))],
    }
}

/// A row's values under the first one's keys, in whatever order it has them.
fn in_order(headings: &[String], row: Vec<(String, String)>) -> Option<Vec<String>> {
    if row.iter().map(|(key, _)| key).eq(headings) {
        return Some(row.into_iter().map(|(_, value)| value).collect());
    }
    let mut by_key: HashMap<_, _> = row.into_iter().collect();
    let values = headings.iter().map(|key| by_key.remove(key)).collect();
    if by_key.is_empty() { values } else { None }
}

pub(super) fn text(value: &Value) -> String {
    match value {
        Value::String(text) => text.replace('\0', ""),
        Value::Null => String::new(),
        other => other.to_string(),
    }
}
