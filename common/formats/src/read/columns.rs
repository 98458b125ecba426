//! Tells a table's machines from its names, totals and other columns.

use super::grid::Cell;
use super::matrix::Matrix;
use super::number::looks_numeric;
use super::words::{Meaning, meaning, names_a_machine, stem};
use super::{Fault, Options, Result};

/// With this many rows, a rising first column is more likely ids than times.
const SUSPICIOUS_RISE: usize = 6;

/// A table's cells, column by column.
#[derive(Default)]
pub(super) struct Table<'a> {
    pub(super) headings: Option<Vec<&'a str>>,
    pub(super) columns: Vec<Vec<Cell<'a>>>,
    pub(super) notes: Vec<String>,
}

pub(super) fn select<'a>(mut table: Table<'a>, options: &Options) -> Result<Matrix<'a>> {
    let all = 0..table.columns.len();
    let first_time = table.first_time_column(options)?;
    let mut machines = if options.columns.is_empty() {
        table.machines(first_time)?
    } else {
        table.chosen(&options.columns)?
    };
    let labels: Vec<_> =
        (0..first_time).filter(|at| !machines.contains(at) && !table.is_aside(*at)).collect();
    let names = labels.iter().find(|&&at| table.is_text(at)).or(labels.first()).copied();
    table.drop_totals(&mut machines, names, options);

    let mut is_used = vec![false; all.len()];
    machines.iter().chain(&names).for_each(|&at| is_used[at] = true);
    let left_out: Vec<_> =
        all.filter(|&at| !is_used[at] && !table.is_empty(at)).map(|at| table.title(at)).collect();
    let mut notes = std::mem::take(&mut table.notes);
    notes.extend(names.map(|at| format!("column {} names the jobs", table.title(at))));
    if !left_out.is_empty() {
        notes.push(format!("not used: column {}", left_out.join(", ")));
    }
    let height = table.columns.first().map_or(0, Vec::len);
    let name = |cell: &Cell<'_>| cell.text.trim_end_matches(':').to_owned();
    let row_names = names
        .filter(|&at| !table.counts_from(at, 1))
        .map(|at| table.columns[at].iter().map(name).collect());
    Ok(Matrix {
        width: machines.len(),
        cells: (0..height)
            .flat_map(|row| machines.iter().map(move |&at| (at, row)))
            .map(|(at, row)| table.columns[at][row])
            .collect(),
        row_names,
        column_names: table
            .headings
            .as_ref()
            .map(|headings| machines.iter().map(|&at| headings[at].to_owned()).collect()),
        notes,
        ..Matrix::default()
    })
}

impl Table<'_> {
    fn heading(&self, at: usize) -> Option<&str> {
        self.headings.as_ref()?.get(at).copied()
    }

    fn title(&self, at: usize) -> String {
        self.heading(at)
            .filter(|heading| !heading.is_empty())
            .map_or((at + 1).to_string(), |heading| format!("{heading:?}"))
    }

    fn meaning(&self, at: usize) -> Option<Meaning> {
        meaning(self.heading(at)?)
    }

    fn is_aside(&self, at: usize) -> bool {
        matches!(self.meaning(at), Some(Meaning::Unused | Meaning::Total | Meaning::Foreign(_)))
            || self.is_empty(at) && self.heading(at) == Some("")
    }

    fn is_empty(&self, at: usize) -> bool {
        self.columns[at].iter().all(|cell| cell.text.is_empty())
    }

    fn is_text(&self, at: usize) -> bool {
        let filled = || self.columns[at].iter().filter(|cell| !matches!(cell.text, "" | "-"));
        2 * filled().filter(|cell| !looks_numeric(cell.text)).count() > filled().count()
    }

    /// Whether a column counts the rows. The last may be a totals row.
    fn counts_from(&self, at: usize, first: usize) -> bool {
        let is_totals =
            |cell: &Cell<'_>| cell.text.is_empty() || meaning(cell.text) == Some(Meaning::Total);
        let column = &self.columns[at];
        let counted = &column[..column.len() - usize::from(column.last().is_some_and(is_totals))];
        counted.iter().zip(first..).all(|(cell, number)| cell.text.parse() == Ok(number))
    }

    /// The columns before this one name or describe the jobs.
    fn first_time_column(&self, options: &Options) -> Result<usize> {
        let (width, height) = (self.columns.len(), self.columns.first().map_or(0, Vec::len));
        let is_like_next = |at: usize| {
            let stem_of = |at| self.heading(at).and_then(stem);
            self.heading(at).is_some_and(names_a_machine)
                || stem_of(at).is_some() && stem_of(at) == stem_of(at + 1)
        };
        let is_id = |at: usize| {
            at == 0
                && width > 1
                && height >= 3
                && !is_like_next(0)
                && (self.counts_from(0, 0) || self.counts_from(0, 1))
        };
        let is_label = |at: usize| {
            self.meaning(at) == Some(Meaning::Job)
                || self.is_text(at) && !is_like_next(at)
                || is_id(at)
        };
        let first = (0..width).find(|&at| !is_label(at) && !self.is_aside(at)).unwrap_or(width);

        let rises = || {
            let numbers: Option<Vec<u64>> =
                self.columns[0].iter().map(|cell| cell.text.parse().ok()).collect();
            numbers.is_some_and(|numbers| numbers.is_sorted_by(|a, b| a < b))
        };
        let is_settled =
            !options.columns.is_empty() || options.rows.is_some() && self.headings.is_none();
        if first == 0
            && width > 1
            && height >= SUSPICIOUS_RISE
            && !is_settled
            && !is_like_next(0)
            && rises()
        {
            return Err(Fault::new(format!(
                "column {} only rises, so it may hold job numbers or times: pass --columns 2-{width} or --columns 1-{width}",
                self.title(0)
            )));
        }
        Ok(first)
    }

    fn machines(&self, first: usize) -> Result<Vec<usize>> {
        for at in 0..self.columns.len() {
            if let Some(Meaning::Foreign(what)) = self.meaning(at) {
                let mut fault =
                    Fault::another_problem(format!("column {} holds {what}", self.title(at)));
                fault.cause.push_str(" (to leave it out, name the machines with --columns)");
                return Err(fault);
            }
        }
        let is_named_id =
            |at| self.meaning(at) == Some(Meaning::Job) && self.heading(at) != Some("");
        let mut machines: Vec<_> = (first..self.columns.len())
            .filter(|&at| !self.is_aside(at) && !is_named_id(at))
            .collect();
        // Text after the times is a remark. Between them it is a mistake, and is reported as one.
        let is_remark = |at: usize| {
            self.is_text(at)
                && !self.columns[at].iter().any(|cell| looks_numeric(cell.text))
                && !self.heading(at).is_some_and(names_a_machine)
        };
        while machines.pop_if(|&mut at| is_remark(at)).is_some() {}
        if machines.is_empty() {
            Err(Fault::new("no column holds times: --columns names them"))
        } else {
            Ok(machines)
        }
    }

    fn chosen(&self, choices: &[String]) -> Result<Vec<usize>> {
        let width = self.columns.len();
        let number = |text: &str| {
            text.trim().parse::<usize>().ok().filter(|number| (1..=width).contains(number))
        };
        let mut chosen = Vec::new();
        for choice in choices {
            let named = (0..width).find(|&at| {
                self.heading(at)
                    .is_some_and(|heading| heading.to_lowercase() == choice.trim().to_lowercase())
            });
            let (first, last) = choice.split_once('-').unwrap_or((choice, choice));
            match (named, number(first), number(last)) {
                (Some(at), ..) => chosen.push(at),
                (_, Some(first), Some(last)) if first <= last => chosen.extend(first - 1..last),
                _ => {
                    return Err(Fault::new(format!(
                        "--columns: there is no column {choice:?} among its {width}"
                    )));
                }
            }
        }
        Ok(chosen)
    }

    /// Drops a last row that is labelled as totals, and a last row or column that adds up the others.
    fn drop_totals(&mut self, machines: &mut Vec<usize>, names: Option<usize>, options: &Options) {
        let says_total = |cell: &Cell<'_>| {
            meaning(cell.text) == Some(Meaning::Total)
                && !cell.text.contains(|c: char| c.is_ascii_digit())
        };
        let is_labelled = self.columns.iter().any(|column| column.last().is_some_and(says_total));
        let has_name = names
            .is_some_and(|at| self.columns[at].last().is_some_and(|cell| !cell.text.is_empty()));
        let is_sum = !has_name
            && machines.len() > 1
            && machines.iter().all(|&at| ends_in_sum(self.columns[at].iter(), 3));
        if is_labelled || is_sum {
            self.columns.iter_mut().for_each(|column| _ = column.pop());
            self.notes.push("the totals row is not used".into());
        }
        let height = self.columns.first().map_or(0, Vec::len);
        let is_machine =
            machines.last().and_then(|&at| self.heading(at)).is_some_and(names_a_machine);
        let adds_up =
            |row: usize| ends_in_sum(machines.iter().map(|&at| &self.columns[at][row]), 2);
        if options.columns.is_empty() && !is_machine && height >= 3 && (0..height).all(adds_up) {
            machines.pop();
        }
    }
}

/// Whether the last cell is the sum of the others, of which there are at least `terms`.
fn ends_in_sum<'a>(cells: impl Iterator<Item = &'a Cell<'a>>, terms: usize) -> bool {
    let values: Option<Vec<f64>> =
        cells.map(|cell| cell.text.replace(',', ".").parse().ok()).collect();
    let Some((&last, others)) = values.as_deref().and_then(<[_]>::split_last) else { return false };
    others.len() >= terms && last > 0.0 && (others.iter().sum::<f64>() - last).abs() <= 1e-9 * last
}
