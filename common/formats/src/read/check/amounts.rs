//! The times that rules hold, and the one scale that they come to share with the machines' times.

use flowshop::{Instance, InstanceError, NamedInstance, TimeUnit};

use crate::read::cells::Cell;
use crate::read::roles::Heading;
use crate::read::values::{DecimalMark, MAX_DECIMALS, Measure, Number, is_blank};
use crate::read::{Fault, Result};

#[derive(Clone, Copy, Default)]
pub(super) struct Amount {
    pub(super) number: Number,
    pub(super) is_negative: bool,
}

/// How a file writes its machines' times.
#[derive(Clone, Copy, Default)]
pub(super) struct Notation {
    pub(super) mark: DecimalMark,
    /// There are several units, or durations such as 1:30:00, so a bare number has no meaning.
    pub(super) needs_units: bool,
}

impl Notation {
    /// Gives nothing for an empty cell.
    pub(super) fn read(
        self,
        cell: &Cell<'_>,
        heading: &Heading,
        title: &str,
    ) -> Result<Option<Amount>> {
        if is_blank(cell.text) {
            return Ok(None);
        }
        let digits = cell.text.trim_start_matches('-');
        let parse = |mark| Number::parse(digits, mark, heading.has_minutes_first());
        let number = parse(self.mark).or_else(|| parse(self.mark.other()));
        let mut number = number.ok_or_else(|| fault(cell, title, "is not a number"))?;
        number.unit = number.unit.or(heading.measure.and_then(Measure::time_unit));
        if self.needs_units && number.unit.is_none() && !number.is_zero() {
            return Err(fault(
                cell,
                title,
                "has no unit, among times that have one: put one in its heading",
            ));
        }
        Ok(Some(Amount { number, is_negative: digits.len() < cell.text.len() }))
    }
}

pub(super) fn fault(cell: &Cell<'_>, title: &str, problem: &str) -> Fault {
    let text: String = cell.text.chars().take(40).collect();
    let place = if cell.line > 0 { format!(", line {}", cell.line) } else { String::new() };
    Fault { place, cause: format!("{text:?} in {title} {problem}") }
}

/// Gives an instance the unit and the decimals in which its times and these amounts are all whole.
/// Returns a note if the unit is not the one that it had.
pub(super) fn make_room<'a>(
    named: &mut NamedInstance,
    amounts: impl Iterator<Item = &'a Amount> + Clone,
) -> Result<Option<String>> {
    let (own, numbers) = (named.time_unit, amounts.map(|amount| amount.number));
    let mut units = numbers.clone().filter_map(|number| number.unit);
    if units.clone().any(|unit| unit == TimeUnit::Days) && own != Some(TimeUnit::Days) {
        return Err(Fault::new(
            "how much work a day holds depends on the shifts: give dates, or hours of work",
        ));
    }
    let first = units.next();
    if own.is_none() && units.any(|unit| Some(unit) != first) {
        return Err(Fault::new(
            "its rules have several units, and its times none: pass --unit s, min or h",
        ));
    }
    let given = own.or(first);
    let in_unit = |number: Number, unit: Option<TimeUnit>| match unit {
        Some(unit) => Number { unit: number.unit.or(given), ..number }.exactly_in(unit),
        None => Some(number),
    };
    let smaller = [TimeUnit::Hours, TimeUnit::Minutes, TimeUnit::Seconds]
        .map(Some)
        .into_iter()
        .filter(|&unit| unit < given);
    let fitting = [given].into_iter().chain(smaller).find_map(|unit| {
        let decimals = numbers
            .clone()
            .try_fold(0, |most, number| Some(in_unit(number, unit)?.decimals.max(most)))?;
        Some((unit, decimals.max(named.unit.decimals.into()))).filter(|_| decimals <= MAX_DECIMALS)
    });
    let too_long = || Fault::new(InstanceError::TooLong);
    let (unit, decimals) = fitting.ok_or_else(too_long)?;
    if (unit, decimals) != (given, named.unit.decimals.into()) {
        let scaled = |&time| {
            in_unit(Number::of_steps(time, named.unit.decimals, given), unit)?.scaled(decimals)
        };
        let times = named
            .instance
            .rows()
            .flatten()
            .map(scaled)
            .collect::<Option<_>>()
            .ok_or_else(too_long)?;
        named.instance = Instance::new(named.instance.machines(), times).map_err(Fault::new)?;
    }
    (named.time_unit, named.unit.decimals) = (unit, decimals as u8);
    Ok(unit.filter(|_| unit != own).map(|unit| format!("all times are counted in {unit}")))
}

/// In the steps of an instance that has room for it. `bare` is the unit of a number that has none.
pub(super) fn steps(amount: Amount, named: &NamedInstance, bare: Option<TimeUnit>) -> Result<i64> {
    let number = Number { unit: amount.number.unit.or(bare), ..amount.number };
    let number = named.time_unit.map_or(Some(number), |unit| number.exactly_in(unit));
    let steps =
        number.and_then(|number| i64::try_from(number.scaled(named.unit.decimals.into())?).ok());
    steps
        .map(|steps| if amount.is_negative { -steps } else { steps })
        .ok_or_else(|| Fault::new(InstanceError::TooLong))
}
