//! Benchmark layouts: the numbers of jobs and machines, then a matrix or machine/time pairs, with
//! any text between instances.

use std::ops::Range;

use flowshop::Instance;

use super::matrix::columns;
use super::{check_size, uncaptioned};
use crate::read::cells::{Grid, Page, Row};
use crate::read::roles::stated::Stated;
use crate::read::roles::words::{Meaning, Words};
use crate::read::roles::{Lie, Part, Table, extras};
use crate::read::values::looks_numeric;
use crate::read::{Axis, Fault, MAX_INSTANCES, Options, Result};

/// Beside the sizes, a header may hold a name, or a seed and two bounds.
const MAX_HEADER_CELLS: usize = 5;
/// A third number up to this is a count of factories, not a seed or a bound.
const MAX_THIRD_SIZE: usize = 20;

struct Header {
    sizes: (usize, usize),
    line: usize,
    /// The first row of data after it.
    body: usize,
}

pub(super) fn find<'a>(page: &'a Page, options: &Options) -> Result<Option<Vec<Table<'a>>>> {
    let grid = page.as_words.as_ref().unwrap_or(&page.grid);
    let mut at = next_data(grid, 0);
    let Some(first) = grid.row(at).filter(|_| starts_with_sizes(grid, at, options)) else {
        return Ok(None);
    };
    let Stated { rows, unit, .. } = Stated::in_page(page, grid.rows_from(0).take(at));
    let (mut tables, mut text_from) = (Vec::new(), 0);
    while let Some((row, mut header)) = grid.row(at).zip(header(grid, at)) {
        if tables.len() == MAX_INSTANCES {
            return Err(Fault::too_many_instances());
        }
        refuse_third_size(grid, row, &header)?;
        let captions = || grid.rows_from(text_from).take(at - text_from);
        let is_taillards = captions().any(|row| row.caption().contains("seed"));
        let others = lists_before(grid, &mut header);
        let due = uncaptioned::due_dates(grid, header.body, header.sizes);
        header.body += usize::from(due.is_some());
        let (mut table, end) =
            read_body(grid, &header, rows.or(is_taillards.then_some(Axis::Machines)))?;
        table.name = captions().filter_map(title).last().unwrap_or_default();
        table.stated.unit = unit;
        let setups = uncaptioned::setups(grid, end, header.sizes)?;
        let (setups, end) = setups.map_or((None, end), |(setups, after)| (Some(setups), after));
        if let (Lie::Open(rows @ None), true) = (&mut table.lie, due.is_some() || setups.is_some())
        {
            *rows = Some(Axis::Jobs);
        }
        table.parts.extend(due.into_iter().chain(setups));
        let next = next_instance(grid, end, first.len, &header)?;
        table.parts.extend(others.into_iter().chain(appendix(grid, end..next)));
        tables.push(table);
        (text_from, at) = (end, next);
    }
    Ok(Some(tables))
}

fn title(row: Row<'_>) -> Option<String> {
    let caption = row.caption();
    let [word, name] = caption.split_whitespace().take(3).collect::<Vec<_>>()[..] else {
        return None;
    };
    word.eq_ignore_ascii_case("instance").then(|| name.into())
}

/// Whether a caption says that numbers other than times follow.
fn announces_others(caption: &str) -> bool {
    extras::meaning_of(caption).is_some_and(|meaning| meaning <= Meaning::Result)
        && !Words::of(caption).says(Meaning::Jobs)
}

/// Passes over captioned lists between the sizes and the times.
fn lists_before<'a>(grid: &'a Grid, header: &mut Header) -> Vec<Part<'a>> {
    let start = header.body.saturating_sub(1);
    while let Some((caption, row)) = grid.row(header.body - 1).zip(grid.row(header.body)) {
        let own = Some(row.cell(0).text.into()).filter(|_| !looks_numeric(row.cell(0).text));
        let caption = own
            .or_else(|| extras::comment_on(grid, row))
            .or((caption.numbers() == 0).then(|| caption.caption()));
        if !caption.is_some_and(|caption| announces_others(&caption)) {
            break;
        }
        header.body +=
            1 + grid.rows_from(header.body + 1).take_while(|row| row.numbers() == 0).count();
    }
    let rows: Vec<_> = grid
        .rows_from(start)
        .take(header.body - start)
        .filter(|row| row.line > header.line)
        .collect();
    extras::of_rows(grid, &rows)
}

/// The row of the next sizes, which are written as the first were, or else the end. Numbers on the
/// way must have a caption.
fn next_instance(grid: &Grid, end: usize, header_length: usize, last: &Header) -> Result<usize> {
    let mut caption: Option<String> = None;
    for (at, row) in (end..).zip(grid.rows_from(end)) {
        let has_gap =
            grid.row(at - 1).is_some_and(|above| above.line + 1 < row.line && is_data(above));
        if !is_data(row) {
            caption = Some(row.caption());
            continue;
        }
        let own = Some(row.cell(0).text.to_owned())
            .filter(|label| !looks_numeric(label) && announces_others(label));
        caption = own.or_else(|| extras::comment_on(grid, row)).or(caption.filter(|_| !has_gap));
        let is_announced = caption.as_deref().is_some_and(announces_others);
        if row.len == header_length && !is_announced && header(grid, at).is_some() {
            return Ok(at);
        }
        let is_list = row.numbers() == last.sizes.0.max(last.sizes.1)
            && !grid.row(at + 1).is_some_and(is_data)
            || row.numbers() == 1;
        if !(is_announced || caption.is_some() && is_list) {
            return Err(Fault::on_line(
                row.line,
                "there are more numbers than the sizes above call for",
            ));
        }
    }
    Ok(grid.len())
}

fn is_data(row: Row<'_>) -> bool {
    let numbers = row.numbers();
    let words = row.filled() + row.cell(0).text.matches(' ').count();
    2 * numbers > words
        && row.filled() > 0
        && (looks_numeric(row.cell(0).text) || numbers + 1 == row.filled())
}

fn next_data(grid: &Grid, from: usize) -> usize {
    from + grid.rows_from(from).take_while(|&row| !is_data(row)).count()
}

fn header(grid: &Grid, at: usize) -> Option<Header> {
    let whole = |row: Row<'_>, column| row.cell(column).text.parse::<usize>().ok();
    let row = grid.row(at).filter(|row| row.len <= MAX_HEADER_CELLS)?;
    let (second, after) = match row.len {
        1 => (whole(grid.row(at + 1).filter(|next| next.len == 1)?, 0)?, at + 2),
        _ => (whole(row, 1)?, at + 1),
    };
    let body = after + grid.rows_from(after).take_while(|row| row.numbers() == 0).count();
    Some(Header { sizes: (whole(row, 0)?, second), line: grid.row(after - 1)?.line, body })
}

/// Tells sizes from the first row of a bare matrix.
fn starts_with_sizes(grid: &Grid, at: usize, options: &Options) -> bool {
    let (Some(row), Some(Header { sizes: (a, b), body, .. })) = (grid.row(at), header(grid, at))
    else {
        return false;
    };
    let width = row.numbers();
    let has_captions = body > at + 1 && row.len > 1;
    let is_like_the_rest =
        grid.rows_from(body).take(3).all(|next| next.len == row.len) && body < grid.len();
    let cells_in = |row: Row<'_>| {
        if grid.is_spaced { row.caption().split_whitespace().count() } else { row.len }
    };
    let follows_headings = at > 0
        && grid
            .row(at - 1)
            .is_some_and(|above| cells_in(above) == row.len && title(above).is_none());
    match grid.row(body) {
        _ if has_captions && (grid.is_spaced || !follows_headings) => true,
        None => width == 2 && !follows_headings && options.rows.is_none(),
        // Two columns under `10 2`: sizes, unless the user says how a bare matrix lies.
        Some(_) if is_like_the_rest => {
            let rows = grid.rows_from(body).take_while(|&row| is_data(row)).count();
            !follows_headings
                && width == 2
                && (b == 2 && (a == rows || options.rows.is_none())
                    || (a, b) == (rows, 1) && options.rows.is_none() && grid.is_spaced
                    || (a, b) == (2, rows))
        }
        // A short first row is a row with a gap, unless its numbers fit what follows.
        Some(next) => width <= 2 || [a, b, b.saturating_mul(2)].contains(&next.numbers()),
    }
}

fn refuse_third_size(grid: &Grid, row: Row<'_>, header: &Header) -> Result<()> {
    let is_small = |text: &str| text.parse().is_ok_and(|size: usize| size <= MAX_THIRD_SIZE);
    let on_its_own = grid
        .row(header.body)
        .filter(|next| next.len == 1 && header.sizes.0.min(header.sizes.1) > 1);
    if row.len == 3 && is_small(row.cell(2).text)
        || on_its_own.is_some_and(|next| is_small(next.cell(0).text))
    {
        return Err(Fault::another_problem("it has a third size, such as a number of factories"));
    }
    Ok(())
}

/// The instance, and the row after it. `if_square` is what the rows are where the sizes cannot tell.
fn read_body<'a>(
    grid: &'a Grid,
    header: &Header,
    if_square: Option<Axis>,
) -> Result<(Table<'a>, usize)> {
    let Header { sizes: (a, b), line, body } = *header;
    check_size(a, b).map_err(|fault| Fault::on_line(line, fault.cause))?;
    let first =
        grid.row(body).ok_or_else(|| Fault::on_line(line, "no times follow these sizes"))?;
    let labels = usize::from(!looks_numeric(first.cell(0).text));
    let width = first.len - labels;
    let route = (labels == 0 && width == 2 * b).then(|| route(first)).flatten();
    let height = match width {
        _ if route.is_some() || width == b => a,
        _ if width == a => b,
        _ => {
            let expected = format!(
                "the sizes on line {line} call for {a} or {b} times in a row, or {b} machine/time pairs"
            );
            return Err(Fault::on_line(
                first.line,
                format!("it has {width} numbers, but {expected}"),
            ));
        }
    };

    let rows: Vec<_> = grid.rows_from(body).take(height).collect();
    if let Some(row) = rows.iter().find(|row| row.len != first.len) {
        return Err(row.unlike(first));
    }
    if rows.len() < height {
        return Err(Fault::on_line(
            line,
            format!("these sizes call for {height} rows, but the file ends after {}", rows.len()),
        ));
    }
    let places: Vec<_> = if route.is_some() {
        (1..width).step_by(2).collect()
    } else {
        (labels..first.len).collect()
    };
    let cells: Vec<_> = rows.iter().flat_map(|row| places.iter().map(|&at| row.cell(at))).collect();
    let label = |row: &Row<'_>| row.cell(0).text.trim_end_matches(':').to_owned();
    let lie = if let Some(first_route) = route {
        if let Some(row) = rows.iter().find(|&&row| self::route(row).as_ref() != Some(&first_route))
        {
            return Err(Fault::another_problem(format!(
                "the job on line {} has its own route, as in a job shop",
                row.line
            )));
        }
        Instance::check_size(a, b).map_err(Fault::new)?;
        Lie::Known("a row per job, of machine/time pairs")
    } else {
        Lie::Open(match Words::of(first.cell(0).text) {
            label if labels == 1 && label.is_one_of(Meaning::Machine) => Some(Axis::Machines),
            label if labels == 1 && label.is_one_of(Meaning::Job) => Some(Axis::Jobs),
            _ if a == b => if_square,
            _ => Some(if height == a { Axis::Jobs } else { Axis::Machines }),
        })
    };
    let table = Table {
        parts: columns(&cells, places.len()),
        lie,
        names: (labels == 1).then(|| rows.iter().map(label).collect()),
        usual_mark: grid.usual_mark,
        notes: vec![format!("sizes on line {line}")],
        ..Table::default()
    };
    Ok((table, body + height))
}

/// The machines of a row of pairs, if it names each once, counting from 0 or from 1.
fn route(row: Row<'_>) -> Option<Vec<usize>> {
    let route: Vec<usize> =
        row.texts().step_by(2).map(|text| text.parse().ok()).collect::<Option<_>>()?;
    let mut sorted = route.clone();
    sorted.sort_unstable();
    (sorted[0] <= 1
        && sorted.iter().zip(sorted[0]..).all(|(&machine, expected)| machine == expected))
    .then_some(route)
}

/// What stands between one instance's times and the next one's sizes.
fn appendix(grid: &Grid, range: Range<usize>) -> Vec<Part<'_>> {
    let is_title =
        |row: &Row<'_>| !is_data(*row) && row.numbers() > 0 && !announces_others(&row.caption());
    let rows: Vec<_> =
        grid.rows_from(range.start).take(range.len()).filter(|row| !is_title(row)).collect();
    if !rows.first().is_some_and(|row| row.caption().eq_ignore_ascii_case("reldue")) {
        return extras::of_rows(grid, &rows);
    }
    let (jobs, rest) =
        rows[1..].split_at(rows[1..].iter().take_while(|&&row| is_data(row)).count());
    uncaptioned::under_reldue(jobs).into_iter().chain(extras::of_rows(grid, rest)).collect()
}
