//! A row for each job and a column for each machine, or the other way round.

use super::check_size;
use super::frame::{Frame, SPARE};
use super::matrix::longer_side;
use crate::read::cells::{Cell, Page, Row};
use crate::read::roles::axis::{self, Side};
use crate::read::roles::columns::Columns;
use crate::read::roles::stated::Stated;
use crate::read::roles::words::{Meaning, Words};
use crate::read::roles::{Heading, Lie, Part, Role, Table, rows};
use crate::read::values::{looks_numeric, measure_of_cell};
use crate::read::{Axis, Fault, Options, Result};

pub(super) fn find<'a>(page: &'a Page, options: &Options) -> Result<Option<Vec<Table<'a>>>> {
    let Some(frame) = Frame::find(&page.grid)? else { return Ok(None) };
    let (height, width) = (frame.rows.len(), frame.span.len());
    let spare_less = |count: usize| count.saturating_sub(SPARE).max(1);
    check_size(spare_less(height), spare_less(width)).map_err(|_| {
        Fault::new(format!("{height} rows of {width} cells are past the limits: 10,000 jobs, 1,000 machines and 1,000,000 times"))
    })?;
    let mut stated = Stated::in_page(page, frame.outside.iter().copied());
    stated.rows = stated.rows.or(page.stated_rows);
    let labels = label_column(&frame);
    let is_bare = frame.headings.is_none() && labels.is_none();
    let axis = match options.rows {
        None if !is_bare => likely_axis(&frame, labels, &stated)?.or(page.usual_rows),
        given => given,
    };

    let is_turned = axis == Some(Axis::Machines) && !is_bare;
    let (mut parts, mut names) =
        if is_turned { turned(&frame, labels) } else { (frame.columns(), None) };
    let left_out =
        rows::take_out(&mut parts, &mut names, if is_turned { "column" } else { "row" })?;
    let has_headings = if is_turned { labels.is_some() } else { frame.headings.is_some() };
    let first_number = 1 + usize::from(names.is_some());
    Columns { parts: &mut parts, has_headings, first_number, stated_machines: stated.machines }
        .assign(options)?;

    let lie = match (is_turned, frame.headings.is_some() || axis.is_some() && !is_bare) {
        (true, _) => Lie::Known("machines as rows"),
        (false, true) => Lie::Known("a row per job"),
        _ if frame.has_count
            || !left_out.is_empty()
            || parts.iter().any(|part| part.role != Role::Machine) =>
        {
            Lie::Open(Some(Axis::Jobs))
        }
        _ => Lie::Open(longer_side(height, parts.len())),
    };
    let mut table = Table {
        lie,
        names,
        stated,
        headings: frame.names(),
        usual_mark: page.grid.usual_mark,
        ..Table::default()
    };
    name_jobs(&mut table, &mut parts);
    table.parts = parts.into_iter().chain(left_out).chain(frame.extras).collect();
    Ok(Some(vec![table]))
}

/// The column that names the rows, if the times do not start at once.
fn label_column(frame: &Frame<'_>) -> Option<usize> {
    let is_text = |at: &usize| {
        frame
            .rows
            .iter()
            .any(|row| !row.cell(*at).text.is_empty() && !looks_numeric(row.cell(*at).text))
    };
    let is_named = |at: &usize| {
        let corner = frame.headings.as_ref().map(|headings| Words::of(&headings[*at].name));
        corner.is_some_and(|corner| {
            corner.list().is_empty()
                || corner.is_corner()
                || corner.is_just(Meaning::Machine)
                || corner.is_just(Meaning::Job)
        })
    };
    let first = frame.span.clone().next();
    first.filter(is_text).or(first.filter(is_named))
}

fn likely_axis(frame: &Frame<'_>, labels: Option<usize>, stated: &Stated) -> Result<Option<Axis>> {
    let times = labels.map_or(frame.span.start, |labels| labels + 1)..frame.span.end;
    let heading = |at: usize| {
        frame.headings.as_ref().map(|headings| headings[at].clone()).unwrap_or_default()
    };
    let down = Side::of(
        frame
            .rows
            .iter()
            .map(|row| labels.map(|at| Heading::of(row.cell(at).text)).unwrap_or_default()),
    );
    let corner = labels.map(|at| heading(at).name).unwrap_or_default();
    axis::of(&corner, &Side::of(times.map(heading)), &down, stated)
}

/// The rows as columns, so that there is one way to read a table, and the headings as the jobs' names.
fn turned<'a>(frame: &Frame<'a>, labels: Option<usize>) -> (Vec<Part<'a>>, Option<Vec<String>>) {
    let after_labels = labels.map_or(frame.span.start, |labels| labels + 1);
    let is_unit = |text: &str| !looks_numeric(text) && measure_of_cell(text).is_some();
    let has_units = frame.rows.iter().all(|row| is_unit(row.cell(after_labels).text));
    let jobs = after_labels + usize::from(has_units)..frame.span.end;
    let column = |row: &Row<'a>| {
        let mut heading = labels.map(|at| Heading::of(row.cell(at).text)).unwrap_or_default();
        heading.measure =
            measure_of_cell(row.cell(after_labels).text).filter(|_| has_units).or(heading.measure);
        let title = if heading.name.is_empty() {
            format!("line {}", row.line)
        } else {
            format!("row {:?}", heading.name)
        };
        Part {
            heading,
            ..Part::new(title, Role::Machine, jobs.clone().map(|at| row.cell(at)).collect())
        }
    };
    let names = frame
        .headings
        .as_ref()
        .map(|headings| jobs.clone().map(|at| headings[at].name.clone()).collect());
    (frame.rows.iter().map(column).collect(), names)
}

/// Of the labels, the first of words names the jobs, or else the first. 1, 2, 3 are no names.
fn name_jobs(table: &mut Table<'_>, parts: &mut Vec<Part<'_>>) {
    let first_machine = parts
        .iter()
        .filter_map(|part| Some(part.cells.first().filter(|_| part.role == Role::Machine)?.column))
        .min();
    let is_before_times = |part: &Part<'_>| {
        part.cells.first().map(|cell| cell.column) <= first_machine
            || Words::of(&part.heading.name).says(Meaning::Job)
    };
    let is_words = |cells: &[Cell<'_>]| {
        2 * cells.iter().filter(|cell| !looks_numeric(cell.text)).count() > cells.len()
    };
    let is_distinct =
        |cells: &[Cell<'_>]| cells.len() < 2 || cells.iter().any(|cell| cell.text != cells[0].text);
    let labels =
        (0..parts.len()).filter(|&at| parts[at].role == Role::Label && is_before_times(&parts[at]));
    let best =
        labels.min_by_key(|&at| (!is_distinct(&parts[at].cells), !is_words(&parts[at].cells)));
    if let Some(at) = best.filter(|_| table.names.is_none()) {
        let part = parts.remove(at);
        table.notes.push(format!("{} names the jobs", part.title));
        table.names =
            Some(part.cells.iter().map(|cell| cell.text.trim_end_matches(':').into()).collect());
    }
    table.names.take_if(|names| {
        names.iter().zip(1usize..).all(|(name, number)| name.parse() == Ok(number))
    });
}
