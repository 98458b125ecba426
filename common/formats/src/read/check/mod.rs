//! The third step: holds a table to what its file states, and gives the instance and the account.

mod amounts;
mod due;
mod machines;
mod rules;
mod setups;
mod times;

use std::collections::HashSet;

use flowshop::{Instance, InstanceError, NamedInstance, benchmarks};

use self::amounts::Notation;
use self::times::Times;
use super::cells::Page;
use super::roles::stated::Stated;
use super::roles::{Lie, Part, Role, Table};
use super::values::is_blank;
use super::{Axis, Fault, Options, Result};

/// The instance, and what became of each part of its table.
pub(super) fn check(
    table: &Table<'_>,
    changeovers: Option<&Page>,
    options: &Options,
) -> Result<(NamedInstance, Vec<String>)> {
    table.parts.iter().try_for_each(refuse_other_problem)?;
    let machines: Vec<_> = table.parts.iter().filter(|part| part.role == Role::Machine).collect();
    let mut times = times::read(table, &machines, options)?;
    let (stated, height) =
        (stated_with_names(table, options), times.values.len() / machines.len().max(1));
    let instance = |rows| instance(&times, height, rows);
    let (rows, is_guess) = match table.lie {
        Lie::Known(_) => (Axis::Jobs, false),
        Lie::Open(likelier) => {
            let is_benchmark = |&rows: &Axis| {
                instance(rows).is_ok_and(|instance| benchmarks::recognise(&instance).is_some())
            };
            let known = options
                .rows
                .or_else(|| [Axis::Jobs, Axis::Machines].into_iter().find(is_benchmark));
            let known = known.or(by_sizes(&stated, height, machines.len())).or(stated.rows);
            let rows = known.or(likelier).or((times.values.len() == 1).then_some(Axis::Jobs));
            let square = || {
                Fault::new(
                    "the matrix is square and does not say what its rows are: pass --rows jobs or --rows machines",
                )
            };
            (rows.ok_or_else(square)?, known.is_none())
        }
    };
    let mut named = NamedInstance::new(&table.name, instance(rows).map_err(Fault::new)?);
    check_sizes(&stated, &named.instance)?;
    (named.unit, named.time_unit) = (times.unit, times.time_unit);

    let mut account = vec![match (table.lie, rows) {
        (Lie::Known(layout), _) => layout.into(),
        (_, Axis::Jobs) => "a row per job".into(),
        (_, Axis::Machines) => "a row per machine (see --rows)".into(),
    }];
    account.extend(table.notes.iter().cloned().chain(times.notes.drain(..)));
    account.extend(give_names(&mut named, table, &machines, rows));
    if is_guess && named.instance.jobs() < named.instance.machines() {
        account.push("fewer jobs than machines: if that is the wrong way round, see --rows".into());
    }
    let notation = Notation { mark: times.mark, needs_units: times.is_mixed || times.unit.clock };
    account.extend(rules::apply(&mut named, table, changeovers, notation, options)?);
    let is_used =
        |part: &Part<'_>| part.is_rule(options) || changeovers.is_some() && part.names_families();
    let left_out: Vec<_> = table
        .parts
        .iter()
        .filter(|part| !is_used(part))
        .filter_map(|part| Some(format!("{} ({})", part.title, fate(part, &mut named, &times)?)))
        .collect();
    account.extend(left_out.into_iter().map(|part| format!("not used: {part}")));
    Ok((named, account))
}

/// For an instance that comes from no table. Returns the account.
pub(super) fn apply_options(
    named: &mut NamedInstance,
    changeovers: Option<&Page>,
    options: &Options,
) -> Result<Vec<String>> {
    rules::apply(named, &Table::default(), changeovers, Notation::default(), options)
}

/// Data of another problem, unless its values make no difference.
fn refuse_other_problem(part: &Part<'_>) -> Result<()> {
    let texts = || part.cells.iter().map(|cell| cell.text).filter(|text| !is_blank(text));
    let what = match part.role {
        Role::Quantities if !part.holds_only(1.0) => "quantities",
        Role::ParallelMachines if !part.holds_only(1.0) => "counts of parallel machines",
        Role::Factories if !part.holds_only(1.0) => "factories",
        Role::Routes if texts().any(|text| Some(text) != texts().next()) => {
            "routes, as in a job shop"
        }
        _ => return Ok(()),
    };
    let mut fault = Fault::another_problem(format!("{} holds {what}", part.title));
    if part.title.starts_with("column \"") && part.role != Role::ParallelMachines {
        fault.cause.push_str(" (to leave it out, name the machines with --columns)");
    }
    Err(fault)
}

/// A list of names states a size too. `--columns` overrules the number of machines.
fn stated_with_names(table: &Table<'_>, options: &Options) -> Stated {
    let count = |role| {
        table
            .parts
            .iter()
            .find(|part| part.role == role)
            .map(|part| part.cells.len())
            .filter(|&count| count > 1)
    };
    Stated {
        jobs: table.stated.jobs.or(count(Role::JobNames)),
        machines: table
            .stated
            .machines
            .or(count(Role::MachineNames))
            .filter(|_| options.columns.is_empty()),
        ..table.stated
    }
}

/// What the rows are, if the stated sizes fit one way round only.
fn by_sizes(stated: &Stated, height: usize, width: usize) -> Option<Axis> {
    let fits = |jobs, machines| {
        stated.jobs.is_none_or(|stated| stated == jobs)
            && stated.machines.is_none_or(|stated| stated == machines)
    };
    match (fits(height, width), fits(width, height)) {
        (true, false) => Some(Axis::Jobs),
        (false, true) => Some(Axis::Machines),
        (false, false) => {
            Some(if stated.jobs == Some(width) { Axis::Machines } else { Axis::Jobs })
        }
        (true, true) => None,
    }
}

fn check_sizes(stated: &Stated, instance: &Instance) -> Result<()> {
    let sizes = [
        ("jobs", stated.jobs, instance.jobs(), ""),
        ("machines", stated.machines, instance.machines(), ": --columns names the machines"),
    ];
    match sizes
        .into_iter()
        .find(|&(_, stated, found, _)| stated.is_some_and(|stated| stated != found))
    {
        Some((what, Some(stated), found, advice)) => {
            Err(Fault::new(format!("it states {stated} {what}, and has times for {found}{advice}")))
        }
        _ => Ok(()),
    }
}

fn instance(times: &Times, height: usize, rows: Axis) -> Result<Instance, InstanceError> {
    let (values, width) = (&times.values, times.values.len() / height.max(1));
    match rows {
        Axis::Machines => Instance::new(height, values.clone()),
        Axis::Jobs => Instance::new(
            width,
            (0..values.len()).map(|at| values[at % width * height + at / width]).collect(),
        ),
    }
}

/// Returns a note if any name had to change.
fn give_names(
    named: &mut NamedInstance,
    table: &Table<'_>,
    machines: &[&Part<'_>],
    rows: Axis,
) -> Option<String> {
    let has_headings = machines.iter().any(|part| !part.heading.name.is_empty());
    let headings =
        has_headings.then(|| machines.iter().map(|part| part.heading.name.clone()).collect());
    let (jobs, machines) = if rows == Axis::Jobs {
        (table.names.clone(), headings)
    } else {
        (headings, table.names.clone())
    };
    let listed = |role, count: usize| {
        let list =
            table.parts.iter().find(|part| part.role == role && part.cells.len() == count)?;
        Some(list.cells.iter().map(|cell| cell.text.into()).collect())
    };
    named.job_names = listed(Role::JobNames, named.instance.jobs()).or(jobs);
    named.machine_names = listed(Role::MachineNames, named.instance.machines()).or(machines);
    named
        .job_names
        .as_deref_mut()
        .is_some_and(make_distinct)
        .then(|| "empty or repeated job names got their job's number".into())
}

/// Why a part does not shape the sequence, if it does not. Due dates go into the instance here.
fn fate(part: &Part<'_>, named: &mut NamedInstance, times: &Times) -> Option<&'static str> {
    Some(match part.role {
        Role::Machine | Role::JobNames | Role::MachineNames => return None,
        Role::Unused("empty") if part.heading.name.is_empty() => return None,
        Role::DueDates if named.due_dates.is_some() => "more due dates",
        Role::DueDates => due::read(part, named, times).map_or_else(
            |why| why,
            |dues| {
                named.due_dates = Some(dues);
                "due dates, which only mark late jobs without --objective tardiness"
            },
        ),
        Role::Weights => "weights or priorities",
        Role::Label => "names, numbers or text",
        Role::Unused(why) => why,
        Role::ReleaseDates | Role::SetupTimes | Role::SetupsByMachine => "all zero",
        Role::Quantities | Role::ParallelMachines | Role::Factories => "all one",
        Role::Routes => "the same route for all",
    })
}

/// Returns whether any name had to change.
fn make_distinct(names: &mut [String]) -> bool {
    let (mut seen, mut changed) = (HashSet::new(), false);
    for (number, name) in (1..).zip(names) {
        while name.is_empty() || !seen.insert(name.clone()) {
            (*name, changed) = (format!("{name} ({number})").trim_start().to_owned(), true);
        }
    }
    changed
}
