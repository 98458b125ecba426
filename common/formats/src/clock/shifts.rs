//! The hours of the week in which the line works.

use std::ops::Range;
use std::str::FromStr;

use crate::clock::moment::{DAY, time_of_day};

pub(crate) const WEEK: i64 = 7 * DAY;
const DAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// Seconds from Monday's start, rising and apart.
#[derive(Clone, Debug, PartialEq)]
pub struct Shifts(Vec<Range<i64>>);

impl Default for Shifts {
    /// Round the clock.
    fn default() -> Self {
        Self(Vec::from_iter(Some(0..WEEK)))
    }
}

/// Days, and then their hours: `Mon-Fri 06:00-12:00 12:30-22:00, Sat 06:00-12:00`. Hours without
/// days are every day's, and hours that end before they begin run into the next day.
impl FromStr for Shifts {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.to_lowercase().replace('–', "-").replace(" - ", "-");
        let (mut spans, mut days, mut awaits_hours) = (Vec::new(), Vec::from_iter(0..7), false);
        for word in text.split([' ', ',', ';']).filter(|word| !word.is_empty()) {
            let unknown = || {
                format!("{word:?} is neither days, such as Mon-Fri, nor hours, such as 06:00-22:00")
            };
            let (first, last) = word.split_once('-').unwrap_or((word, word));
            if let Some((first, last)) = day(first).zip(day(last)) {
                if !std::mem::replace(&mut awaits_hours, true) {
                    days.clear();
                }
                days.extend((0..=(last - first).rem_euclid(7)).map(|later| (first + later) % 7));
                continue;
            }
            let (from, to) =
                hour(first).zip(hour(last)).filter(|_| word.contains('-')).ok_or_else(unknown)?;
            let to = if to <= from { to + DAY } else { to };
            for (start, end) in days.iter().map(|day| (day * DAY + from, day * DAY + to)) {
                spans.extend(
                    [start..end.min(WEEK), 0..end - WEEK]
                        .into_iter()
                        .filter(|span| !span.is_empty()),
                );
            }
            awaits_hours = false;
        }
        if awaits_hours || spans.is_empty() {
            return Err("days need their hours, as in \"Mon-Fri 06:00-22:00\"".into());
        }
        spans.sort_by_key(|span| span.start);
        spans.dedup_by(|next, span| {
            let touches = next.start <= span.end;
            span.end = if touches { span.end.max(next.end) } else { span.end };
            touches
        });
        Ok(Self(spans))
    }
}

fn day(name: &str) -> Option<i64> {
    DAYS.iter().position(|day| name.len() >= 2 && day.starts_with(name)).map(|day| day as i64)
}

fn hour(text: &str) -> Option<i64> {
    time_of_day(text).or_else(|| time_of_day(&format!("{text}:00")))
}

impl Shifts {
    fn per_week(&self) -> i64 {
        self.0.iter().map(|span| span.end - span.start).sum()
    }

    /// The seconds of work from a Monday's start to so many seconds later.
    pub(crate) fn worked_by(&self, seconds: i64) -> i64 {
        let in_week =
            |span: &Range<i64>| seconds.rem_euclid(WEEK).clamp(span.start, span.end) - span.start;
        seconds.div_euclid(WEEK) * self.per_week() + self.0.iter().map(in_week).sum::<i64>()
    }

    /// When, from a Monday's start, so many seconds of work are done. Where a pause follows, an end
    /// comes before it and a start after it.
    pub(crate) fn when(&self, worked: i64, is_end: bool) -> Option<i64> {
        let before = i64::from(is_end);
        let (weeks, mut rest) = (
            (worked - before).div_euclid(self.per_week()),
            (worked - before).rem_euclid(self.per_week()),
        );
        let span = self.0.iter().find(|span| {
            rest -= span.end - span.start;
            rest < 0
        })?;
        weeks.checked_mul(WEEK)?.checked_add(span.end + rest + before)
    }

    /// The seconds of work, from a Monday's start, after which the line pauses.
    pub(crate) fn pauses(&self) -> impl Iterator<Item = i64> {
        let runs_on = |span: &&Range<i64>| span.end == WEEK && self.0[0].start == 0;
        let in_week: Vec<_> = self
            .0
            .iter()
            .filter(|span| !runs_on(span))
            .map(|span| self.worked_by(span.end))
            .collect();
        let (weeks, per_week) = (if in_week.is_empty() { 0 } else { i64::MAX }, self.per_week());
        (0..weeks).flat_map(move |week| {
            in_week.clone().into_iter().map(move |worked| week * per_week + worked)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shifts_are_read_as_people_write_them() {
        for (text, hours) in [
            ("Mon-Fri 06:00-22:00", 80),
            ("mon-fri 6-12, 12:30-14:30; Saturday 06:00 - 10:00", 44),
            ("Mon,Wed 08:00-16:00", 16),
            ("Fri-Mon 22:00-06:00", 32),
            ("06:00-14:00 12:00-22:00", 112),
            ("00:00-24:00", 168),
        ] {
            assert_eq!(text.parse::<Shifts>().unwrap().per_week(), hours * 3600, "{text}");
        }
        for text in
            ["", "Mon-Fri", "Mon 06:00", "Mon 06:00-25:00", "Lun 06:00-14:00", "06:00-14:00 Sat"]
        {
            assert!(text.parse::<Shifts>().is_err(), "{text}");
        }
    }

    #[test]
    fn work_is_laid_into_the_shifts_as_a_walk_minute_by_minute_would() {
        for text in ["Mon-Fri 06:00-12:00 12:30-22:00", "Sun 22:00-06:00", "00:00-24:00"] {
            let shifts: Shifts = text.parse().unwrap();
            let is_on = |second: &i64| shifts.0.iter().any(|span| span.contains(&(second % WEEK)));
            for (minutes, second) in (0..).zip((0..3 * WEEK).step_by(60).filter(is_on)) {
                assert_eq!(shifts.worked_by(second), 60 * minutes, "{text}");
                assert_eq!(shifts.when(60 * minutes, false), Some(second), "{text}");
                assert_eq!(shifts.when(60 * minutes + 60, true), Some(second + 60), "{text}");
            }
        }
    }
}
