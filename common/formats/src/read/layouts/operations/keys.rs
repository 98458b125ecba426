//! Which columns hold an operation's job, its machine and its time.

use std::cmp::Reverse;
use std::collections::HashSet;

use crate::read::cells::Row;
use crate::read::layouts::frame::Frame;
use crate::read::roles::words::{Meaning, Words};
use crate::read::values::{Measure, is_date, looks_numeric, time_unit};
use crate::read::{Fault, Options, Result};

/// Numbers alone are taken for jobs and machines only in a table this long.
const FEW_ROWS: usize = 6;
/// The columns that are tried against each other.
const MAX_CANDIDATES: usize = 6;

/// The columns that make an operation.
pub(super) struct Keys {
    pub(super) job: usize,
    pub(super) machine: usize,
    pub(super) time: usize,
    pub(super) step: Option<usize>,
    pub(super) unit: Option<usize>,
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
    pub(super) fn has(&self, at: usize) -> bool {
        [Some(self.job), Some(self.machine), Some(self.time), self.step, self.unit]
            .contains(&Some(at))
    }

    pub(super) fn find(frame: &Frame<'_>, options: &Options) -> Result<Option<Self>> {
        let all: Vec<_> = frame.span.clone().map(|at| Column::new(frame, at)).collect();
        let unit = all.iter().find(|column| column.holds_units()).map(|column| column.at);
        let free: Vec<_> =
            all.iter().filter(|column| column.is_free() && Some(column.at) != unit).collect();
        let Some(pair) = Pair::find(&free, frame.rows.len()) else { return Ok(None) };
        let Pair { job, machine, named } = pair;

        let is_other =
            |column: &&Column<'_>| column.is_numeric && ![job.at, machine.at].contains(&column.at);
        let mut others: Vec<_> = free.into_iter().filter(is_other).collect();
        let is_step = |column: &&Column<'_>| {
            let is_named = matches!(column.words.meaning(), Some(Meaning::Step | Meaning::Machine));
            !column.is_timed && (is_named || others.len() > 1 && column.follows(machine))
        };
        let step = others.iter().copied().find(is_step).map(|column| column.at);
        others.retain(|column| {
            Some(column.at) != step && column.words.meaning() != Some(Meaning::Job)
        });
        let Some(time) = pair.time_among(&others, frame, options)? else { return Ok(None) };
        if named == 0 && machine.at < job.at && !machine.names_machines() {
            return Err(Fault::new(
                "it has a row per operation, but does not say which column is which: head them job, machine and time",
            ));
        }
        Ok(Some(Self { job: job.at, machine: machine.at, time, step, unit }))
    }
}

/// The columns of the jobs and of the machines.
#[derive(Clone, Copy)]
struct Pair<'c> {
    job: &'c Column<'c>,
    machine: &'c Column<'c>,
    /// How many of the two say so in their headings.
    named: usize,
}

impl<'c> Pair<'c> {
    /// By the headings where they are known, and else by two columns that pair off.
    fn find(columns: &[&'c Column<'c>], rows: usize) -> Option<Self> {
        let keys = || columns.iter().copied().filter(|column| !column.is_timed);
        // Beside `machine`, a column `stage` or `operation` numbers the steps.
        let machine = keys().filter(|column| column.is_headed_machine()).max_by_key(|column| {
            (!column.is_numeric, column.distinct, !column.words.list().contains(&"operation"))
        });
        let repeats = |column: &Column<'_>| {
            column.distinct < rows || machine.is_some_and(|machine| machine.distinct == 1)
        };
        let jobs =
            keys().filter(|column| column.words.meaning() == Some(Meaning::Job) && repeats(column));
        let job = jobs.min_by_key(|column| Reverse(column.distinct));
        let named = usize::from(job.is_some()) + usize::from(machine.is_some());
        if let Some((job, machine)) = job.zip(machine) {
            return Some(Self { job, machine, named });
        }
        let repeating = keys().filter(|column| (2..=rows.div_ceil(2)).contains(&column.distinct));
        let repeating: Vec<_> = repeating.take(MAX_CANDIDATES).collect();
        let [jobs, machines] =
            [job, machine].map(|known| known.map_or(repeating.clone(), |known| vec![known]));
        let pairs = jobs
            .iter()
            .flat_map(|&job| machines.iter().map(move |&machine| Self { job, machine, named }));
        let pairs = pairs.filter(|pair| {
            pair.job.at != pair.machine.at && pair_off(pair.job, pair.machine, rows)
        });
        pairs
            .min_by_key(|pair| (pair.job.distinct < pair.machine.distinct, pair.machine.is_numeric))
    }

    /// Gives nothing if these columns are more likely machines of their own.
    fn time_among(
        self,
        columns: &[&Column<'_>],
        frame: &Frame<'_>,
        options: &Options,
    ) -> Result<Option<usize>> {
        let Self { job, machine, named } = self;
        let number = |column: &Column<'_>| column.at - frame.span.start + 1;
        let is_time = |column: &&&Column<'_>| match &options.columns[..] {
            [] => column.is_timed || columns.len() == 1,
            [choice] => {
                Words::of(choice).list() == column.words.list()
                    || choice.parse() == Ok(number(column))
            }
            _ => false,
        };
        let is_sure = machine.distinct > 1
            && (named == 2 || machine.is_headed_machine() || machine.names_machines());
        match columns.iter().filter(is_time).collect::<Vec<_>>()[..] {
            [time] if is_sure || columns.len() == 1 => Ok(Some(time.at)),
            _ if is_sure
                && columns.len() > 1
                && options.rows.is_none()
                && pair_off(job, machine, frame.rows.len()) =>
            {
                let flags: Vec<_> =
                    columns.iter().map(|column| format!("--columns {}", number(column))).collect();
                Err(Fault::new(format!(
                    "it has a row per operation, and several columns may hold the time: pass {}",
                    flags.join(" or ")
                )))
            }
            _ => Ok(None),
        }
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

    fn holds_units(&self) -> bool {
        self.texts.iter().take(100).all(|text| time_unit(text).is_some())
    }

    /// Whether neither its heading nor its dates give it another role.
    fn is_free(&self) -> bool {
        self.words.meaning().is_none_or(|meaning| meaning >= Meaning::Step)
            && !self.texts.first().is_some_and(|text| is_date(text))
    }

    /// Not `Machine 2`, which heads one machine's times.
    fn is_headed_machine(&self) -> bool {
        self.words.says(Meaning::Machine)
            && self.words.stem().is_none()
            && (!self.is_numeric || self.words.is_just(Meaning::Machine))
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
