//! A reading of the plant's clock. It has no time zone, and knows no summer time.

use std::fmt;

use time::{Date, Month};

pub(crate) const DAY: i64 = 86_400;
const JULIAN_DAY_OF_1970: i64 = 2_440_588;

/// Seconds from the start of 1970.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Moment(pub(crate) i64);

/// The order of day and month where the year comes last.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum DateOrder {
    DayFirst,
    MonthFirst,
}

impl Moment {
    /// Reads `2027-01-11`, `11.01.2027` or, in the given order, `11/01/2027`, each perhaps with
    /// `06:00` or `06:00:30`. Returns also whether it had a time of day.
    pub(crate) fn parse(text: &str, order: Option<DateOrder>) -> Option<(Self, bool)> {
        let (date, clock) = text.split_once([' ', 'T']).unwrap_or((text, ""));
        let mark = date.chars().find(|c| matches!(c, '-' | '.' | '/'))?;
        let [first, second, third] = date.splitn(4, mark).collect::<Vec<_>>()[..] else {
            return None;
        };
        let (year, month, day) = match (first.len(), third.len(), mark, order) {
            (4, 1 | 2, ..) => (first, second, third),
            (1 | 2, 2 | 4, '.', _) | (1 | 2, 2 | 4, _, Some(DateOrder::DayFirst)) => {
                (third, second, first)
            }
            (1 | 2, 2 | 4, _, Some(DateOrder::MonthFirst)) => (third, first, second),
            _ => return None,
        };
        let year = year.parse::<u16>().ok()? + if year.len() == 2 { 2000 } else { 0 };
        let month = Month::try_from(month.parse::<u8>().ok()?).ok()?;
        let date = Date::from_calendar_date(year.into(), month, day.parse().ok()?).ok()?;
        let seconds = if clock.is_empty() { 0 } else { time_of_day(clock.trim())? };
        Some((
            Self((i64::from(date.to_julian_day()) - JULIAN_DAY_OF_1970) * DAY + seconds),
            !clock.is_empty(),
        ))
    }

    /// Up to the year 9999.
    pub(crate) fn date(self) -> Option<Date> {
        Date::from_julian_day((self.0.div_euclid(DAY) + JULIAN_DAY_OF_1970).try_into().ok()?).ok()
    }

    /// Seconds since the last Monday began.
    pub(crate) fn in_week(self) -> i64 {
        // 1970 began on a Thursday.
        (self.0 + 3 * DAY).rem_euclid(7 * DAY)
    }

    /// Days as spreadsheets count them.
    pub(crate) fn serial(self) -> f64 {
        25_569.0 + self.0 as f64 / DAY as f64
    }

    /// Such as `Mon 11 Jan`.
    pub(crate) fn day_name(self) -> String {
        let name = |date: Date| {
            format!(
                "{:.3} {} {:.3}",
                date.weekday().to_string(),
                date.day(),
                date.month().to_string()
            )
        };
        self.date().map(name).unwrap_or_default()
    }

    /// Such as `06:00`, with seconds only if it has any.
    pub(crate) fn clock(self) -> String {
        let seconds = self.0.rem_euclid(DAY);
        let rest = if seconds % 60 > 0 { format!(":{:02}", seconds % 60) } else { String::new() };
        format!("{:02}:{:02}{rest}", seconds / 3600, seconds / 60 % 60)
    }
}

/// Such as `2027-01-11 06:00:00`.
impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (date, seconds) = (self.date().unwrap_or(Date::MAX), self.0.rem_euclid(DAY));
        write!(f, "{:04}-{:02}-{:02} ", date.year(), u8::from(date.month()), date.day())?;
        write!(f, "{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
    }
}

/// The seconds of `6:00` or `06:00:30`, up to `24:00`.
pub(crate) fn time_of_day(text: &str) -> Option<i64> {
    let parts: Vec<u8> =
        text.splitn(4, ':').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let (hours, minutes, seconds) = match parts[..] {
        [hours, minutes @ ..60] => (hours, minutes, 0),
        [hours, minutes @ ..60, seconds @ ..60] => (hours, minutes, seconds),
        _ => return None,
    };
    Some(i64::from(hours) * 3600 + i64::from(minutes) * 60 + i64::from(seconds))
        .filter(|&seconds| seconds <= DAY)
}
