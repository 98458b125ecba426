//! Finds the rows that are no jobs: totals, means, counts of machines.

use super::shape::{is_close, median, value};
use super::words::{Meaning, Words};
use super::{Part, Role};
use crate::read::cells::Cell;
use crate::read::values::{Measure, UNCALCULATED_TOTAL, looks_numeric, measure_of_heading};
use crate::read::{Fault, Result};

/// A name stands in one of the first columns.
const LABEL_COLUMNS: usize = 3;
/// The most machines that a stage is taken to have side by side.
const MAX_PARALLEL: f64 = 5.0;

/// Takes those rows out of the columns and the names, and returns them. `kind` is what the file
/// would call one: a row, or a column if the table was turned.
pub(in crate::read) fn take_out<'a>(
    columns: &mut [Part<'a>],
    names: &mut Option<Vec<String>>,
    kind: &str,
) -> Result<Vec<Part<'a>>> {
    let height = columns.first().map_or(0, |column| column.cells.len());
    let is_numeric = |column: &&Part<'_>| {
        2 * column.cells.iter().filter(|cell| looks_numeric(cell.text)).count() > height
    };
    let numeric: Vec<_> = columns.iter().filter(is_numeric).collect();
    let label = |row: usize| match &*names {
        Some(names) => names[row].as_str(),
        None => {
            let mut texts = columns.iter().take(LABEL_COLUMNS).map(|column| column.cells[row].text);
            texts.find(|text| !text.is_empty() && !looks_numeric(text)).unwrap_or("")
        }
    };
    let lines: Vec<_> = (0..height)
        .map(|row| Line::new(label(row), numeric.iter().map(|column| column.cells[row]).collect()))
        .collect();
    let mut roles = roles(&lines, kind)?;
    let has_subtotals = roles.iter().skip_while(|role| role.is_none()).any(Option::is_none);
    for (role, line) in roles.iter_mut().zip(&lines) {
        let is_text = |cell: &Cell<'_>| {
            !looks_numeric(cell.text) && (cell.text.is_empty() == (kind == "row"))
        };
        if (has_subtotals || kind != "row")
            && !line.cells.is_empty()
            && line.cells.iter().all(is_text)
        {
            *role = Some(Role::Unused("text"));
        }
    }

    let part = |(line, role): (Line<'_, 'a>, &Option<Role>)| {
        let title = match (line.label, line.cells.first()) {
            ("", Some(cell)) if kind == "row" => format!("line {}", cell.line),
            ("", Some(cell)) => format!("column {}", cell.column + 1),
            (label, _) => format!("{kind} {label:?}"),
        };
        Some(Part::new(title, (*role)?, line.cells))
    };
    let taken = lines.into_iter().zip(&roles).filter_map(part).collect();
    columns.iter_mut().for_each(|column| keep_jobs(&mut column.cells, &roles));
    names.iter_mut().for_each(|names| keep_jobs(names, &roles));
    Ok(taken)
}

fn keep_jobs<T>(items: &mut Vec<T>, roles: &[Option<Role>]) {
    let mut roles = roles.iter();
    items.retain(|_| roles.next().is_some_and(Option::is_none));
}

struct Line<'l, 'a> {
    label: &'l str,
    words: Words,
    /// Of the columns that hold numbers.
    cells: Vec<Cell<'a>>,
    values: Vec<Option<f64>>,
}

impl<'l, 'a> Line<'l, 'a> {
    fn new(label: &'l str, cells: Vec<Cell<'a>>) -> Self {
        Self {
            label,
            words: Words::of(label),
            values: cells.iter().map(|cell| value(cell.text)).collect(),
            cells,
        }
    }

    /// In how many columns it has these figures, if that is most of those that it fills.
    fn matches(&self, figures: impl Iterator<Item = f64>, tolerance: f64) -> usize {
        let is_it = |&(value, figure): &(&Option<f64>, f64)| {
            value.is_some_and(|value| {
                figure > 0.0 && (is_close(value, figure) || (value - figure).abs() <= tolerance)
            })
        };
        let matches = self.values.iter().zip(figures).filter(is_it).count();
        if 3 * matches >= 2 * self.values.iter().flatten().count() { matches } else { 0 }
    }
}

/// The sums of some job rows.
#[derive(Clone)]
struct Sums {
    rows: usize,
    sums: Vec<f64>,
}

impl Sums {
    fn add(&mut self, line: &Line<'_, '_>) {
        self.rows += 1;
        self.sums
            .iter_mut()
            .zip(&line.values)
            .for_each(|(sum, value)| *sum += value.unwrap_or(0.0));
    }
}

/// A job's row has no role.
fn roles(lines: &[Line<'_, '_>], kind: &str) -> Result<Vec<Option<Role>>> {
    let none = Sums { rows: 0, sums: vec![0.0; lines.first().map_or(0, |line| line.values.len())] };
    let (mut group, mut all, mut roles) = (none.clone(), none.clone(), Vec::new());
    let series = lines.get(lines.len() / 2).and_then(|line| line.words.stem());
    let typical =
        median(lines.iter().take(200).flat_map(|line| line.values.iter().flatten().copied()));
    for (at, line) in lines.iter().enumerate() {
        let is_in_series = series.is_some() && line.words.stem() == series && lines.len() > 2;
        let (is_edge, follows_total) =
            (at == 0 || at + 1 == lines.len(), roles.last() == Some(&Some(Role::TOTALS)));
        let says_total = !is_in_series && line.words.says(Meaning::Total);
        // Two small rows add up to a third now and then, so without a word it takes more figures.
        let is_sum = |sums: &Sums| match line.matches(sums.sums.iter().copied(), 0.0) {
            matches if says_total => matches > 0,
            matches
                if line.label.is_empty() && at + 1 < lines.len() && lines[0].label.is_empty() =>
            {
                matches > 3 && matches * sums.rows > 20
            }
            matches => matches >= 2 && matches * sums.rows.saturating_sub(1) >= 4,
        };
        let means = || all.sums.iter().map(|sum| sum / all.rows as f64);
        let has_fractions = line.values.iter().flatten().any(|value| value.fract() > 0.0);
        let is_mean = all.rows > 2
            && (follows_total || says_total || has_fractions && at + 1 == lines.len())
            && line.matches(means(), if follows_total || says_total { 0.5 } else { 0.05 }) >= 2;
        let is_uncalculated = line.cells.iter().any(|cell| cell.text == UNCALCULATED_TOTAL)
            && line.values.iter().all(Option::is_none);
        let own = median(line.values.iter().flatten().copied());
        let (leads_total, is_large) =
            (says_total && line.words.starts_with(Meaning::Total), own > 1.5 * typical);
        let is_total = !is_in_series && (is_sum(&group) || is_sum(&all) || is_mean)
            || is_uncalculated
            || says_total && follows_total
            || leads_total && at + 1 == lines.len() && is_large
            || says_total
                && line.words.is_just(Meaning::Total)
                && (line.label.chars().count() > 3 || is_large);
        let role = match () {
            () if is_total => Some(Role::TOTALS),
            () if leads_total && is_large => {
                return Err(unclear(line, kind, "totals that do not add up"));
            }
            () if is_in_series
                || !is_edge
                    && !follows_total
                    && roles.last().is_none_or(Option::is_none)
                    && at + 3 < lines.len() =>
            {
                None
            }
            () => by_label(line),
        };
        let is_tiny = line.values.len() > 1
            && line.values.iter().all(|value| {
                value.is_some_and(|value| {
                    (1.0..=MAX_PARALLEL).contains(&value) && value.fract() == 0.0
                })
            });
        if role.is_none()
            && is_edge
            && !is_in_series
            && series.is_some()
            && is_tiny
            && typical >= 4.0 * own
            && !line.label.is_empty()
        {
            return Err(unclear(line, kind, "counts of parallel machines"));
        }
        let is_set_apart =
            role.is_none() && !is_in_series && (is_edge || follows_total) && lines.len() > 2;
        if is_set_apart && is_tiny && line.words.says(Meaning::Machines) {
            return Err(unclear(line, kind, "counts of parallel machines"));
        } else if is_set_apart
            && line.words.ends_in(Meaning::Aside)
            && !lines[lines.len() / 2].words.ends_in(Meaning::Aside)
        {
            return Err(unclear(line, kind, "figures about the machines"));
        }
        if role.is_none() {
            group.add(line);
            all.add(line);
        } else {
            group = none.clone();
        }
        roles.push(role);
    }
    Ok(roles)
}

/// For a row at the top or the foot. Jobs have all sorts of names, so the words must be plain.
fn by_label(line: &Line<'_, '_>) -> Option<Role> {
    let words = &line.words;
    let is_sparse = line.values.iter().flatten().count() < line.values.len();
    if measure_of_heading(line.label) == Some(Measure::Other)
        && words.list().len() <= 2
        && line.label.contains(['%', '€', '$', '£'])
    {
        return Some(Role::Unused("no times, by its unit"));
    }
    match words.meaning()? {
        Meaning::Parallel
            if words.is_just(Meaning::Parallel)
                || words.says(Meaning::Machine)
                || words.says(Meaning::Machines) =>
        {
            Some(Role::ParallelMachines)
        }
        _ if words.is_just(Meaning::Machines) || words.list() == ["capacity"] => {
            Some(Role::ParallelMachines)
        }
        Meaning::Setup if words.is_just(Meaning::Setup) || words.says(Meaning::Time) => {
            Some(Role::SetupsByMachine)
        }
        Meaning::Result
            if is_sparse || words.is_just(Meaning::Result) || words.says(Meaning::Time) =>
        {
            Some(Role::RESULTS)
        }
        _ => None,
    }
}

fn unclear(line: &Line<'_, '_>, kind: &str, other: &str) -> Fault {
    Fault::new(format!(
        "{kind} {:?} may hold {other}, or be a job: delete it, or name it as the other jobs are",
        line.label
    ))
}
