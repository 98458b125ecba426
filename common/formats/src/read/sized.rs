//! Benchmark layouts: the numbers of jobs and machines, then a matrix or machine/time pairs, with
//! any text between instances.

use flowshop::Instance;

use super::grid::{Grid, Row};
use super::matrix::{Matrix, check_size};
use super::number::looks_numeric;
use super::words::{Meaning, meaning, names_a_job, names_a_machine};
use super::{Axis, Fault, Found, MAX_INSTANCES, Options, Result};

/// Beside the sizes, a header may hold a name, or a seed and two bounds.
const MAX_HEADER_CELLS: usize = 5;
/// A third number up to this is a count of factories, not a seed or a bound.
const MAX_THIRD_SIZE: usize = 20;

struct Header {
    sizes: (usize, usize),
    line: usize,
    /// The first row of data.
    body: usize,
}

/// Gives nothing if the grid does not start with sizes.
pub(super) fn read(grid: &Grid, options: &Options) -> Result<Option<Vec<Found>>> {
    let mut at = next_data(grid, 0);
    if !starts_with_sizes(grid, at, options) {
        return Ok(None);
    }
    let (mut found, mut text_from) = (Vec::<Found>::new(), 0);
    while let Some(row) = grid.row(at) {
        let header = header(grid, at).ok_or_else(|| {
            Fault::on_line(row.line, "there are more numbers than the sizes above call for")
        })?;
        if found.len() == MAX_INSTANCES {
            return Err(Fault::new("it is past the limit of 10,000 instances in a file"));
        }
        refuse_third_size(grid, row, &header)?;
        let captions = || grid.rows_from(text_from).take(at - text_from);
        let is_taillards = captions().any(|row| row.texts().any(|word| word.starts_with("seed")));
        let (mut instance, end) = read_body(grid, &header, is_taillards, options)?;
        let title = captions().filter(|&row| is_title(row)).last();
        instance.named.name = title.map_or("", |row| row.cell(1).text).to_owned();
        text_from = skip_appendix(grid, end, &mut instance)?;
        at = next_data(grid, text_from);
        found.push(instance);
    }
    Ok(Some(found))
}

fn is_title(row: Row<'_>) -> bool {
    row.len == 2 && row.cell(0).text.eq_ignore_ascii_case("instance")
}

fn is_data(row: Row<'_>) -> bool {
    let numbers = row.numbers();
    2 * numbers > row.filled()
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
    Some(Header { sizes: (whole(row, 0)?, second), line: row.line, body })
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
    let follows_headings =
        at > 0 && grid.row(at - 1).is_some_and(|above| above.len == row.len && !is_title(above));
    match grid.row(body) {
        _ if has_captions => true,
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

/// The instance, and the row after it.
fn read_body(
    grid: &Grid,
    header: &Header,
    is_taillards: bool,
    options: &Options,
) -> Result<(Found, usize)> {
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
    let columns: Vec<_> = if route.is_some() {
        (1..width).step_by(2).collect()
    } else {
        (labels..first.len).collect()
    };
    let label = |row: &Row<'_>| row.cell(0).text.trim_end_matches(':').to_owned();
    let mut matrix = Matrix {
        width: columns.len(),
        cells: rows.iter().flat_map(|row| columns.iter().map(|&column| row.cell(column))).collect(),
        row_names: (labels == 1).then(|| rows.iter().map(label).collect()),
        usual_mark: grid.usual_mark,
        notes: vec![format!("sizes on line {line}")],
        ..Matrix::default()
    };

    let found = if let Some(first_route) = route {
        if let Some(row) = rows.iter().find(|&&row| self::route(row).as_ref() != Some(&first_route))
        {
            return Err(Fault::another_problem(format!(
                "the job on line {} has its own route, as in a job shop",
                row.line
            )));
        }
        Instance::check_size(a, b).map_err(Fault::new)?;
        matrix.notes.push("machine/time pairs".into());
        matrix.read(Axis::Jobs, options)?
    } else {
        let likelier = match first.cell(0).text {
            label if labels == 1 && names_a_machine(label) => Some(Axis::Machines),
            label if labels == 1 && names_a_job(label) => Some(Axis::Jobs),
            _ if a == b => is_taillards.then_some(Axis::Machines),
            _ => Some(if height == a { Axis::Jobs } else { Axis::Machines }),
        };
        matrix.read_either_way(likelier, options)?
    };
    Ok((found, body + height))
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

/// Passes over due dates after the times, and refuses data of other problems.
fn skip_appendix(grid: &Grid, at: usize, found: &mut Found) -> Result<usize> {
    let Some(caption) = grid
        .row(at)
        .filter(|row| row.numbers() == 0)
        .map(|row| row.texts().take(3).collect::<Vec<_>>().join(" "))
    else {
        return Ok(at);
    };
    let rows = || grid.rows_from(at + 1).take_while(|&row| is_data(row));
    // After `Reldue`, a row holds a release date, or -1, and then a due date.
    let is_reldue = caption.eq_ignore_ascii_case("reldue");
    match meaning(&caption) {
        _ if is_reldue && rows().any(|row| !matches!(row.cell(0).text, "-1" | "0")) => {
            Err(Fault::another_problem("it has release dates"))
        }
        Some(Meaning::Foreign(what)) => Err(Fault::another_problem(format!("it has {what}"))),
        meaning if is_reldue || meaning == Some(Meaning::Unused) => {
            found.notes.push(if is_reldue {
                "the due dates are not used".into()
            } else {
                format!("{caption:?} is not used")
            });
            Ok(at + 1 + rows().count())
        }
        _ => Ok(at),
    }
}
