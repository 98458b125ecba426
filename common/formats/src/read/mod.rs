//! Reading goes one way, with one type between each step and the next:
//!
//! ```text
//! bytes --cells--> Page --layouts, roles--> Table --check--> instance and account
//! ```
//!
//! Where the evidence for a reading conflicts, the file is refused, with the flag for each reading.

mod bounds;
mod cells;
mod check;
mod fault;
mod layouts;
mod roles;
mod source;
mod values;

use std::fmt::Display;
use std::path::PathBuf;

use flowshop::benchmarks::Benchmark;
use flowshop::{Line, NamedInstance, Objective, TimeUnit};

pub use self::bounds::apply_bounds;
pub use self::fault::ReadError;
use self::fault::{Fault, Result};
pub use self::source::{files_in, read_path, read_stream, skipped_in};
pub use self::values::DecimalMark;
use crate::clock::{Shifts, Start};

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
    pub objective: Objective,
    pub line: Line,
    /// A file with changeover matrices, or a sheet of the instance's own workbook.
    pub setups: Option<PathBuf>,
    /// A JSON object of `release`, `due`, `weights` or `setups`, which take the place of the file's own.
    pub fields: Option<String>,
    /// What the times count, where the file does not say.
    pub unit: Option<TimeUnit>,
    /// With the shifts, it turns dates into times of work.
    pub start: Option<Start>,
    pub shifts: Shifts,
}

impl Options {
    /// Whether they ask for more than the makespan of the times.
    fn asks_for_rules(&self) -> bool {
        (self.objective, self.line) != Default::default() || self.setups.is_some()
    }
}

/// An instance, and one line on how it was read: its size, its machines, and the account of all
/// else that held a number.
#[derive(Clone, Debug)]
pub struct Reading {
    pub named: NamedInstance,
    pub summary: String,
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

/// A benchmark's times, under the rules that the options ask for.
pub fn read_benchmark(benchmark: &Benchmark, options: &Options) -> Result<Reading, ReadError> {
    let (mut named, Benchmark { name, jobs, machines, .. }) = (benchmark.load(), benchmark);
    if options.fields.is_some() {
        let times =
            serde_json::json!({ "times": Vec::from_iter(named.instance.rows()) }).to_string();
        let options = Options { rows: None, ..options.clone() };
        return Ok(read_bytes(times.as_bytes(), name, None, &options)?.remove(0));
    }
    let account = source::changeovers(&[], options)
        .and_then(|changeovers| check::apply_options(&mut named, changeovers.as_ref(), options))
        .map_err(|fault| fault.in_file(name))?;
    named.best_known.take_if(|_| !named.instance.is_plain());
    let size = format!("{name}: {jobs} jobs, {machines} machines; a benchmark");
    Ok(Reading { named, summary: [vec![size], account].concat().join("; ") })
}

fn parse(
    bytes: &[u8],
    name: &str,
    mut pick: Option<&str>,
    options: &Options,
) -> Result<Vec<Reading>> {
    let was_picked = pick.is_some();
    let (mut found, changeovers) = (Vec::new(), source::changeovers(bytes, options)?);
    let fields =
        options.fields.as_deref().map(cells::page_of_fields).transpose()?.unwrap_or_default();
    for mut page in cells::decode(bytes, &mut pick)? {
        page.notes.extend(page.note_on_sheets(changeovers.as_ref()));
        // What a sheet hides may be why it cannot be read.
        let on_page = |mut fault: Fault| {
            fault.cause.extend(
                page.notes
                    .iter()
                    .filter(|note| note.contains("hidden"))
                    .map(|note| format!("; {note}")),
            );
            fault.within(&page.place)
        };
        for mut table in layouts::find(&page, options).map_err(on_page)? {
            for given in roles::extras::of_fields(&fields) {
                table.parts.retain(|own| own.role != given.role);
                table.parts.push(given);
            }
            let (mut named, mut account) =
                check::check(&table, changeovers.as_ref(), options).map_err(on_page)?;
            if !page.name.is_empty() {
                named.name.clone_from(&page.name);
            }
            account.extend_from_slice(&page.notes);
            found.push((named, account));
        }
    }
    if let [(only, _)] = &mut found[..] {
        if pick.is_some_and(|pick| pick != "1" && !pick.eq_ignore_ascii_case(&only.name)) {
            return Err(Fault::new("it holds one instance, so there is none to pick"));
        } else if pick.is_some() || !was_picked {
            only.name.clear();
        }
    } else {
        for (number, (named, _)) in
            (1..).zip(&mut found).filter(|(_, (named, _))| named.name.is_empty())
        {
            named.name = format!("{number}");
        }
        if let Some(pick) = pick {
            let names: Vec<_> = found.iter().map(|(named, _)| named.name.clone()).collect();
            found = vec![found.swap_remove(cells::position_of(pick, &names)?)];
        }
    }
    Ok(found.into_iter().map(|(named, account)| reading(named, account, name)).collect())
}

fn reading(mut named: NamedInstance, mut account: Vec<String>, file: &str) -> Reading {
    const MAX_NOTES: usize = 40;
    named.name =
        if named.name.is_empty() { file.to_owned() } else { format!("{file}#{}", named.name) };
    if let Some(more) = account.len().checked_sub(MAX_NOTES).filter(|&more| more > 1) {
        account.splice(MAX_NOTES.., [format!("and {more} more")]);
    }
    if let Some(benchmark) = flowshop::benchmarks::recognise(&named.instance)
        .filter(|_| named.unit == Default::default())
    {
        named.best_known = Some(benchmark.best_known);
        account.push(format!("the numbers are those of {}", benchmark.name));
    }
    let (jobs, machines) = (named.instance.jobs(), named.instance.machines());
    let names = named
        .machine_names
        .as_ref()
        .map(|names| format!(" ({})", some_of(names.iter())))
        .unwrap_or_default();
    Reading {
        summary: format!(
            "{}: {jobs} jobs, {machines} machines{names}; {}",
            named.name,
            account.join("; ")
        ),
        named,
    }
}

/// A list for a message, cut short in the middle if it is long.
fn some_of(items: impl Iterator<Item = impl Display>) -> String {
    const MOST: usize = 20;
    let mut items: Vec<_> = items.map(|item| item.to_string()).collect();
    if items.len() > MOST {
        let more = format!("{} more", items.len() - MOST + 1);
        items.splice(MOST - 2..items.len() - 1, [more]);
    }
    items.join(", ")
}
