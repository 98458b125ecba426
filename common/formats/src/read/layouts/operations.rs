//! Tables with a row per operation: job, machine, time.

use std::collections::{HashMap, HashSet};

use flowshop::Instance;

use super::frame::Frame;
use crate::read::cells::{Cell, Page, Row};
use crate::read::roles::stated::Stated;
use crate::read::roles::words::{Meaning, Words};
use crate::read::roles::{Heading, Lie, Part, Role, Table};
use crate::read::values::{Measure, is_date, looks_numeric, time_unit};
use crate::read::{Fault, Options, Result};

/// Such a table has few columns.
const MAX_COLUMNS: usize = 40;
/// Numbers alone are taken for jobs and machines only in a table this long.
const FEW_ROWS: usize = 6;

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
            .filter(|_| options.columns.is_empty())
            .unwrap_or(Role::Unused("no part of an operation"));
        if part.role == Role::DueDates {
            part.cells = routes
                .iter()
                .map(|route| {
                    route
                        .iter()
                        .map(|(_, row)| row.cell(at))
                        .max_by_key(|cell| !cell.text.is_empty())
                        .unwrap_or_default()
                })
                .collect();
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

/// The columns that make an operation.
struct Keys {
    job: usize,
    machine: usize,
    time: usize,
    step: Option<usize>,
    unit: Option<usize>,
}

/// What is known of a column.
struct Column<'a> {
    at: usize,
    words: Words,
    is_timed: bool,
    is_numeric: bool,
    /// A blank stands for the text above it, as under a merged cell.
    texts: Vec<&'a str>,
    distinct: usize,
}

impl Keys {
    fn has(&self, at: usize) -> bool {
        [Some(self.job), Some(self.machine), Some(self.time), self.step, self.unit]
            .contains(&Some(at))
    }

    /// By the headings where they are known, and else by two columns that pair off.
    fn find(frame: &Frame<'_>, options: &Options) -> Result<Option<Self>> {
        let all: Vec<_> = frame.span.clone().map(|at| Column::new(frame, at)).collect();
        let is_unit = |column: &&Column<'_>| {
            column.texts.iter().take(100).all(|text| time_unit(text).is_some())
        };
        let unit = all.iter().find(is_unit).map(|column| column.at);
        let is_free = |column: &&Column<'_>| {
            column.words.meaning().is_none_or(|meaning| meaning >= Meaning::Step)
                && Some(column.at) != unit
                && !column.texts.first().is_some_and(|text| is_date(text))
        };
        let free: Vec<_> = all.iter().filter(is_free).collect();
        let keys = || free.iter().copied().filter(|column| !column.is_timed);
        let is_machine = |column: &&Column<'_>| {
            column.words.says(Meaning::Machine)
                && column.words.stem().is_none()
                && (!column.is_numeric || column.words.is_just(Meaning::Machine))
        };
        // Beside `machine`, a column `stage` or `operation` numbers the steps.
        let named_machine = keys().filter(is_machine).max_by_key(|column| {
            (!column.is_numeric, column.distinct, !column.words.list().contains(&"operation"))
        });
        let is_job = |column: &&Column<'_>| {
            column.words.meaning() == Some(Meaning::Job)
                && (column.distinct < frame.rows.len()
                    || named_machine.is_some_and(|machine| machine.distinct == 1))
        };
        let named_job =
            keys().filter(is_job).max_by_key(|column| (column.distinct, usize::MAX - column.at));

        let is_pair = |job: &Column<'_>, machine: &Column<'_>| {
            job.at != machine.at && pair_off(job, machine, frame.rows.len())
        };
        let pair = named_job.zip(named_machine).or_else(|| {
            let candidates = || {
                keys()
                    .filter(|column| {
                        column.distinct > 1 && 2 * column.distinct <= frame.rows.len() + 1
                    })
                    .take(6)
            };
            let jobs = || {
                candidates().filter(|column| {
                    named_job.map_or(!is_machine(column), |job| job.at == column.at)
                })
            };
            let machines = || {
                candidates()
                    .filter(|column| named_machine.is_none_or(|machine| machine.at == column.at))
            };
            let pairs = jobs().flat_map(|job| machines().map(move |machine| (job, machine)));
            pairs
                .filter(|(job, machine)| is_pair(job, machine))
                .min_by_key(|(job, machine)| (job.distinct < machine.distinct, machine.is_numeric))
        });
        let Some((job, machine)) = pair else { return Ok(None) };

        let others = || {
            free.iter().copied().filter(|column| {
                column.is_numeric && column.at != job.at && column.at != machine.at
            })
        };
        let is_step = |column: &&Column<'_>| {
            !column.is_timed
                && (column
                    .words
                    .meaning()
                    .is_some_and(|meaning| matches!(meaning, Meaning::Step | Meaning::Machine))
                    || others().count() > 1 && column.follows(machine))
        };
        let step = others().find(is_step).map(|column| column.at);
        let rest: Vec<_> = others()
            .filter(|column| {
                Some(column.at) != step && column.words.meaning() != Some(Meaning::Job)
            })
            .collect();
        let is_chosen = |column: &&Column<'_>| {
            options.columns.iter().any(|choice| {
                Words::of(choice).list() == column.words.list()
                    || choice.parse() == Ok(column.at - frame.span.start + 1)
            })
        };
        let timed: Vec<_> =
            rest.iter()
                .copied()
                .filter(|column| {
                    if options.columns.is_empty() { column.is_timed } else { is_chosen(column) }
                })
                .collect();
        let is_named = named_job.zip(named_machine).is_some() && job.distinct < frame.rows.len();
        let time = match (&timed[..], &rest[..]) {
            ([time], _)
                if is_named
                    || rest.len() == 1
                    || !machine.is_numeric && named_job.or(named_machine).is_some() =>
            {
                time.at
            }
            ([], [time]) if options.columns.is_empty() => time.at,
            (_, [_, _, ..]) if is_named && is_pair(job, machine) => {
                let flags: Vec<_> = rest
                    .iter()
                    .map(|column| format!("--columns {}", column.at - frame.span.start + 1))
                    .collect();
                return Err(Fault::new(format!(
                    "it has a row per operation, and several columns may hold the time: pass {}",
                    flags.join(" or ")
                )));
            }
            _ => return Ok(None),
        };
        if named_job.or(named_machine).is_none() && machine.at < job.at && !machine.names_machines()
        {
            return Err(Fault::new(
                "it has a row per operation, but does not say which column is which: head them job, machine and time",
            ));
        }
        Ok(Some(Self { job: job.at, machine: machine.at, time, step, unit }))
    }
}

impl<'a> Column<'a> {
    fn new(frame: &Frame<'a>, at: usize) -> Self {
        let heading =
            frame.headings.as_ref().map(|headings| headings[at].clone()).unwrap_or_default();
        let above = |last: &mut &'a str, row: &Row<'a>| {
            *last = Some(row.cell(at).text).filter(|text| !text.is_empty()).unwrap_or(last);
            Some(*last)
        };
        let texts: Vec<_> = frame.rows.iter().scan("", above).collect();
        let words = Words::of(&heading.name);
        let is_numeric = 2 * texts.iter().take(100).filter(|text| looks_numeric(text)).count()
            > texts.len().min(100);
        let has_unit = heading.measure.is_some_and(|measure| measure != Measure::Other)
            || time_unit(&heading.name).is_some() && heading.name.len() > 1;
        let distinct = texts.iter().collect::<HashSet<_>>().len();
        Self {
            at,
            is_timed: is_numeric && (words.says(Meaning::Time) || has_unit),
            words,
            is_numeric,
            texts,
            distinct,
        }
    }

    /// Whether it has one value for each of the other's, and no two alike.
    fn follows(&self, other: &Self) -> bool {
        self.distinct == other.distinct
            && self.texts.iter().zip(&other.texts).collect::<HashSet<_>>().len() == other.distinct
    }

    fn names_machines(&self) -> bool {
        self.texts
            .first()
            .map(|text| Words::of(text))
            .is_some_and(|words| words.is_one_of(Meaning::Machine) || words.says(Meaning::Process))
    }
}

/// Whether each pair of their values comes once, and nearly all pairs do. Numbers must make all.
fn pair_off(job: &Column<'_>, machine: &Column<'_>, rows: usize) -> bool {
    let (pairs, all) = (
        job.texts.iter().zip(&machine.texts).collect::<HashSet<_>>().len(),
        job.distinct * machine.distinct,
    );
    let is_series = |column: &Column<'_>| column.is_numeric && column.words.stem().is_some();
    let is_plain = !job.is_numeric && !machine.is_numeric;
    pairs == rows
        && !is_series(job)
        && !is_series(machine)
        && if is_plain {
            2 * pairs > all
        } else {
            pairs == all && (rows >= FEW_ROWS || !job.is_numeric)
        }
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
