//! Finds the table in a grid: its headings, its rows, and which way round it lies.

use super::columns;
use super::grid::{Cell, Grid, Row};
use super::matrix::check_size;
use super::number::looks_numeric;
use super::words::{Meaning, meaning, names_a_job, names_a_machine};
use super::{Axis, Fault, Found, Options, Result, operations};

/// Rows and columns that may go with the times: names, totals, due dates.
const SPARE: usize = 50;
const MAX_ROWS: usize = 1_000_000 + SPARE;
const MAX_COLUMNS: usize = 10_000 + SPARE;

/// A table's cells, column by column.
#[derive(Default)]
pub(super) struct Table<'a> {
    pub(super) headings: Option<Vec<&'a str>>,
    pub(super) columns: Vec<Vec<Cell<'a>>>,
    pub(super) notes: Vec<String>,
}

pub(super) fn read(grid: &Grid, options: &Options) -> Result<Found> {
    if grid.len() > MAX_ROWS || grid.rows_from(0).any(|row| row.len > MAX_COLUMNS) {
        return Err(Fault::new(
            "the table is past the limits: 10,000 jobs, 1,000 machines and 1,000,000 times",
        ));
    }
    let mut notes = Vec::new();
    let (header, start) = find_start(grid, &mut notes)?;
    let mut rows = until_the_end(grid, start, &mut notes);
    let header = if grid.is_spaced { line_up(header, &rows, &mut notes)? } else { header };
    let span = span(header, &rows, &mut notes);
    rows.retain(|row| {
        (span.start..span.end.min(row.len)).any(|column| !row.cell(column).text.is_empty())
    });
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

/// The headings, if any, and the first row of times. Whatever is above them is a title.
fn find_start<'a>(grid: &'a Grid, notes: &mut Vec<String>) -> Result<(Option<Row<'a>>, usize)> {
    let mut widths: Vec<_> =
        grid.rows_from(0).filter(|row| row.numbers() > 0).take(100).map(Row::filled).collect();
    widths.sort_unstable();
    let width =
        *widths.get(widths.len() / 2).ok_or_else(|| Fault::new("there are no times in it"))?;
    let is_wide = |row: Row<'_>| 2 * row.filled() > width;
    let (mut header, mut start) = (None, 0);
    for row in grid.rows_from(0) {
        if header.is_some() && row.numbers() == 0 && gives_units(row) {
            notes.push(format!("line {} taken for units", row.line));
        } else if numbers_its_columns(row, grid.row(start + 1)) && header.is_none()
            || row.numbers() == 0 && is_wide(row)
        {
            header = Some(row);
        } else if row.numbers() > 0
            && (header.is_some() || is_wide(row) || row.numbers() == row.filled())
        {
            break;
        } else if row.numbers() > 0 {
            notes.push(format!("line {} taken for a title", row.line));
        }
        start += 1;
    }
    Ok((header, start))
}

/// Where spaces part the cells, every row must have as many. Headings that do not are left out.
fn line_up<'a>(
    header: Option<Row<'a>>,
    rows: &[Row<'_>],
    notes: &mut Vec<String>,
) -> Result<Option<Row<'a>>> {
    let Some(first) = rows.first() else { return Ok(header) };
    if let Some(row) = rows.iter().find(|row| row.len != first.len) {
        return Err(row.unlike(*first));
    }
    let is_no_machine = |word| {
        matches!(meaning(word), Some(Meaning::Unused | Meaning::Total | Meaning::Foreign(_)))
    };
    match header {
        Some(header) if header.len == first.len => Ok(Some(header)),
        Some(header) if header.texts().any(is_no_machine) => Err(first.unlike(header)),
        Some(header) => {
            notes.push(format!("line {} is not used", header.line));
            Ok(None)
        }
        None => Ok(None),
    }
}

/// A row such as `,min,min,min` under the headings.
fn gives_units(row: Row<'_>) -> bool {
    row.len >= 3 && row.texts().skip(2).all(|text| text == row.cell(1).text)
}

/// Headings such as `Job,1,2,3`, `,1,2,3` or `0,1,2`.
fn numbers_its_columns(row: Row<'_>, next: Option<Row<'_>>) -> bool {
    let corner = row.cell(0).text;
    let counts_from = |skip: usize, first: usize| {
        row.texts().skip(skip).zip(first..).all(|(text, number)| text.parse() == Ok(number))
    };
    if looks_numeric(corner) {
        return row.len >= 3 && counts_from(0, 0);
    }
    let is_corner =
        meaning(corner).is_some() || next.is_some_and(|next| looks_numeric(next.cell(0).text));
    is_corner && row.len >= 3 && (counts_from(1, 0) || counts_from(1, 1))
}

/// The rows up to a remark at the foot, or to the headings of another table after a gap.
fn until_the_end<'a>(grid: &'a Grid, start: usize, notes: &mut Vec<String>) -> Vec<Row<'a>> {
    let mut rows: Vec<_> = grid.rows_from(start).collect();
    let starts_another = |pair: &[Row<'_>]| {
        pair[1].line > pair[0].line + 1 && pair[1].numbers() == 0 && pair[1].filled() > 1
    };
    if let Some(last) = rows.windows(2).position(starts_another) {
        notes.push(format!("the second table, from line {}, is not used", rows[last + 1].line));
        rows.truncate(last + 1);
    }
    let remarks =
        rows.iter().rev().take_while(|row| row.numbers() == 0 && row.filled() == 1).count();
    if let Some(first) = rows.drain(rows.len() - remarks..).next() {
        notes.push(format!("the text from line {} on is not used", first.line));
    }
    rows
}

/// The columns from the first that is used up to an empty one, unless that only sets the names apart.
fn span(
    header: Option<Row<'_>>,
    rows: &[Row<'_>],
    notes: &mut Vec<String>,
) -> std::ops::Range<usize> {
    let (mut used, mut first_number) = (Vec::new(), usize::MAX);
    for row in header.iter().chain(rows) {
        used.resize(used.len().max(row.len), false);
        for (column, text) in row.texts().enumerate() {
            used[column] |= !text.is_empty();
            if column < first_number && looks_numeric(text) {
                first_number = column;
            }
        }
    }
    let start = used.iter().position(|&used| used).unwrap_or(0);
    let end = (first_number.saturating_add(2)..used.len())
        .find(|&column| !used[column] && header.is_some())
        .unwrap_or(used.len());
    if end < used.len() {
        notes.push(format!("the second table, right of the empty column {}, is not used", end + 1));
    }
    start..end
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
