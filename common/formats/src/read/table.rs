//! Reads a table, whichever way round it lies.

use super::columns::{self, Table};
use super::frame::Frame;
use super::grid::{Grid, Row};
use super::matrix::check_size;
use super::number::looks_numeric;
use super::words::{Meaning, meaning, names_a_job, names_a_machine};
use super::{Axis, Fault, Found, Options, Result, operations};

/// Rows and columns that may go with the times: names, totals, due dates.
const SPARE: usize = 50;
const MAX_ROWS: usize = 1_000_000 + SPARE;
const MAX_COLUMNS: usize = 10_000 + SPARE;

pub(super) fn read(grid: &Grid, options: &Options) -> Result<Found> {
    if grid.len() > MAX_ROWS || grid.rows_from(0).any(|row| row.len > MAX_COLUMNS) {
        return Err(Fault::new(
            "the table is past the limits: 10,000 jobs, 1,000 machines and 1,000,000 times",
        ));
    }
    let mut notes = Vec::new();
    let Frame { header, rows, span } = Frame::find(grid, &mut notes)?;
    let file_headings: Vec<_> = header.iter().flat_map(|header| header.texts()).collect();
    if let Some(found) = header
        .and_then(|header| operations::read(header, &rows, grid.usual_mark, options).transpose())
    {
        return found;
    }

    let spare_less = |count: usize| count.saturating_sub(SPARE).max(1);
    check_size(spare_less(rows.len()), spare_less(span.len())).map_err(|_| {
        Fault::new(format!("{} rows of {} cells are past the limits: 10,000 jobs, 1,000 machines and 1,000,000 times", rows.len(), span.len()))
    })?;
    let has_labels = rows.iter().any(|row| {
        !row.cell(span.start).text.is_empty() && !looks_numeric(row.cell(span.start).text)
    });
    let axis = options.rows.or_else(|| stated_axis(header, &rows, span.start));
    let table = if axis == Some(Axis::Machines) && (header.is_some() || has_labels) {
        // Turned, so that there is one way to read a table.
        let skip = usize::from(
            has_labels
                || header.is_some_and(|header| meaning(header.cell(span.start).text).is_some()),
        );

        let lines = || header.iter().chain(&rows);
        let labels = rows.iter().map(|row| row.cell(span.start).text.trim_end_matches(':'));
        notes.push("machines as rows".into());
        Table {
            headings: (skip == 1)
                .then(|| header.map(|_| "job").into_iter().chain(labels).collect()),
            columns: lines()
                .map(|row| span.clone().skip(skip).map(|at| row.cell(at)).collect())
                .collect(),
            notes,
        }
    } else {
        Table {
            headings: header.map(|header| span.clone().map(|at| header.cell(at).text).collect()),
            columns: span.clone().map(|at| rows.iter().map(|row| row.cell(at)).collect()).collect(),
            notes,
        }
    };

    let is_bare = header.is_none() && !has_labels;
    let mut matrix = columns::select(table, options)?;
    (matrix.headings, matrix.usual_mark) = (file_headings, grid.usual_mark);
    if is_bare {
        let likelier =
            if matrix.notes.is_empty() { matrix.longer_side() } else { Some(Axis::Jobs) };
        return matrix.read_either_way(likelier, options);
    }
    if header.is_none() && axis.is_none() {
        return matrix.read_either_way(Some(Axis::Jobs), options);
    }
    let mut found = matrix.read(Axis::Jobs, options)?;
    if axis == Some(Axis::Machines) {
        found.notes.remove(0);
    }
    Ok(found)
}

fn stated_axis(header: Option<Row<'_>>, rows: &[Row<'_>], first: usize) -> Option<Axis> {
    let corner = header.and_then(|header| meaning(header.cell(first).text));
    let second_heading = header.map_or("", |header| header.cell(first + 1).text);
    let first_label = rows.first()?.cell(first).text;
    let says_jobs = names_a_machine(second_heading)
        || corner == Some(Meaning::Job)
            && header.is_some_and(|header| !header.cell(first).text.is_empty())
            && !names_a_job(second_heading);
    let says_machines = corner == Some(Meaning::Machine)
        || names_a_job(second_heading) && meaning(second_heading).is_none()
        || names_a_machine(first_label);
    (says_machines && !says_jobs).then_some(Axis::Machines)
}
