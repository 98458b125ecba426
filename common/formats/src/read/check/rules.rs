//! Gives an instance the rules that its table holds and its options ask for.

use flowshop::{DueDates, NamedInstance, Objective, Rules, TimeUnit};

use super::amounts::{self, Amount, Notation, fault};
use super::due;
use super::setups::{self, Found};
use crate::clock::moment::Moment;
use crate::read::cells::{Cell, Page};
use crate::read::roles::words::Words;
use crate::read::roles::{Part, Role, Table};
use crate::read::values::{Measure, Number, is_blank, is_date};
use crate::read::{Fault, Options, Result};

/// A weight has at most this many.
const MAX_DECIMALS: u32 = 9;

/// Returns what the account says of them.
pub(super) fn apply(
    named: &mut NamedInstance,
    table: &Table<'_>,
    changeovers: Option<&Page>,
    notation: Notation,
    options: &Options,
) -> Result<Vec<String>> {
    if let Some((own, given)) =
        named.time_unit.zip(options.unit).filter(|(own, given)| own != given)
    {
        return Err(Fault::new(format!("its times were read as {own}, and --unit says {given}")));
    }
    named.time_unit = named.time_unit.or(options.unit);
    let mut reader = Reader { named, table, notation, options, account: Vec::new() };
    let [release, due] = [(Role::ReleaseDates, "release dates"), (Role::DueDates, "due dates")]
        .map(|(role, what)| reader.dates(role, what));
    let (release, due, (weights, weight_decimals)) = (release?, due?, reader.weights()?);
    let mut account = reader.account;
    let setups = setups::find(named, table, changeovers, notation, options)?;

    let (bare, times) = (named.time_unit, setups.iter().flat_map(|found| &found.times));
    account.extend(setups.as_ref().map(|found| found.account.clone()));
    account.extend(amounts::make_room(named, release.iter().chain(&due).flatten().chain(times))?);
    let steps = |amount| amounts::steps(amount, named, bare);
    let each = |list: Vec<Option<Amount>>| {
        list.into_iter().map(|amount| amount.map(steps).transpose()).collect::<Result<Vec<_>>>()
    };
    let mut rules = Rules::default();
    (rules.objective, rules.line, rules.weights, rules.due) =
        (options.objective, options.line, weights, each(due)?);
    // What was there before the start is there at the start.
    rules.release =
        each(release)?.into_iter().map(|date| date.unwrap_or(0).max(0) as u64).collect();
    rules.setups = setups.map(|found: Found| found.in_steps(steps)).transpose()?;
    if options.objective == Objective::Tardiness {
        let part = table.parts.iter().find(|part| part.role == Role::DueDates);
        let dates = part.and_then(|part| due::dates(&part.cells, true)?.ok());
        named.due_dates =
            Some(dates.map_or_else(|| DueDates::Times(rules.due.clone()), DueDates::Dates));
    }
    named.weight_decimals = weight_decimals;
    named.instance = named.instance.clone().with_rules(rules).map_err(Fault::new)?;
    Ok(account)
}

struct Reader<'t, 'a> {
    named: &'t NamedInstance,
    table: &'t Table<'a>,
    notation: Notation,
    options: &'t Options,
    account: Vec<String>,
}

impl<'t, 'a> Reader<'t, 'a> {
    /// The one part with this role, and its cell for each job.
    fn list(&mut self, role: Role, what: &str) -> Result<Option<(&'t Part<'a>, Vec<Cell<'a>>)>> {
        let mut parts =
            self.table.parts.iter().filter(|part| part.role == role && part.is_rule(self.options));
        let Some(part) = parts.next() else { return Ok(None) };
        if let Some(other) = parts.next() {
            return Err(Fault::new(format!(
                "both {} and {} hold {what}: remove or rename one",
                part.title, other.title
            )));
        }
        // A list loses the empty entries at its end.
        let (mut cells, jobs) = (part.cells.clone(), self.named.instance.jobs());
        let count = if let [count] = part.shape[..] { count } else { cells.len() };
        if count != jobs {
            return Err(Fault::new(format!(
                "{} holds {count} {what}, for {jobs} jobs",
                part.title
            )));
        }
        cells.resize(jobs, Cell::default());
        self.account.push(format!("{what} from {}", part.title));
        Ok(Some((part, cells)))
    }

    fn dates(&mut self, role: Role, what: &str) -> Result<Vec<Option<Amount>>> {
        let Some((part, cells)) = self.list(role, what)? else { return Ok(Vec::new()) };
        let Some(dates) = due::dates(&cells, role == Role::DueDates) else {
            if due::are_disguised(part, self.named.instance.horizon(), self.named.unit.decimals) {
                return Err(Fault::new(format!(
                    "{} seems to hold weeks or days of the calendar: write them as 2027-01-31",
                    part.title
                )));
            }
            // Files write -1 for none, unless other jobs are overdue too.
            let has_overdue = cells.iter().any(|cell| {
                cell.text.starts_with('-') && !is_blank(cell.text) && cell.text != "-1"
            });
            let is_none = |cell: &Cell<'_>| cell.text == "-1" && !has_overdue;
            self.account.extend(
                cells.iter().any(is_none).then(|| format!("-1 in {} stands for none", part.title)),
            );
            return cells
                .iter()
                .map(|cell| if is_none(cell) { Ok(None) } else { self.time(part, cell) })
                .collect();
        };
        let dates = dates.map_err(|cause| {
            Fault::new(format!("{} holds {cause}: write them as 2027-01-31", part.title))
        })?;
        let Some(start) = self.options.start.filter(|_| self.named.time_unit.is_some()) else {
            let flag = if self.options.start.is_some() {
                "--unit s, min or h"
            } else {
                "--start, such as \"2027-01-11 06:00\""
            };
            return Err(Fault::new(format!("{} holds real {what}, which need {flag}", part.title)));
        };
        let amount = |date: i64| {
            let seconds = start.work_until(due::exactly(Moment(date)), &self.options.shifts);
            Amount {
                number: Number::of_steps(seconds.unsigned_abs(), 0, Some(TimeUnit::Seconds)),
                is_negative: seconds < 0,
            }
        };
        Ok(dates.into_iter().map(|date| date.map(amount)).collect())
    }

    fn time(&self, part: &Part<'_>, cell: &Cell<'_>) -> Result<Option<Amount>> {
        if cell.text.get(..10).is_some_and(is_date) {
            return Err(fault(
                cell,
                &part.title,
                "is not as 2027-01-31 14:30 is: the plant's clock has no time zone",
            ));
        }
        match self.notation.read(cell, &part.heading, &part.title)? {
            Some(amount) if amount.number.clock && !self.named.unit.clock => Err(fault(
                cell,
                &part.title,
                "may be a time of day: write a date before it, or the time from the start",
            )),
            Some(amount) if amount.is_negative && part.role == Role::ReleaseDates => {
                Err(fault(cell, &part.title, "is a negative time"))
            }
            Some(amount)
                if amount.number.unit.is_some()
                    && self
                        .named
                        .time_unit
                        .or(part.heading.measure.and_then(Measure::time_unit))
                        .is_none() =>
            {
                Err(fault(
                    cell,
                    &part.title,
                    "has a unit, and the machines' times have none: pass --unit s, min or h",
                ))
            }
            amount => Ok(amount),
        }
    }

    /// As whole numbers, and their decimals. An empty cell is 1.
    fn weights(&mut self) -> Result<(Vec<u64>, u8)> {
        let Some((part, cells)) = self.list(Role::Weights, "weights")? else {
            return Ok(Default::default());
        };
        self.account
            .last_mut()
            .into_iter()
            .for_each(|note| note.push_str(", where more counts for more"));
        if Words::with_brackets(&part.heading.name).list().contains(&"1") {
            return Err(Fault::new(format!(
                "{} may be a ranking, and a weight counts for more the larger it is: give weights, or rename it",
                part.title
            )));
        }
        let plain = Notation { needs_units: false, ..self.notation };
        let weight = |cell: &Cell<'_>| match plain.read(cell, &Default::default(), &part.title)? {
            _ if is_blank(cell.text) => Ok(Number::of_steps(1, 0, None)),
            Some(Amount { number, is_negative: false })
                if number.unit.is_none() && number.decimals <= MAX_DECIMALS =>
            {
                Ok(number)
            }
            _ => Err(fault(
                cell,
                &part.title,
                "is no weight: a number from 0 up, with at most nine decimals",
            )),
        };
        let numbers = cells.iter().map(weight).collect::<Result<Vec<_>>>()?;
        let decimals = numbers.iter().map(|number| number.decimals).fold(0, u32::max);
        Ok((
            numbers.iter().map(|number| number.scaled(decimals).unwrap_or(u64::MAX)).collect(),
            decimals as u8,
        ))
    }
}
