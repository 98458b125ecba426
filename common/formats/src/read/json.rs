//! JSON: a matrix, an object that holds one, a list of such objects, or a list of records.

use serde_json::{Map, Value};

use super::grid::Grid;
use super::matrix::{Matrix, check_size};
use super::words::{Meaning, meaning};
use super::{Axis, Fault, Found, MAX_INSTANCES, Options, Result, table};

/// Parsed, a value takes up to 300 bytes.
const MAX_VALUES: usize = 2_500_000;

pub(super) fn is_json(text: &str) -> bool {
    let text = text.trim_start();
    // numpy prints brackets too, but no commas.
    text.starts_with('{') || text.starts_with('[') && text.contains(',')
}

pub(super) fn read(text: &str, options: &Options) -> Result<Vec<Found>> {
    if text.bytes().filter(|byte| b",:[{".contains(byte)).count() > MAX_VALUES {
        return Err(Fault::new("it is past the limit of 2,500,000 JSON values"));
    }
    let value: Value = serde_json::from_str(text)
        .map_err(|error| Fault::new(format!("it is not valid JSON: {error}")))?;
    let holds_instance =
        |item: &Value| item.as_object().is_some_and(|object| object.values().any(is_table));
    match value.get("instances").unwrap_or(&value) {
        Value::Array(items)
            if items.len() <= MAX_INSTANCES
                && !items.is_empty()
                && items.iter().all(holds_instance) =>
        {
            items.iter().map(|item| instance(item, options)).collect()
        }
        _ => Ok(vec![instance(&value, options)?]),
    }
}

fn is_table(value: &Value) -> bool {
    value.get(0).is_some_and(|first| first.is_array() || first.is_object())
}

fn instance(value: &Value, options: &Options) -> Result<Found> {
    let no_fields = Map::new();
    let fields = value.as_object().unwrap_or(&no_fields);
    if let Some(Meaning::Foreign(what)) = fields
        .keys()
        .filter_map(|key| meaning(key))
        .find(|meaning| matches!(meaning, Meaning::Foreign(_)))
    {
        return Err(Fault::another_problem(format!("it has {what}")));
    }
    let tables: Vec<_> = fields
        .values()
        .chain([value])
        .filter(|value| is_table(value))
        .filter_map(Value::as_array)
        .collect();
    let field = |word: &'static str| {
        fields
            .iter()
            .filter(move |(key, _)| key.to_lowercase().contains(word))
            .map(|(_, value)| value)
    };
    let names = |word| {
        field(word)
            .filter(|value| !is_table(value))
            .find_map(Value::as_array)
            .map(|names| names.iter().map(text).collect::<Vec<_>>())
    };
    let count = |word| {
        field(word)
            .find_map(Value::as_u64)
            .map(|count| count as usize)
            .or(names(word).map(|names| names.len()))
    };
    let mut found = match tables[..] {
        [] => return Err(Fault::new("the JSON holds no matrix of times")),
        [rows] if rows[0].is_array() => matrix(rows, (count("job"), count("machine")), options)?,
        [records] => table::read(&records_grid(records)?, options)?,
        _ => {
            return Err(Fault::new(
                "the JSON holds several matrices, such as job-shop routes, and a flow shop has one",
            ));
        }
    };
    let named = &mut found.named;
    named.job_names = names("job")
        .filter(|names| names.len() == named.instance.jobs())
        .or(named.job_names.take());
    named.machine_names = names("machine")
        .filter(|names| names.len() == named.instance.machines())
        .or(named.machine_names.take());
    named.name = value.get("name").map(text).unwrap_or_default();
    found.notes.push("JSON".into());
    Ok(found)
}

/// Errors give a row's number in the matrix as its line.
fn matrix(
    rows: &[Value],
    stated: (Option<usize>, Option<usize>),
    options: &Options,
) -> Result<Found> {
    let (height, width) = (rows.len(), rows[0].as_array().map_or(0, Vec::len));
    check_size(height, width)?;
    let mut grid = Grid::default();
    for (line, row) in (1..).zip(rows) {
        let row = row.as_array().filter(|row| row.len() == width);
        let row = row.ok_or_else(|| {
            Fault::new(format!(
                "row {line} of the matrix does not have {width} times, as the first has"
            ))
        })?;
        // The mark at the end keeps a row of nulls from being dropped as empty.
        grid.push_row(line, row.iter().map(text).chain([";".into()]));
    }
    let cells =
        grid.rows_from(0).flat_map(|row| (0..width).map(move |column| row.cell(column))).collect();
    let matrix = Matrix { width, cells, ..Matrix::default() };
    let fits = |jobs, machines| {
        stated.0.is_none_or(|stated| stated == jobs)
            && stated.1.is_none_or(|stated| stated == machines)
    };
    let likelier = match (fits(height, width), fits(width, height)) {
        (true, true) => (height != width).then_some(Axis::Jobs),
        (true, false) => Some(Axis::Jobs),
        (false, true) => Some(Axis::Machines),
        (false, false) => {
            return Err(Fault::new(format!(
                "the matrix is {height} by {width}, which is not the stated size"
            )));
        }
    };
    matrix.read_either_way(likelier, options)
}

/// Records as a table under their keys. A list of times becomes a column per machine.
fn records_grid(records: &[Value]) -> Result<Grid> {
    let first = records[0].as_object().into_iter().flatten();
    let columns: Vec<(&String, Option<usize>)> = first
        .flat_map(|(key, value)| match value.as_array() {
            Some(times) => (0..times.len()).map(|at| (key, Some(at))).collect(),
            None => vec![(key, None)],
        })
        .collect();
    let mut grid = Grid::default();
    grid.push_row(
        0,
        columns.iter().map(|(key, at)| at.map_or((*key).clone(), |at| format!("M{}", at + 1))),
    );
    for (line, record) in (1..).zip(records) {
        let size = |value: &Value| value.as_array().map_or(1, Vec::len);
        if record
            .as_object()
            .is_none_or(|fields| fields.values().map(size).sum::<usize>() != columns.len())
        {
            return Err(Fault::new(format!("record {line} does not have the fields of the first")));
        }
        grid.push_row(
            line,
            columns.iter().map(|&(key, at)| text(at.map_or(&record[key], |at| &record[key][at]))),
        );
    }
    Ok(grid)
}

fn text(value: &Value) -> String {
    match value {
        Value::String(text) => text.replace('\0', ""),
        Value::Null => String::new(),
        other => other.to_string(),
    }
}
