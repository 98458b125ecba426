//! Due dates, as times from the start or as dates.

use flowshop::{DueDates, Instance, TimeUnit};

use super::times::Times;
use crate::moment::{DAY, DateOrder, Moment};
use crate::read::roles::Part;
use crate::read::values::{Measure, Number, is_blank, is_date};

/// Or else why they cannot mark late jobs.
pub(super) fn read(
    part: &Part<'_>,
    instance: &Instance,
    times: &Times,
) -> Result<DueDates, &'static str> {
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
    if texts().flatten().any(is_date) {
        // A day without a time lasts to its end.
        let in_order = |order| {
            each(&|text| {
                Moment::parse(text, Some(order))
                    .map(|(at, has_time)| at.0 + if has_time { 0 } else { DAY - 1 })
            })
        };
        return match (in_order(DateOrder::DayFirst), in_order(DateOrder::MonthFirst)) {
            (Some(one), Some(other)) if one != other => {
                Err("due dates whose days and months could be swapped")
            }
            (one, other) => {
                one.or(other).map(DueDates::Dates).ok_or("due dates in an unknown form")
            }
        };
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
        Some((number.roughly() * factor * 10f64.powi(times.unit.decimals.into()) + 1e-6) as i64)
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
