//! Gives each column of a table with a row per job its role.

use std::collections::{HashMap, HashSet};

use super::shape::{Kind, Shape, is_close, median};
use super::words::{Meaning, Words};
use super::{Part, Role};
use crate::read::values::Measure;
use crate::read::{Fault, Options, Result};

/// With fewer rows, a pattern in the values is as likely to be chance.
const FEW_ROWS: usize = 3;
/// With this many, a rising first column is more likely ids than times.
const SUSPICIOUS_RISE: usize = 6;
/// A column whose values are this many times its neighbours', or as much smaller, is on another scale.
const OTHER_SCALE: f64 = 2.5;
/// How many of a table's last columns are held against those before them.
const EDGE: usize = 3;
const SOMETHING_ELSE: &str = "something else";
const RELEASE_DATES: &str = "release dates";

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

/// A column that the evidence does not settle, and what else it may hold.
type Doubt = (usize, &'static str);

impl Columns<'_, '_> {
    pub(in crate::read) fn assign(mut self, options: &Options) -> Result<()> {
        let evidence = self.evidence();
        let mut doubts = Vec::new();
        for (at, own) in evidence.iter().enumerate() {
            self.parts[at].role = self.by_itself(at, own, &mut doubts);
        }
        self.find_labels(&evidence, options, &mut doubts);
        if !options.columns.is_empty() {
            return self.choose(&options.columns);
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
        let unit = |part: &Part<'_>| part.heading.measure.and_then(Measure::time_unit);
        let least_unit = self.parts.iter().filter_map(unit).min();
        let evidence = |(part, words): (&Part<'_>, Words)| {
            let group = Words::of(&part.heading.group);
            let meaning = match (words.meaning(), group.meaning()) {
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
                is_in_series: words.stem().is_some_and(|stem| stems[&stem] > 1)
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
            && (own.words.is_just(Meaning::Job) || !own.is_named_machine && !own.is_in_series);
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

    /// Other figures stand at a table's edges: in the first column, or in the last few.
    fn find_misfits(&mut self, evidence: &[Evidence], doubts: &mut Vec<Doubt>) {
        let machines = self.machines();
        let has_unit = |at: usize| {
            self.parts[at].heading.measure.is_some() || evidence[at].shape.has_time_unit
        };
        let is_marked = |at: usize| has_unit(at) || evidence[at].words.is_one_of(Meaning::Machine);
        let last_few = machines
            .len()
            .saturating_sub(EDGE)
            .max(EDGE)
            .min(machines.len().saturating_sub(1))
            .max(1)..machines.len();
        let at_end = last_few.into_iter().find_map(|place| {
            let other = self.misfit(machines[place], &machines[..place], evidence)?;
            let (inside, outside) = machines.split_at(place);
            Some((inside, outside, other)).filter(|_| {
                outside
                    .iter()
                    .all(|&at| !evidence[at].is_named_machine && !evidence[at].is_in_series)
            })
        });
        let inside = at_end.map_or(&machines[..], |(inside, ..)| inside);
        let at_start = inside
            .split_at_checked(1)
            .filter(|(_, rest)| !rest.is_empty())
            .and_then(|(first, rest)| Some((rest, first, self.misfit(first[0], rest, evidence)?)));
        let mut unlike = Vec::new();
        for (inside, outside, other) in at_end.into_iter().chain(at_start) {
            // Its values and its heading then both set it apart.
            let is_sure = ![SOMETHING_ELSE, RELEASE_DATES].contains(&other)
                && inside.len() > 1
                && inside.iter().all(|&at| is_marked(at))
                && !outside.iter().any(|&at| is_marked(at));
            if is_sure {
                unlike.extend(outside)
            } else {
                doubts.extend(outside.iter().map(|&at| (at, other)))
            }
        }
        unlike.into_iter().for_each(|at: usize| {
            self.parts[at].role = Role::Unused("unlike the machines, in its heading and its values")
        });
    }

    /// What a column may hold instead of times, if it is unlike these others.
    fn misfit(&self, at: usize, others: &[usize], evidence: &[Evidence]) -> Option<&'static str> {
        let (own, measure) = (&evidence[at], |at: usize| self.parts[at].heading.measure);
        let has_own_unit = own.shape.has_time_unit
            && others.iter().all(|&other| !evidence[other].shape.has_time_unit)
            || measure(at).is_some_and(|own| {
                own.time_unit().is_none_or(|unit| unit.seconds() <= 3600)
                    && others.iter().all(|&other| measure(other) != Some(own))
            });
        if own.is_in_series || own.is_named_machine || has_own_unit || self.height() <= FEW_ROWS {
            return None;
        }
        let all_others = |is_so: &dyn Fn(usize) -> bool| {
            others.len() >= 2 && others.iter().all(|&other| is_so(other))
        };
        let (shape, scale) = (&own.shape, scale(at, others, evidence));
        let total =
            |row: usize| others.iter().map(|&other| evidence[other].shape.values[row]).sum::<f64>();
        let above_total = (0..self.height()).filter(|&row| shape.values[row] >= total(row)).count();
        let zeros = |shape: &Shape| shape.values.iter().filter(|&&value| value == 0.0).count();
        let is_large = scale >= OTHER_SCALE * if others.len() > 1 { 1.0 } else { 2.0 };
        if is_large && 3 * above_total >= 2 * self.height() {
            Some("other figures, such as due dates")
        } else if zeros(shape) > 0
            && all_others(&|other| zeros(&evidence[other].shape) == 0)
            && (shape.values.is_sorted() || scale > 1.5 || at < others[0] && zeros(shape) > 1)
        {
            Some(RELEASE_DATES)
        } else if shape.is_whole()
            && (shape.range().1 <= 5.0 || shape.is_ranking())
            && scale <= 0.5 / OTHER_SCALE
            && others.len() > 1
        {
            Some("priorities or counts")
        } else if shape.values.iter().any(|value| value.fract() > 0.0)
            && all_others(&|other| evidence[other].shape.is_whole())
            && !(1.0 / OTHER_SCALE..OTHER_SCALE).contains(&scale)
        {
            Some("prices or weights")
        } else {
            let lacks_unit = measure(at).is_none()
                && !own.shape.has_time_unit
                && all_others(&|other| {
                    measure(other).is_some() || evidence[other].shape.has_time_unit
                });
            let is_outside_series =
                all_others(&|other| evidence[other].words.is_one_of(Meaning::Machine));
            (lacks_unit
                || is_outside_series
                || measure(at).is_some_and(|own| Some(own) != measure(others[0])))
            .then_some(SOMETHING_ELSE)
        }
    }

    /// The file's own count of machines settles a doubt, and else the user must.
    fn settle(&mut self, machines: &[usize], doubts: &[Doubt]) -> Result<()> {
        let is_doubted = |at: &usize| doubts.iter().any(|(doubted, _)| doubted == at);
        let sure: Vec<_> = machines.iter().copied().filter(|at| !is_doubted(at)).collect();
        match doubts.first() {
            _ if machines.is_empty() => {
                Err(Fault::new("no column holds times: --columns names them"))
            }
            None => Ok(()),
            Some(_) if self.stated_machines == Some(machines.len()) => Ok(()),
            Some(_) if self.stated_machines == Some(sure.len()) => {
                doubts.iter().for_each(|&(at, _)| {
                    self.parts[at].role = Role::Unused("past the stated number of machines")
                });
                Ok(())
            }
            Some(&(at, other)) => {
                let without: Vec<_> =
                    machines.iter().copied().filter(|&machine| machine != at).collect();
                Err(Fault::new(format!(
                    "{} may be a machine, or hold {other}: pass --columns {} to leave it out, or --columns {} to make it a machine",
                    self.parts[at].title,
                    self.flag(if sure.is_empty() { &without } else { &sure }),
                    self.flag(machines)
                )))
            }
        }
    }

    /// Such as `2-4,6`.
    fn flag(&self, columns: &[usize]) -> String {
        let range =
            |run: &[usize]| match [run[0], run[run.len() - 1]].map(|at| at + self.first_number) {
                [first, last] if first == last && self.named(&first.to_string()).is_none() => {
                    first.to_string()
                }
                [first, last] => format!("{first}-{last}"),
            };
        columns.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(",")
    }

    fn named(&self, name: &str) -> Option<usize> {
        let name = name.trim().to_lowercase();
        self.parts
            .iter()
            .position(|part| self.has_headings && part.heading.name.to_lowercase() == name)
    }

    /// The user's word is final. The chosen columns move to the end, in the order given.
    fn choose(self, choices: &[String]) -> Result<()> {
        let width = self.parts.len();
        let place = |text: &str| {
            text.trim()
                .parse::<usize>()
                .ok()?
                .checked_sub(self.first_number)
                .filter(|&at| at < width)
        };
        let mut chosen = Vec::new();
        for choice in choices {
            let (first, last) = choice.split_once('-').unwrap_or((choice, choice));
            match (self.named(choice), place(first), place(last)) {
                (Some(at), ..) => chosen.push(at),
                (_, Some(first), Some(last)) if first <= last => chosen.extend(first..=last),
                _ => {
                    return Err(Fault::new(format!(
                        "--columns: there is no column {choice:?} among its {width}"
                    )));
                }
            }
        }
        let machine = |&at: &usize| {
            let Part { title, heading, cells, .. } = &self.parts[at];
            Part {
                title: title.clone(),
                heading: heading.clone(),
                role: Role::Machine,
                cells: cells.clone(),
            }
        };
        let machines: Vec<_> = chosen.iter().map(machine).collect();
        let (chosen, mut places) = (HashSet::<usize>::from_iter(chosen), 0..);
        self.parts.retain(|_| places.next().is_some_and(|at| !chosen.contains(&at)));
        for part in self
            .parts
            .iter_mut()
            .filter(|part| !matches!(part.role, Role::Label | Role::DueDates | Role::Unused(_)))
        {
            part.role = Role::Unused("not among --columns");
        }
        self.parts.extend(machines);
        Ok(())
    }
}

/// A column's typical value, in typical values of the others.
fn scale(at: usize, others: &[usize], evidence: &[Evidence]) -> f64 {
    evidence[at].shape.median() / median(others.iter().map(|&other| evidence[other].shape.median()))
}
