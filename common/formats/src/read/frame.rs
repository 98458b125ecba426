//! Finds the table in a grid, among titles, remarks and other tables.

use std::ops::Range;

use super::grid::{Grid, Row};
use super::number::looks_numeric;
use super::words::{Meaning, meaning};
use super::{Fault, Result};

pub(super) struct Frame<'a> {
    pub(super) header: Option<Row<'a>>,
    pub(super) rows: Vec<Row<'a>>,
    /// The table's columns.
    pub(super) span: Range<usize>,
}

impl<'a> Frame<'a> {
    /// What is left out goes into the notes.
    pub(super) fn find(grid: &'a Grid, notes: &mut Vec<String>) -> Result<Self> {
        let (header, start) = find_start(grid, notes)?;
        let mut rows = until_the_end(grid, start, notes);
        let header = if grid.is_spaced { line_up(header, &rows, notes)? } else { header };
        let span = span(header, &rows, notes);
        rows.retain(|row| {
            (span.start..span.end.min(row.len)).any(|column| !row.cell(column).text.is_empty())
        });
        Ok(Self { header, rows, span })
    }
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
fn span(header: Option<Row<'_>>, rows: &[Row<'_>], notes: &mut Vec<String>) -> Range<usize> {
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
