//! Tables with a row per operation: job, machine, time.

mod keys;

use std::collections::{HashMap, HashSet};

use flowshop::Instance;

use self::keys::Keys;
use super::frame::Frame;
use crate::read::cells::{Cell, Page, Row};
use crate::read::roles::stated::Stated;
use crate::read::roles::words::{Meaning, Words};
use crate::read::roles::{Heading, Lie, Part, Role, Table};
use crate::read::values::{looks_numeric, time_unit};
use crate::read::{Fault, Options, Result};

/// Such a table has few columns.
const MAX_COLUMNS: usize = 40;

/// A job's operations: each one's machine and row.
type Route<'a> = Vec<(usize, Row<'a>)>;

pub(super) fn find<'a>(page: &'a Page, options: &Options) -> Result<Option<Vec<Table<'a>>>> {
    if page.grid.rows_from(page.grid.len() / 2).next().is_some_and(|row| row.filled() > MAX_COLUMNS)
    {
        return Ok(None);
    }
    let Some(mut frame) = Frame::find(&page.grid)?.filter(|frame| frame.span.len() <= MAX_COLUMNS)
    else {
        return Ok(None);
    };
    let is_total = |row: &Row<'_>| {
        row.filled() < frame.span.len()
            && row
                .texts()
                .take(3)
                .any(|text| !looks_numeric(text) && Words::of(text).says(Meaning::Total))
    };
    let (totals, rows) = frame.rows.iter().partition::<Vec<Row<'_>>, _>(|row| is_total(row));
    frame.rows = rows;
    let Some(keys) = Keys::find(&frame, options)? else { return Ok(None) };
    let (jobs, machines, routes) = routes(&frame, &keys)?;
    let order = common_order(&routes, machines.len())?;
    refuse_parallel(&routes, &machines)?;

    let heading = |at: usize| {
        frame.headings.as_ref().map(|headings| headings[at].clone()).unwrap_or_default()
    };
    let machine = |&machine: &usize| Part {
        heading: Heading { name: machines[machine].clone(), ..heading(keys.time) },
        ..Part::new(format!("machine {:?}", machines[machine]), Role::Machine, Vec::new())
    };
    let mut parts: Vec<_> = order.iter().map(machine).collect();
    for (route, name) in routes.iter().zip(&jobs) {
        let mut operations = route.iter().peekable();
        for (part, &machine) in parts.iter_mut().zip(&order) {
            part.cells.push(match operations.next_if(|(visited, _)| *visited == machine) {
                Some((_, row)) => Cell { unit: keys.unit.and_then(|at| time_unit(row.cell(at).text)), ..row.cell(keys.time) },
                None if options.blank_as_zero => Cell::default(),
                None => {
                    return Err(Fault::new(format!(
                        "job {name:?} has no time on {:?}: if it takes none there, pass --blank-as-zero",
                        machines[machine]
                    )));
                }
            });
        }
    }
    for (at, mut part) in frame.span.clone().zip(frame.columns()).filter(|(at, _)| !keys.has(*at)) {
        let by_words = Words::of(&part.heading.name).meaning().and_then(Role::by);
        part.role = by_words
            .filter(|_| options.columns.is_empty() || options.asks_for_rules())
            .unwrap_or(Role::Unused("no part of an operation"));
        let on = |route: &Route<'a>, machine: usize| {
            route
                .iter()
                .find(|visit| visit.0 == machine)
                .map(|(_, row)| row.cell(at))
                .unwrap_or_default()
        };
        if part.role == Role::SetupTimes {
            part.cells = routes
                .iter()
                .flat_map(|route| order.iter().map(move |&machine| on(route, machine)))
                .collect();
            part.shape = vec![routes.len(), 1, order.len()];
        } else if matches!(
            part.role,
            Role::DueDates | Role::ReleaseDates | Role::Weights | Role::Unused(_)
        ) {
            // A job starts with its first operation, and ends with its last.
            let of_job = |route: &Route<'a>| {
                let mut cells =
                    route.iter().map(|(_, row)| row.cell(at)).filter(|cell| !cell.text.is_empty());
                if part.role == Role::ReleaseDates { cells.next() } else { cells.next_back() }
                    .unwrap_or_default()
            };
            part.cells = routes.iter().map(of_job).collect();
        }
        parts.push(part);
    }
    parts.extend(
        totals.iter().map(|row| Part::new(format!("line {}", row.line), Role::TOTALS, Vec::new())),
    );
    let (stated, headings) = (Stated::in_page(page, frame.outside.iter().copied()), frame.names());
    parts.extend(frame.extras);
    let (lie, usual_mark) = (Lie::Known("a row per operation"), page.grid.usual_mark);
    Ok(Some(vec![Table {
        parts,
        lie,
        names: Some(jobs),
        stated,
        headings,
        usual_mark,
        ..Table::default()
    }]))
}

/// The jobs' names, the machines' names, and each job's route.
fn routes<'a>(
    frame: &Frame<'a>,
    keys: &Keys,
) -> Result<(Vec<String>, Vec<String>, Vec<Route<'a>>)> {
    let (mut jobs, mut machines, mut routes) =
        (Names::default(), Names::default(), Vec::<Route<'a>>::new());
    let mut name = "";
    for &row in &frame.rows {
        name = Some(row.cell(keys.job).text).filter(|text| !text.is_empty()).unwrap_or(name);
        if name.is_empty() || row.cell(keys.machine).text.is_empty() {
            return Err(Fault::on_line(row.line, "an operation needs a job and a machine"));
        }
        let (job, machine) = (jobs.number(name), machines.number(row.cell(keys.machine).text));
        Instance::check_size(jobs.list.len(), machines.list.len()).map_err(Fault::new)?;
        routes.resize_with(jobs.list.len(), Vec::new);
        routes[job].push((machine, row));
    }
    for route in &mut routes {
        route.sort_by_key(|(_, row)| {
            keys.step.and_then(|step| row.cell(step).text.parse::<u64>().ok())
        });
    }
    Ok((jobs.list, machines.list, routes))
}

/// Jobs that all take the same steps, with a choice of machines for one, are on parallel machines.
fn refuse_parallel(routes: &[Route<'_>], machines: &[String]) -> Result<()> {
    let steps = routes.first().map_or(0, Vec::len);
    let places: HashSet<_> = routes
        .iter()
        .flat_map(|route| route.iter().map(|&(machine, _)| machine).enumerate())
        .collect();
    let is_staged =
        routes.iter().all(|route| route.len() == steps) && places.len() == machines.len();
    let choice = routes
        .iter()
        .flat_map(|route| route.iter().zip(&routes[0]))
        .find(|(one, other)| one.0 != other.0);
    match choice.filter(|_| is_staged) {
        Some((one, other)) => Err(Fault::another_problem(format!(
            "{:?} and {:?} are parallel machines of one stage",
            machines[other.0], machines[one.0]
        ))),
        None => Ok(()),
    }
}

/// The order of the machines that every route follows.
fn common_order(routes: &[Route<'_>], machines: usize) -> Result<Vec<usize>> {
    let (mut successors, mut waits_for) = (vec![Vec::new(); machines], vec![0; machines]);
    for pair in routes.iter().flat_map(|route| route.windows(2)) {
        if pair[0].0 == pair[1].0 {
            return Err(Fault::on_line(
                pair[1].1.line,
                "this job has a time on this machine already",
            ));
        }
        successors[pair[0].0].push(pair[1].0);
        waits_for[pair[1].0] += 1;
    }
    let mut order = Vec::new();
    while let Some(next) = waits_for.iter().position(|&count| count == 0) {
        waits_for[next] = usize::MAX;
        successors[next].iter().for_each(|&successor| waits_for[successor] -= 1);
        order.push(next);
    }
    if order.len() < machines {
        return Err(Fault::another_problem(
            "its jobs visit the machines by different routes, as in a job shop",
        ));
    }
    Ok(order)
}

/// Names, numbered as they first appear.
#[derive(Default)]
struct Names<'a> {
    numbers: HashMap<&'a str, usize>,
    list: Vec<String>,
}

impl<'a> Names<'a> {
    fn number(&mut self, name: &'a str) -> usize {
        *self.numbers.entry(name).or_insert_with(|| {
            self.list.push(name.to_owned());
            self.list.len() - 1
        })
    }
}
