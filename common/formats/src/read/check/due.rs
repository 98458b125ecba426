//! Due dates, as times from the start or as dates.

use flowshop::{DueDates, NamedInstance, TimeUnit};

use super::times::Times;
use crate::clock::moment::{DAY, DateOrder, Moment};
use crate::read::cells::Cell;
use crate::read::roles::Part;
use crate::read::roles::words::Words;
use crate::read::values::{Measure, Number, is_blank, is_date};

/// Seconds from 1970, or why not, if any cell is a date. A day without a time may last to its end.
pub(super) fn dates(
    cells: &[Cell<'_>],
    lasts: bool,
) -> Option<Result<Vec<Option<i64>>, &'static str>> {
    let in_order = |order| {
        let date = |cell: &Cell<'_>| match cell.text {
            text if is_blank(text) || text == "-1" => Some(None),
            text => Moment::parse(text, Some(order))
                .map(|(at, has_time)| Some(at.0 + if lasts && !has_time { DAY - 1 } else { 0 })),
        };
        cells.iter().map(date).collect::<Option<Vec<_>>>()
    };
    cells.iter().any(|cell| is_date(cell.text)).then(|| {
        match (in_order(DateOrder::DayFirst), in_order(DateOrder::MonthFirst)) {
            (Some(one), Some(other)) if one != other => {
                Err("dates whose days and months could be swapped")
            }
            (one, other) => one.or(other).ok_or("dates in an unknown form"),
        }
    })
}

/// Whether numbers are weeks, dates such as 20270131, or a spreadsheet's days, and no times up to the horizon.
pub(super) fn are_disguised(part: &Part<'_>, horizon: u64, decimals: u8) -> bool {
    let words = Words::with_brackets(&part.heading.name);
    if words.list().iter().any(|word| ["week", "kw", "woche", "semaine", "semana"].contains(word)) {
        return true;
    }
    // A bare "due" may well hold loose times, so it gets more room than a "due date".
    let latest_time = horizon.saturating_mul(if words.list().len() > 1 { 1 } else { 10 });
    let is_day = |number: Number| {
        let is_date = (40_000.0..60_000.0).contains(&number.roughly())
            || (2.0e7..2.1e7).contains(&number.roughly());
        let is_bare = !number.clock && number.unit.is_none();
        is_bare && is_date && number.roughly() * 10f64.powi(decimals.into()) > latest_time as f64
    };
    let mut numbers = part.cells.iter().filter_map(|cell| Number::parse_any(cell.text)).peekable();
    numbers.peek().is_some() && numbers.all(is_day)
}

/// A day's last second stands for its end.
pub(super) fn exactly(date: Moment) -> Moment {
    Moment(date.0 + i64::from(date.0.rem_euclid(DAY) == DAY - 1))
}

/// Or else why they cannot mark late jobs.
pub(super) fn read(
    part: &Part<'_>,
    named: &NamedInstance,
    times: &Times,
) -> Result<DueDates, &'static str> {
    let instance = &named.instance;
    if part.cells.len() != instance.jobs() {
        return Err("due dates, but not one for each job");
    }
    let texts = || {
        part.cells
            .iter()
            .map(|cell| Some(cell.text).filter(|text| !is_blank(text) && *text != "-1"))
    };
    let each = |read: &dyn Fn(&str) -> Option<i64>| {
        texts()
            .map(|text| text.map_or(Some(None), |text| read(text).map(Some)))
            .collect::<Option<Vec<_>>>()
    };
    if let Some(dates) = dates(&part.cells, true) {
        return dates.map(DueDates::Dates);
    }
    let steps = |text: &str| {
        let number = Number::parse(text, times.mark, false)
            .filter(|number| times.unit.clock || !number.clock)?;
        let factor = match (
            number.unit.or(part.heading.measure.and_then(Measure::time_unit)),
            times.time_unit,
        ) {
            (own, unit) if own == unit => 1.0,
            (None, _) if !times.is_mixed && !times.unit.clock => 1.0,
            // How much work a day holds depends on the shifts.
            (Some(own), Some(unit)) if own != TimeUnit::Days => {
                f64::from(own.seconds()) / f64::from(unit.seconds())
            }
            _ => return None,
        };
        // The rules may have called for a smaller unit.
        let finer = times
            .time_unit
            .zip(named.time_unit)
            .map_or(1, |(old, new)| old.seconds() / new.seconds());
        Some(
            (number.roughly() * factor * f64::from(finer) * 10f64.powi(named.unit.decimals.into())
                + 1e-6) as i64,
        )
    };
    let dues = each(&steps).ok_or("due dates in another unit than the times")?;
    let is_reachable = |(due, times): (&Option<i64>, &[u64])| {
        due.is_some_and(|due| due as u64 >= times.iter().sum())
    };
    if dues.iter().zip(instance.rows()).any(is_reachable) {
        Ok(DueDates::Times(dues))
    } else {
        Err("due dates that no job could meet, so perhaps in another unit")
    }
}
