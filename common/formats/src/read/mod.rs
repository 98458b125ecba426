//! Reading goes one way: bytes, rows of cells, a layout, a matrix of cells, an instance.
//!
//! Formats are told by content. What could be read in two ways is refused, with the flag that
//! settles it, or else noted in the summary.

mod bounds;
mod columns;
mod fault;
mod frame;
mod grid;
mod hidden;
mod json;
mod matrix;
mod number;
mod operations;
mod sheet;
mod sized;
mod source;
mod table;
mod text;
mod words;
mod workbook;

use flowshop::NamedInstance;

pub use self::bounds::apply_bounds;
pub use self::fault::ReadError;
use self::fault::{Fault, Result};
use self::grid::Grid;
pub use self::number::DecimalMark;
pub use self::source::{read_path, read_stream};

/// What the rows of a matrix are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Jobs,
    Machines,
}

/// What the user has settled.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub rows: Option<Axis>,
    /// The machines of a table, in order: headings, numbers from 1, or ranges such as `2-6`.
    pub columns: Vec<String>,
    pub blank_as_zero: bool,
    pub decimal: Option<DecimalMark>,
}

/// An instance, and one line on how it was read.
#[derive(Clone, Debug)]
pub struct Reading {
    pub named: NamedInstance,
    pub summary: String,
}

/// An instance in a file: its own name there, which may be empty, and what was noticed about it.
struct Found {
    named: NamedInstance,
    notes: Vec<String>,
}

const MAX_INSTANCES: usize = 10_000;

/// Reads a file's bytes. `name` names its instances, and `pick` is an instance's or a sheet's name,
/// or its number from 1.
pub fn read_bytes(
    bytes: &[u8],
    name: &str,
    pick: Option<&str>,
    options: &Options,
) -> Result<Vec<Reading>, ReadError> {
    parse(bytes, name, pick, options).map_err(|fault| fault.in_file(name))
}

fn parse(bytes: &[u8], name: &str, pick: Option<&str>, options: &Options) -> Result<Vec<Reading>> {
    let found = if workbook::is_workbook(bytes) {
        workbook::read(bytes, pick, options)?
    } else {
        let mut found = read_text(bytes, options)?;
        if let [only] = &mut found[..] {
            if pick.is_some_and(|pick| pick != "1" && !pick.eq_ignore_ascii_case(&only.named.name))
            {
                return Err(Fault::new("it holds one instance, so there is none to pick"));
            }
            only.named.name.clear();
        } else {
            for (number, found) in
                (1..).zip(&mut found).filter(|(_, found)| found.named.name.is_empty())
            {
                found.named.name = format!("{number}");
            }
            if let Some(pick) = pick {
                let names: Vec<_> = found.iter().map(|found| found.named.name.clone()).collect();
                found = vec![found.swap_remove(position_of(pick, &names)?)];
            }
        }
        found
    };
    Ok(found.into_iter().map(|found| finish(found, name)).collect())
}

fn read_text(bytes: &[u8], options: &Options) -> Result<Vec<Found>> {
    let (text, guessed_encoding) = text::decode(bytes)?;
    let mut found = if json::is_json(&text) {
        json::read(&text, options)?
    } else {
        text::read(&text, options)?
    };
    for found in &mut found {
        found.notes.extend(guessed_encoding.map(|encoding| format!("text taken as {encoding}")));
    }
    Ok(found)
}

fn read_grid(grid: &Grid, options: &Options) -> Result<Vec<Found>> {
    match sized::read(grid, options)? {
        Some(found) => Ok(found),
        None => Ok(vec![table::read(grid, options)?]),
    }
}

fn position_of(pick: &str, names: &[String]) -> Result<usize> {
    let by_number = || pick.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < names.len());
    names.iter().position(|name| name.eq_ignore_ascii_case(pick)).or_else(by_number).ok_or_else(
        || {
            let more = if names.len() > 12 { ", ..." } else { "" };
            Fault::new(format!(
                "it has no {pick:?}: pick one of {}{more}",
                names[..names.len().min(12)].join(", ")
            ))
        },
    )
}

fn finish(Found { mut named, mut notes }: Found, name: &str) -> Reading {
    named.name =
        if named.name.is_empty() { name.to_owned() } else { format!("{name}#{}", named.name) };
    if let Some(benchmark) = flowshop::benchmarks::recognise(&named.instance)
        .filter(|_| named.unit == Default::default())
    {
        named.best_known = Some(benchmark.best_known);
        notes.push(format!("the numbers are those of {}", benchmark.name));
    }
    let (jobs, machines) = (named.instance.jobs(), named.instance.machines());
    Reading {
        summary: format!("{}: {jobs} jobs, {machines} machines; {}", named.name, notes.join("; ")),
        named,
    }
}
