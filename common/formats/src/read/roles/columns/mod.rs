//! Gives each column of a table with a row per job its role.

mod choice;
mod misfits;

use std::collections::{HashMap, HashSet};

use super::shape::{Kind, Shape, is_close, median};
use super::words::{Meaning, Words};
use super::{Part, Role};
use crate::read::values::Measure;
use crate::read::{Options, Result};

/// With fewer rows, a pattern in the values is as likely to be chance.
const FEW_ROWS: usize = 3;
/// With this many, a rising first column is more likely ids than times.
const SUSPICIOUS_RISE: usize = 6;
/// A column whose values are this many times its neighbours', or as much smaller, is on another scale.
const OTHER_SCALE: f64 = 2.5;
const SOMETHING_ELSE: &str = "something else";

/// Columns, each of which has the role of a machine until there is evidence against that.
pub(in crate::read) struct Columns<'t, 'a> {
    pub(in crate::read) parts: &'t mut Vec<Part<'a>>,
    pub(in crate::read) has_headings: bool,
    /// What `--columns` calls the first.
    pub(in crate::read) first_number: usize,
    pub(in crate::read) stated_machines: Option<usize>,
}

struct Evidence {
    words: Words,
    meaning: Option<Meaning>,
    shape: Shape,
    /// One of a series, such as `M2`.
    is_in_series: bool,
    /// Its words name a machine, or what one does.
    is_named_machine: bool,
}

impl Evidence {
    /// One of a series with a name, as `p2` is and `B` is not.
    fn is_numbered(&self) -> bool {
        self.is_in_series && self.words.list().len() > 1
    }
}

/// A column that the evidence does not settle, and what else it may hold.
type Doubt = (usize, &'static str);

impl Columns<'_, '_> {
    pub(in crate::read) fn assign(mut self, options: &Options) -> Result<()> {
        let evidence = self.evidence();
        let mut doubts = Vec::new();
        for (at, own) in evidence.iter().enumerate() {
            self.parts[at].role = match options.setups.is_some()
                && self.parts[at].names_families()
                && !own.is_named_machine
            {
                true => Role::Unused("text"),
                false => self.by_itself(at, own, &mut doubts),
            };
        }
        self.find_labels(&evidence, options, &mut doubts);
        if !options.columns.is_empty() {
            return self.choose(options);
        }
        self.find_worked_out(&evidence);
        if self.has_headings {
            self.find_misfits(&evidence, &mut doubts);
        }
        let machines = self.machines();
        doubts.retain(|(at, _)| machines.contains(at));
        self.settle(&machines, &doubts)
    }

    fn machines(&self) -> Vec<usize> {
        (0..self.parts.len()).filter(|&at| self.parts[at].role == Role::Machine).collect()
    }

    fn height(&self) -> usize {
        self.parts.first().map_or(0, |part| part.cells.len())
    }

    fn evidence(&self) -> Vec<Evidence> {
        let words: Vec<_> = self.parts.iter().map(|part| Words::of(&part.heading.name)).collect();
        let mut stems = HashMap::<_, usize>::new();
        words.iter().filter_map(Words::stem).for_each(|stem| *stems.entry(stem).or_default() += 1);
        // Beside `p1` and `p2`, lone letters are no series but the literature's symbols.
        let has_named_series = stems.iter().any(|(stem, &count)| !stem.is_empty() && count > 1);
        stems.retain(|stem, count| *count > 1 && !(stem.is_empty() && has_named_series));
        let unit = |part: &Part<'_>| part.heading.measure.and_then(Measure::time_unit);
        let least_unit = self.parts.iter().filter_map(unit).min();
        let evidence = |(part, words): (&Part<'_>, Words)| {
            let group = Words::of(&part.heading.group);
            let meaning = match (
                words.meaning().or(words.symbol().filter(|_| has_named_series)),
                group.meaning(),
            ) {
                (own, Some(shared))
                    if shared < Meaning::Step && own.is_none_or(|own| own >= Meaning::Step) =>
                {
                    Some(shared)
                }
                (own, _) => own,
            };
            let seconds = unit(part)
                .zip(least_unit)
                .map_or(1, |(own, least)| own.seconds() / least.seconds());
            let mut shape = Shape::of(&part.cells, seconds.into());
            if shape.has_time_unit {
                let least = f64::from(least_unit.map_or(1, |least| least.seconds()));
                shape.values.iter_mut().for_each(|value| *value /= least);
            }
            Evidence {
                is_in_series: words.stem().is_some_and(|stem| stems.contains_key(&stem))
                    || words.is_one_of(Meaning::Machine),
                is_named_machine: words.says(Meaning::Process)
                    || words.says(Meaning::Machine) && !words.is_just(Meaning::Machine),
                words,
                meaning,
                shape,
            }
        };
        self.parts.iter().zip(words).map(evidence).collect()
    }

    /// What a column's own heading, unit and cells say.
    fn by_itself(&self, at: usize, own: &Evidence, doubts: &mut Vec<Doubt>) -> Role {
        let measure = self.parts[at].heading.measure;
        let by_words = own.meaning.and_then(Role::by);
        let is_timed =
            own.shape.has_time_unit || measure.is_some_and(|measure| measure != Measure::Other);
        let names_jobs = own.words.says(Meaning::Job)
            && !own.words.says(Meaning::Time)
            && !is_timed
            && (own.words.is_just(Meaning::Job)
                || own.words.is_corner()
                || !own.is_named_machine && !own.is_in_series);
        match (own.shape.kind, by_words) {
            (Kind::Empty, None)
                if own.is_in_series || own.is_named_machine || !self.has_headings && at > 0 =>
            {
                Role::Machine
            }
            (Kind::Empty, _) => Role::Unused("empty"),
            (Kind::Totals, _) if !own.is_named_machine => Role::TOTALS,
            // `Routing` with times under it is a machine that cuts wood.
            (Kind::Numbers, Some(Role::Routes))
                if own.shape.values.iter().all(|value| !value.is_nan()) =>
            {
                Role::Machine
            }
            (Kind::Text, Some(Role::Unused(_) | Role::SetupTimes | Role::Quantities)) => {
                Role::Unused("text")
            }
            (Kind::Numbers, Some(Role::Unused(_)))
                if matches!(own.meaning, Some(Meaning::Aside | Meaning::Result))
                    && !self.is_about_another(at)
                    && own.words.ends_in(Meaning::Process)
                    && measure != Some(Measure::Other) =>
            {
                doubts.push((at, SOMETHING_ELSE));
                Role::Machine
            }
            (_, Some(role)) => role,
            (Kind::Dates, _) => Role::Unused("dates"),
            (Kind::Amounts, _) => Role::Unused("no times, by its unit"),
            _ if measure == Some(Measure::Other) => Role::Unused("no times, by its unit"),
            _ if names_jobs => Role::Label,
            (Kind::Text, _) if at > 0 && (own.is_in_series || own.is_named_machine && is_timed) => {
                Role::Machine
            }
            (Kind::Text, _)
                if at > 0
                    && own.shape.values.iter().any(|value| !value.is_nan())
                    && self.parts[at - 1].role == Role::Machine =>
            {
                Role::Machine
            }
            (Kind::Text, _) => Role::Label,
            (Kind::Counted, _) if at == 0 => Role::Label,
            _ if own.words.is_just(Meaning::Step) && !is_timed && !own.is_in_series => {
                Role::Unused("places in a sequence")
            }
            _ => Role::Machine,
        }
    }

    /// As `Idle Saw` is about `Saw`.
    fn is_about_another(&self, at: usize) -> bool {
        let name = &self.parts[at].heading.name;
        let mut others = self
            .parts
            .iter()
            .take(100)
            .filter_map(|part| part.heading.name.split([' ', '(']).next());
        others.any(|other| other.len() > 1 && !name.starts_with(other) && name.contains(other))
    }

    /// Numbers before the times that tell the jobs apart.
    fn find_labels(&mut self, evidence: &[Evidence], options: &Options, doubts: &mut Vec<Doubt>) {
        let (machines, height) = (self.machines(), self.height());
        let Some((&at, others @ [_, ..])) = machines.split_first() else { return };
        let own = &evidence[at];
        let has_unit = |at: usize| {
            self.parts[at].heading.measure.is_some() || evidence[at].shape.has_time_unit
        };
        if own.is_in_series || own.is_named_machine || has_unit(at) || own.words.says(Meaning::Time)
        {
            return;
        }
        let (shape, scale) = (&own.shape, scale(at, others, evidence));
        let is_first_label = self.parts[..at].iter().all(|part| part.role != Role::Label);
        let stands_out = others.iter().all(|&other| {
            has_unit(other) || evidence[other].is_in_series || evidence[other].is_named_machine
        });
        let is_unheaded = self.has_headings && own.words.list().is_empty();
        let is_label = shape.counts_rows()
            && (height >= FEW_ROWS && (at == 0 || height > FEW_ROWS) || stands_out || is_unheaded)
            || shape.is_like_ids()
                && height >= FEW_ROWS
                && scale >= if self.has_headings { 2.0 * OTHER_SCALE } else { 100.0 }
            || shape.is_ranking()
                && (height > SUSPICIOUS_RISE + 1
                    || self.has_headings
                        && height > FEW_ROWS
                        && (stands_out && is_first_label || scale < 1.0 / OTHER_SCALE))
            || is_unheaded && at == 0 && shape.distinct() == height;
        let is_settled = options.rows.is_some() && !self.has_headings;
        if is_label {
            self.parts[at].role = Role::Label;
        } else if at == 0 && !is_settled {
            let rises = shape.is_whole() && shape.values.is_sorted_by(|a, b| a < b);
            let is_serial = self.has_headings
                && height > FEW_ROWS
                && (shape.is_ranking() || shape.step().is_some_and(|step| step == 1.0));
            doubts.extend(
                (rises && height >= SUSPICIOUS_RISE || is_serial).then_some((at, "job numbers")),
            );
        }
    }

    /// Sums of the machines, and the starts and ends of the jobs in the file's order.
    fn find_worked_out(&mut self, evidence: &[Evidence]) {
        let height = self.height();
        let key = |values: &[f64]| {
            values.iter().map(|value| (value * 1e6).round() as i64).collect::<Vec<_>>()
        };
        let (mut sums, mut ends, mut moments, mut count) =
            (vec![0.0; height], vec![0.0; height], HashSet::new(), 0);
        let machines = self.machines();
        let longest = machines
            .iter()
            .filter(|&&at| evidence[at].meaning != Some(Meaning::Moment))
            .map(|&at| evidence[at].shape.values.iter().sum::<f64>())
            .fold(f64::MAX, f64::min);
        for &at in &machines {
            let Evidence { shape, meaning, .. } = &evidence[at];
            let is_named =
                evidence[at].is_in_series && evidence[at].words.is_one_of(Meaning::Machine);
            let is_sum = |by: usize| {
                sums.iter()
                    .zip(&shape.values)
                    .all(|(sum, value)| *sum > 0.0 && is_close(*sum / by as f64, *value))
            };
            let is_moment = *meaning == Some(Meaning::Moment)
                && (shape.range().1 >= longest / 2.0
                    && (shape.values.is_sorted() || shape.range().1 >= longest)
                    || shape.range().0 == 0.0 && shape.values.is_sorted());
            if is_moment
                || height > FEW_ROWS
                    && self.has_headings
                    && !is_named
                    && shape.distinct() == height
                    && moments.contains(&key(&shape.values))
            {
                self.parts[at].role = Role::RESULTS;
            } else if height >= FEW_ROWS
                && count >= 2
                && !is_named
                && (is_sum(1) || is_sum(count) && !shape.is_whole())
            {
                self.parts[at].role = Role::TOTALS;
            } else {
                let (mut free, mut starts) = (0.0f64, Vec::new());
                for ((end, sum), time) in ends.iter_mut().zip(&mut sums).zip(&shape.values) {
                    starts.push(free.max(*end));
                    free = free.max(*end) + time;
                    (*end, *sum) = (free, *sum + time);
                }
                moments.extend([key(&starts), key(&ends)]);
                count += 1;
            }
        }
    }
}

/// A column's typical value, in typical values of the others.
fn scale(at: usize, others: &[usize], evidence: &[Evidence]) -> f64 {
    evidence[at].shape.median() / median(others.iter().map(|&other| evidence[other].shape.median()))
}
