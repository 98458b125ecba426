//! Numbers beside the table: other blocks of lines, and named fields.

use super::stated::Stated;
use super::words::{Meaning, Words};
use super::{Heading, Part, Role};
use crate::read::cells::{Cell, Grid, Page, Row};
use crate::read::values::{is_date, looks_numeric};

/// The rows beside a table that are looked at one by one.
const MAX_ROWS: usize = 20_000;
const NOT_IN_TABLE: Role = Role::Unused("not part of the table");

/// What the text above some rows, or a comment beside them, says that they are.
pub(in crate::read) fn meaning_of(caption: &str) -> Option<Meaning> {
    Words::of(caption).meaning()
}

pub(in crate::read) fn comment_on(grid: &Grid, row: Row<'_>) -> Option<String> {
    grid.comments
        .iter()
        .find(|(line, _)| *line == row.line || *line + 1 == row.line)
        .map(|(_, comment)| comment.clone())
}

/// A part for each run of rows with numbers, which is known by its own label or by the text above it.
pub(in crate::read) fn of_rows<'a>(grid: &Grid, rows: &[Row<'a>]) -> Vec<Part<'a>> {
    let (mut parts, mut above) = (Vec::new(), Vec::new());
    let is_labelled = |row: &Row<'_>| !looks_numeric(row.cell(0).text);
    let is_own_part = |row: &Row<'_>| {
        is_labelled(row) && meaning_of(row.cell(0).text).is_some_and(Meaning::is_rule)
    };
    let go_together = |a: &Row<'_>, b: &Row<'_>| {
        a.numbers() > 0
            && b.numbers() > 0
            && b.line <= a.line + 1
            && !is_own_part(a)
            && !is_own_part(b)
    };
    let (rows, rest) = rows.split_at(rows.len().min(MAX_ROWS));
    for run in rows.chunk_by(go_together) {
        let (first, last) = (run[0], run[run.len() - 1]);
        if first.numbers() == 0 {
            parts.extend(in_prose(first));
            above.drain(..above.len().saturating_sub(1));
            above.push(first.caption());
            continue;
        }
        let own =
            is_labelled(&first).then(|| first.cell(0).text.to_owned()).filter(|_| run.len() == 1);
        let caption = own.or_else(|| comment_on(grid, first)).unwrap_or_else(|| above.join(" "));
        above.clear();
        let is_size = |row: &Row<'_>| {
            let stated = Stated::in_line(&format!("{} =", row.caption()));
            stated.jobs.or(stated.machines).is_some()
        };
        if !run.iter().all(is_size) {
            let title = if run.len() == 1 {
                format!("line {}", first.line)
            } else {
                format!("lines {} to {}", first.line, last.line)
            };
            let cells = run.iter().flat_map(|&row| (0..row.len).map(move |at| row.cell(at)));
            let cells =
                cells.filter(|cell| looks_numeric(cell.text) || is_date(cell.text)).collect();
            let is_even = run.iter().all(|row| row.numbers() == first.numbers());
            let shape = vec![run.len(), if is_even { first.numbers() } else { 0 }];
            parts.push(Part {
                shape: if run.len() > 1 { shape } else { Vec::new() },
                ..part(title, &caption, cells)
            });
        }
    }
    parts
        .extend(rest.first().map(|row| {
            Part::new(format!("the lines from {}", row.line), NOT_IN_TABLE, Vec::new())
        }));
    parts
}

/// A list inside a line of text, such as GAMS's `release(j) / a 0, b 20, c 5 /`.
fn in_prose(row: Row<'_>) -> Option<Part<'_>> {
    let cell = row.cell(0);
    let words = cell.text.split([' ', ',', ';', '/']).filter(|word| word.parse::<f64>().is_ok());
    let cells: Vec<_> = words.map(|text| Cell { text, ..cell }).collect();
    let is_rule = cells.len() > 2 && meaning_of(cell.text).is_some_and(Meaning::is_rule);
    is_rule.then(|| part(format!("line {}", row.line), cell.text, cells))
}

/// Sizes are left out, since they are [`Stated`].
pub(in crate::read) fn of_fields(page: &Page) -> impl Iterator<Item = Part<'_>> {
    page.fields.rows_from(0).filter_map(|row| {
        let (name, cells) =
            (row.cell(0).text, (1..row.len).map(|at| row.cell(at)).collect::<Vec<_>>());
        let (title, words, stated) = (
            format!("field {name:?}"),
            Words::of(name),
            Stated::in_line(&format!("{} =", row.caption())),
        );
        let is_list = cells.len() > 1 || row.numbers() == 0;
        match words.meaning() {
            _ if cells.len() == 1 && stated.jobs.or(stated.machines).is_some() => None,
            _ if name == "name" && cells.len() == 1 => None,
            _ if is_list && words.is_just(Meaning::Job) => {
                Some(Part::new(title, Role::JobNames, cells))
            }
            _ if is_list
                && (words.is_just(Meaning::Machine) || words.is_just(Meaning::Machines)) =>
            {
                let is_count = |cell: &Cell<'_>| {
                    cell.text.parse().is_ok_and(|count: u8| (1..10).contains(&count))
                };
                let are_counts =
                    cells.iter().all(is_count) && !cells.is_sorted_by(|a, b| a.text < b.text);
                Some(Part::new(
                    title,
                    if are_counts { Role::ParallelMachines } else { Role::MachineNames },
                    cells,
                ))
            }
            _ => {
                let shape =
                    page.shapes.iter().find(|(key, _)| key == name).map(|(_, shape)| shape.clone());
                let has_data =
                    cells.iter().any(|cell| looks_numeric(cell.text) || is_date(cell.text));
                (has_data || cells.len() > 1 && words.says(Meaning::Family))
                    .then(|| Part { shape: shape.unwrap_or_default(), ..part(title, name, cells) })
            }
        }
    })
}

fn part<'a>(title: String, caption: &str, cells: Vec<Cell<'a>>) -> Part<'a> {
    let role = match meaning_of(caption).and_then(Role::by) {
        // One figure is about the plan as a whole, as in `Release 2`.
        Some(Role::ReleaseDates | Role::Quantities | Role::Routes) if cells.len() < 2 => {
            NOT_IN_TABLE
        }
        Some(Role::Unused(_)) if meaning_of(caption) == Some(Meaning::Aside) => NOT_IN_TABLE,
        role => role.unwrap_or(NOT_IN_TABLE),
    };
    Part { heading: Heading::of(caption), ..Part::new(title, role, cells) }
}
