//! Finds the table in a grid, among titles, remarks and other tables.

use std::ops::Range;

use super::headings;
use crate::read::cells::{Grid, Row};
use crate::read::roles::words::Meaning;
use crate::read::roles::{Heading, Part, Role, extras};
use crate::read::values::looks_numeric;
use crate::read::{Fault, Result};

/// Rows and columns that may go with the times: names, totals, due dates.
pub(super) const SPARE: usize = 50;
const MAX_ROWS: usize = 1_000_000 + SPARE;
const MAX_TEXT_ROWS: usize = 20_000;
const MAX_COLUMNS: usize = 10_000 + SPARE;

pub(super) struct Frame<'a> {
    /// One for each of the grid's columns, up to the table's last.
    pub(super) headings: Option<Vec<Heading>>,
    pub(super) rows: Vec<Row<'a>>,
    /// The table's columns.
    pub(super) span: Range<usize>,
    /// The rows above and below it.
    pub(super) outside: Vec<Row<'a>>,
    /// What they and the columns beside it hold.
    pub(super) extras: Vec<Part<'a>>,
    /// A lone number above the table, which is the number of its rows.
    pub(super) has_count: bool,
}

impl<'a> Frame<'a> {
    /// Gives nothing if no row has a number.
    pub(super) fn find(grid: &'a Grid) -> Result<Option<Self>> {
        if grid.len() > MAX_ROWS || grid.rows_from(0).any(|row| row.len > MAX_COLUMNS) {
            return Err(Fault::new(
                "the table is past the limits: 10,000 jobs, 1,000 machines and 1,000,000 times",
            ));
        }
        let all: Vec<_> = grid
            .rows_from(0)
            .map(|row| Counted { row, numbers: row.numbers(), filled: row.filled() })
            .collect();
        if all.iter().filter(|counted| counted.numbers == 0).count() > MAX_TEXT_ROWS {
            return Err(Fault::new("it is past the limit of 20,000 lines of text round a table"));
        }
        let Some(mut body) = main_block(&all, grid.is_spaced) else { return Ok(None) };
        let has_count = trim(&all, &mut body);
        let all: Vec<_> = all.into_iter().map(|counted| counted.row).collect();
        let (headings, heading_rows) = headings::above(&all, &mut body, grid.is_spaced)?;
        let is_repeat =
            |row: &Row<'_>| heading_rows.clone().any(|at| row.texts().eq(all[at].texts()));
        let mut rows: Vec<_> =
            all[body.clone()].iter().copied().filter(|row| !is_repeat(row)).collect();
        if let Some(row) = rows.iter().find(|row| grid.is_spaced && row.len != rows[0].len) {
            return Err(row.unlike(rows[0]));
        }
        let above = &all[..heading_rows.start - usize::from(has_count && heading_rows.is_empty())];
        let outside = [above, &all[body.end..]].concat();
        let mut extras = extras::of_rows(grid, &outside);
        let (span, has_more) = span(headings.as_deref(), &rows);
        if has_more {
            let title = format!("what is right of the empty column {}", span.end + 1);
            extras.push(Part::new(title, Role::Unused("a second table"), Vec::new()));
        }
        rows.retain(|row| {
            (span.start..span.end.min(row.len)).any(|at| !row.cell(at).text.is_empty())
        });
        let headings = headings.map(|mut headings| {
            headings.resize_with(span.end, Heading::default);
            headings
        });
        Ok(Some(Self { headings, rows, span, outside, extras, has_count }))
    }

    pub(super) fn names(&self) -> Vec<String> {
        self.headings.iter().flatten().map(|heading| heading.name.clone()).collect()
    }

    /// The table's columns, each a machine for now.
    pub(super) fn columns(&self) -> Vec<Part<'a>> {
        let column = |at: usize| {
            let heading =
                self.headings.as_ref().map(|headings| headings[at].clone()).unwrap_or_default();
            let title = if heading.name.is_empty() {
                format!("column {}", at + 1)
            } else {
                format!("column {:?}", heading.name)
            };
            Part {
                heading,
                ..Part::new(
                    title,
                    Role::Machine,
                    self.rows.iter().map(|row| row.cell(at)).collect(),
                )
            }
        };
        self.span.clone().map(column).collect()
    }
}

struct Counted<'a> {
    row: Row<'a>,
    numbers: usize,
    filled: usize,
}

/// The first run of rows with numbers that is not much smaller than the largest. Text ends a run
/// only where it clearly heads another, so that a job with words for times is an error.
fn main_block(rows: &[Counted<'_>], is_spaced: bool) -> Option<Range<usize>> {
    let mut blocks: Vec<(Range<usize>, usize)> = Vec::new();
    for (at, counted) in rows.iter().enumerate().filter(|(_, counted)| counted.numbers > 0) {
        let Some((block, numbers)) = blocks.last_mut() else {
            blocks.push((at..at + 1, counted.numbers));
            continue;
        };
        let (last, between) = (&rows[block.end - 1], &rows[block.end..at]);
        let has_gap = counted.row.line - last.row.line > between.len() + 1;
        let above = block.start.checked_sub(1).map(|above| &rows[above]);
        let is_repeat = between
            .last()
            .zip(above)
            .is_some_and(|(one, other)| one.row.texts().eq(other.row.texts()));
        let has_headings =
            between.iter().any(|between| between.filled > 1 || is_spaced) && !is_repeat;
        let is_wider = counted.numbers > last.numbers
            && above.is_none_or(|above| above.filled < 2)
            && block.len() < SPARE;
        let is_other_width =
            last.filled.min(counted.filled) <= 2 && last.filled.abs_diff(counted.filled) > 1;
        let is_captioned = between.first().is_some_and(|caption| {
            extras::meaning_of(&caption.row.caption()).is_some_and(|meaning| meaning.is_rule())
        });
        let label = Some(counted.row.cell(0).text).filter(|label| !looks_numeric(label));
        let is_remark = last.filled != counted.filled
            && (has_gap || is_spaced)
            && label.and_then(extras::meaning_of).is_some_and(|meaning| meaning <= Meaning::Result);
        if is_remark
            || has_headings && (has_gap || is_wider || is_spaced && last.filled != counted.filled)
            || has_gap && is_other_width
            || is_captioned
        {
            blocks.push((at..at + 1, counted.numbers));
        } else {
            (block.end, *numbers) = (at + 1, *numbers + counted.numbers);
        }
    }
    let most = blocks.iter().map(|&(_, numbers)| numbers).max()?;
    let is_rule = |block: &Range<usize>| {
        let caption = block
            .start
            .checked_sub(1)
            .map(|above| &rows[above])
            .filter(|above| above.filled == 1 && block.len() == 1);
        caption.is_some_and(|caption| {
            extras::meaning_of(&caption.row.caption()).is_some_and(|meaning| meaning.is_rule())
        })
    };
    let is_table = |(block, numbers): &&(Range<usize>, usize)| {
        *numbers == most
            || block.len() > 1
                && *numbers >= 2 * block.len()
                && 4 * numbers >= most
                && !is_rule(block)
    };
    blocks.iter().find(is_table).map(|(block, _)| block.clone())
}

/// Leaves out short lines such as `Week,14` at the top of a block without headings. Returns whether
/// the last of them is the number of its rows.
fn trim(rows: &[Counted<'_>], body: &mut Range<usize>) -> bool {
    let width = rows[body.start + body.len() / 2].filled.max(rows[body.end - 1].filled);
    let is_headed = |start: usize| {
        start > 0 && rows[start - 1].filled >= width.max(2) && rows[start - 1].numbers == 0
    };
    while body.len() > 1 && !is_headed(body.start) {
        let (first, next) = (&rows[body.start], rows[body.end - 1].row);
        let is_named = !looks_numeric(first.row.cell(0).text);
        if first.filled == 1 && width > 1 && first.row.cell(0).text.parse() == Ok(body.len() - 1) {
            body.start += 1;
            return true;
        } else if is_named
            && (2 * first.filled <= width
                || first.filled == 2 && width > 2 && looks_numeric(next.cell(0).text))
        {
            body.start += 1;
        } else {
            break;
        }
    }
    false
}

/// The columns from the first that is used up to an empty one, unless that only sets the names
/// apart. Returns also whether there are more.
fn span(headings: Option<&[Heading]>, rows: &[Row<'_>]) -> (Range<usize>, bool) {
    let mut used: Vec<_> =
        headings.into_iter().flatten().map(|heading| !heading.name.is_empty()).collect();
    let mut first_number = usize::MAX;
    for row in rows {
        used.resize(used.len().max(row.len), false);
        for (column, text) in row.texts().enumerate() {
            used[column] |= !text.is_empty();
            if column < first_number && looks_numeric(text) {
                first_number = column;
            }
        }
    }
    let start = used.iter().position(|&used| used).unwrap_or(0);
    let last = used.iter().rposition(|&used| used).map_or(start, |last| last + 1);
    let end = (first_number.saturating_add(2)..last)
        .find(|&column| !used[column] && headings.is_some())
        .unwrap_or(last);
    (start..end, end < last)
}
