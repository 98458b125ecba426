//! Finds out which job and which machine each set-up time is for.

use flowshop::{NamedInstance, Setups};

use super::amounts::{Amount, Notation, fault};
use super::machines::assign;
use crate::read::cells::{Cell, Page};
use crate::read::layouts::changeovers::{self, Matrix};
use crate::read::roles::{Heading, Part, Role, Table};
use crate::read::values::{fold, is_blank};
use crate::read::{Fault, Options, Result, some_of};

/// Laid out as in [`Setups`].
pub(super) struct Found {
    families: Option<Vec<u16>>,
    pub(super) times: Vec<Amount>,
    pub(super) account: String,
}

impl Found {
    pub(super) fn in_steps(self, steps: impl Fn(Amount) -> Result<i64>) -> Result<Setups> {
        let times =
            self.times.into_iter().map(|time| Ok(steps(time)? as u64)).collect::<Result<_>>()?;
        Ok(match self.families {
            Some(families) => Setups::ByPair { families, times },
            None => Setups::ByJob(times),
        })
    }
}

pub(super) fn find(
    named: &NamedInstance,
    table: &Table<'_>,
    changeovers: Option<&Page>,
    notation: Notation,
    options: &Options,
) -> Result<Option<Found>> {
    let (jobs, machines) = (named.instance.jobs(), named.instance.machines());
    let finder = Finder { named, table, notation, jobs, machines };
    let is_setup = |part: &&Part<'_>| {
        matches!(part.role, Role::SetupTimes | Role::SetupsByMachine) && part.is_rule(options)
    };
    match (&Vec::from_iter(table.parts.iter().filter(is_setup))[..], changeovers) {
        ([], None) => return Ok(None),
        ([], Some(page)) => {
            finder.of_matrices(page, options).map_err(|fault| fault.within(&page.place))
        }
        ([part, ..], Some(_)) => Err(Fault::new(format!(
            "{} holds set-up times, and so does --setups: keep one",
            part.title
        ))),
        ([part], None) if part.role == Role::SetupsByMachine => finder.of_line(part),
        ([part], None) if part.shape.len() > 1 || part.cells.len() != jobs => finder.of_block(part),
        (parts, None) => finder.of_columns(parts),
    }
    .map(Some)
}

struct Finder<'t, 'a> {
    named: &'t NamedInstance,
    table: &'t Table<'a>,
    notation: Notation,
    jobs: usize,
    machines: usize,
}

impl Finder<'_, '_> {
    fn time(&self, cell: Option<&Cell<'_>>, heading: &Heading, title: &str) -> Result<Amount> {
        let Some(cell) = cell else { return Ok(Amount::default()) };
        let amount = self.notation.read(cell, heading, title)?.unwrap_or_default();
        if amount.is_negative { Err(fault(cell, title, "is a negative time")) } else { Ok(amount) }
    }

    fn by_job(
        &self,
        account: String,
        time: impl Fn(usize, usize) -> Result<Amount>,
    ) -> Result<Found> {
        let times =
            (0..self.jobs * self.machines).map(|at| time(at / self.machines, at % self.machines));
        Ok(Found { families: None, times: times.collect::<Result<_>>()?, account })
    }

    fn by_pair(
        &self,
        account: String,
        families: Vec<u16>,
        count: usize,
        time: impl Fn(usize, usize, usize) -> Result<Amount>,
    ) -> Result<Found> {
        Setups::check_size(count, self.machines).map_err(Fault::new)?;
        let mut members = vec![0; count];
        families.iter().for_each(|&family| members[usize::from(family)] += 1);
        let time = |at: usize| match (at / self.machines / count, at / self.machines % count) {
            // No job follows itself, so the file may have anything there.
            (from, to) if from == to && members[from] < 2 => Ok(Amount::default()),
            (from, to) => time(at % self.machines, from, to),
        };
        let times = (0..count * count * self.machines).map(time).collect::<Result<_>>()?;
        Ok(Found { families: Some(families), times, account })
    }

    /// A line of the table that crosses the machines.
    fn of_line(&self, part: &Part<'_>) -> Result<Found> {
        let machines: Vec<_> =
            self.table.parts.iter().filter(|part| part.role == Role::Machine).collect();
        self.by_job(format!("set-up times for all jobs from {}", part.title), |_, machine| {
            let own = &machines[machine.min(machines.len() - 1)];
            let crosses = |cell: &&Cell<'_>| {
                cell.column == own.cells[0].column || cell.line == own.cells[0].line
            };
            self.time(part.cells.iter().find(crosses), &own.heading, &part.title)
        })
    }

    /// Nested lists, or lines of numbers. Their sizes say what they are.
    fn of_block(&self, part: &Part<'_>) -> Result<Found> {
        let Self { jobs, machines, .. } = *self;
        let time = |at: usize| self.time(part.cells.get(at), &part.heading, &part.title);
        let (by_job, by_pair) = (
            format!("set-up times by job from {}", part.title),
            format!("set-up times by pair of jobs from {}", part.title),
        );
        let own_families = || (0..jobs as u16).collect();
        let has_empty_diagonal = || {
            part.cells.iter().step_by(jobs + 1).all(|cell| is_blank(cell.text) || cell.text == "0")
        };
        let shape = if part.shape.is_empty() { vec![part.cells.len()] } else { part.shape.clone() };
        if shape == [machines, jobs, jobs] || shape == [machines * jobs, jobs] && machines > 1 {
            self.by_pair(by_pair, own_families(), jobs, |machine, from, to| {
                time((machine * jobs + from) * jobs + to)
            })
        } else if shape == [jobs, jobs] && (jobs != machines || has_empty_diagonal()) {
            self.by_pair(by_pair + ", on every machine", own_families(), jobs, |_, from, to| {
                time(from * jobs + to)
            })
        } else if shape == [jobs, machines] || shape == [jobs, 1, machines] {
            self.by_job(by_job + ", a row per job", |job, machine| time(job * machines + machine))
        } else if shape == [machines, jobs] {
            self.by_job(by_job + ", a row per machine", |job, machine| time(machine * jobs + job))
        } else if shape == [machines] {
            self.by_job(format!("set-up times for all jobs from {}", part.title), |_, machine| {
                time(machine)
            })
        } else {
            let sizes = Vec::from_iter(shape.iter().map(usize::to_string)).join(" x ");
            Err(Fault::new(format!(
                "the set-up times in {} have the wrong size: {}, where {jobs} jobs on {machines} machines call for \
                 {machines} x {jobs} x {jobs} by pair, or {jobs} x {machines} by job",
                part.title,
                if shape.contains(&0) { "rows of several lengths" } else { &sizes },
            )))
        }
    }

    fn of_columns(&self, parts: &[&Part<'_>]) -> Result<Found> {
        if let Some(part) = parts.iter().find(|part| part.cells.len() != self.jobs) {
            return Err(Fault::new(format!(
                "{} holds {} set-up times, for {} jobs",
                part.title,
                part.cells.len(),
                self.jobs
            )));
        }
        let (sources, place) =
            assign(self.named, parts.iter().map(|part| part.heading.name.clone()).collect())?;
        let account = format!(
            "set-up times by job from {}, {place}",
            some_of(parts.iter().map(|part| &part.title))
        );
        self.by_job(account, |job, machine| match sources[machine].map(|at| parts[at]) {
            Some(part) => self.time(part.cells.get(job), &part.heading, &part.title),
            None => Ok(Amount::default()),
        })
    }

    fn of_matrices(&self, page: &Page, options: &Options) -> Result<Found> {
        let matrices = changeovers::find(page)?;
        let (sources, place) =
            assign(self.named, matrices.iter().map(|matrix| matrix.captions.join(" ")).collect())?;
        let (families, names, by) = self.families(&matrices[0])?;
        let mut laid_out = Vec::new();
        for matrix in &matrices {
            let place = |(at, name): (usize, &String)| match matrix.places.is_empty() {
                true => Some(at).filter(|_| matrix.rows.len() == names.len()),
                false => matrix.places.get(name).copied(),
            };
            let places: Option<Vec<_>> = names.iter().enumerate().map(place).collect();
            let heading = matrix
                .captions
                .iter()
                .map(|caption| Heading::of(caption))
                .find(|heading| heading.measure.is_some());
            laid_out.push((
                places.ok_or_else(|| Fault::new("its matrices do not all have the same names"))?,
                heading.unwrap_or_default(),
            ));
        }
        self.by_pair(
            format!("changeovers by {by} from --setups, {place}"),
            families,
            names.len(),
            |machine, from, to| {
                let Some(at) = sources[machine] else { return Ok(Amount::default()) };
                let ((places, heading), title) = (&laid_out[at], "the changeover matrix");
                let cell = &matrices[at].rows[places[from]][places[to]];
                if is_blank(cell.text) && from != to && !options.blank_as_zero {
                    return Err(fault(
                        cell,
                        title,
                        "is an empty cell: if that change takes no time, pass --blank-as-zero",
                    ));
                }
                self.time(Some(cell), heading, title)
            },
        )
    }

    /// Each job's family, each family's folded name, and where those come from.
    fn families(&self, matrix: &Matrix<'_>) -> Result<(Vec<u16>, Vec<String>, String)> {
        let numbers: Vec<_> = (1..=self.jobs).map(|number| number.to_string()).collect();
        if matrix.places.is_empty() {
            let wrong = format!(
                "the matrix has the wrong size: {0} x {0}, for {1} jobs",
                matrix.rows.len(),
                self.jobs
            );
            return (matrix.rows.len() == self.jobs)
                .then(|| ((0..self.jobs as u16).collect(), numbers, "job".into()))
                .ok_or_else(|| Fault::new(wrong));
        }
        let mut parts: Vec<_> = self
            .table
            .parts
            .iter()
            .filter(|part| {
                matches!(part.role, Role::Label | Role::Unused(_)) && part.cells.len() == self.jobs
            })
            .collect();
        parts.sort_by_key(|part| !part.names_families());
        let columns = parts.iter().map(|part| {
            (part.title.clone(), Vec::from_iter(part.cells.iter().map(|cell| cell.text.to_owned())))
        });
        let of_jobs = [self.table.names.clone(), self.named.job_names.clone(), Some(numbers)];
        let lists = columns.chain(of_jobs.into_iter().flatten().map(|names| ("job".into(), names)));
        let unknown = |list: &[String]| {
            Vec::from_iter(
                list.iter().filter(|name| !matrix.places.contains_key(&fold(name))).cloned(),
            )
        };
        let (by, list) = lists
            .filter(|(_, list)| list.len() == self.jobs)
            .min_by_key(|(_, list)| unknown(list).len())
            .unwrap_or_default();
        if let Some(name) = unknown(&list).first() {
            return Err(Fault::new(format!(
                "the matrix has no {name:?}: its names must be those of all jobs, or all that one column holds"
            )));
        }
        let mut names: Vec<_> = list.iter().map(|name| fold(name)).collect();
        names.sort_by_key(|name| matrix.places[name]);
        names.dedup();
        let family = |name: &String| {
            names.partition_point(|other| matrix.places[other] < matrix.places[&fold(name)]) as u16
        };
        Ok((list.iter().map(family).collect(), names, by))
    }
}
