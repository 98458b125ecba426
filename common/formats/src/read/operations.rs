//! Tables with a row per operation: job, machine, time.

use std::collections::HashMap;

use flowshop::Instance;

use super::grid::{Cell, Row};
use super::matrix::Matrix;
use super::number::DecimalMark;
use super::words::{Meaning, meaning};
use super::{Axis, Fault, Found, Options, Result};

/// Gives nothing if the headings are not those of such a table.
pub(super) fn read(
    header: Row<'_>,
    rows: &[Row<'_>],
    usual_mark: DecimalMark,
    options: &Options,
) -> Result<Option<Found>> {
    let meanings: Vec<_> =
        header.texts().map(|heading| meaning(heading).filter(|_| !heading.is_empty())).collect();
    let all = |wanted| {
        meanings
            .iter()
            .enumerate()
            .filter(move |(_, meaning)| **meaning == Some(wanted))
            .map(|(at, _)| at)
    };
    // Beside `machine`, a column `operation` numbers the steps.
    let machine = all(Meaning::Machine)
        .min_by_key(|&at| header.cell(at).text.eq_ignore_ascii_case("operation"));
    let job =
        all(Meaning::Job).min_by_key(|&at| !header.cell(at).text.to_lowercase().starts_with("job"));
    let (Some(job), Some(machine), Some(time)) = (job, machine, all(Meaning::Time).next()) else {
        return Ok(None);
    };
    if let Some(Meaning::Foreign(what)) =
        meanings.iter().flatten().find(|meaning| matches!(meaning, Meaning::Foreign(_)))
    {
        return Err(Fault::another_problem(format!("it has {what}")));
    }
    let step = all(Meaning::Step).chain(all(Meaning::Machine)).find(|&at| at != machine);

    let (mut jobs, mut machines) = (Names::default(), Names::default());
    let mut routes: Vec<Vec<(usize, Row<'_>)>> = Vec::new();
    for &row in rows.iter().filter(|row| {
        !row.cell(machine).text.is_empty() || meaning(row.cell(job).text) != Some(Meaning::Total)
    }) {
        if row.cell(job).text.is_empty() || row.cell(machine).text.is_empty() {
            return Err(Fault::on_line(row.line, "an operation needs a job and a machine"));
        }
        let (job, machine) =
            (jobs.number(row.cell(job).text), machines.number(row.cell(machine).text));
        Instance::check_size(jobs.list.len(), machines.list.len()).map_err(Fault::new)?;
        routes.resize_with(jobs.list.len(), Vec::new);
        routes[job].push((machine, row));
    }
    for route in &mut routes {
        route.sort_by_key(|(_, row)| step.and_then(|step| row.cell(step).text.parse::<u64>().ok()));
    }

    let order = common_order(&routes, machines.list.len())?;
    let mut cells = Vec::new();
    for (route, name) in routes.iter().zip(&jobs.list) {
        let mut operations = route.iter().peekable();
        for &machine in &order {
            cells.push(match operations.next_if(|(visited, _)| *visited == machine) {
                Some((_, row)) => row.cell(time),
                None if options.blank_as_zero => Cell { text: "", line: 0, column: 0 },
                None => {
                    let missing =
                        format!("job {name:?} has no time on {:?}", machines.list[machine]);
                    return Err(Fault::new(format!(
                        "{missing}: if it takes none there, pass --blank-as-zero"
                    )));
                }
            });
        }
    }
    let left_out: Vec<_> = header
        .texts()
        .enumerate()
        .filter(|(at, _)| ![job, machine, time].contains(at) && step != Some(*at))
        .collect();
    let matrix = Matrix {
        width: order.len(),
        cells,
        column_names: Some(order.iter().map(|&machine| machines.list[machine].clone()).collect()),
        row_names: Some(jobs.list),
        headings: header.texts().collect(),
        usual_mark,
        notes: left_out
            .iter()
            .map(|(_, heading)| format!("not used: column {heading:?}"))
            .collect(),
    };
    let mut found = matrix.read(Axis::Jobs, options)?;
    found.notes[0] = "a row per operation".into();
    Ok(Some(found))
}

/// The order of the machines that every route follows.
fn common_order(routes: &[Vec<(usize, Row<'_>)>], machines: usize) -> Result<Vec<usize>> {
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
