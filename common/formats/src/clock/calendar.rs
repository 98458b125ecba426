//! Turns times from a schedule's start into readings of the clock.

use std::fmt;
use std::str::FromStr;

use flowshop::NamedInstance;

use super::Shifts;
use crate::clock::moment::Moment;

/// When the line may start.
#[derive(Clone, Copy, Debug)]
pub struct Start(Moment);

impl FromStr for Start {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let start = Moment::parse(text.trim(), None).filter(|(start, _)| start.0 >= 0);
        start
            .map(|(start, _)| Self(start))
            .ok_or("expected a date and a time, such as \"2027-01-11 06:00\"")
    }
}

impl fmt::Display for Start {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Start {
    /// The seconds of work from it to a moment, which are below zero for an earlier one.
    pub(crate) fn work_until(self, moment: Moment, shifts: &Shifts) -> i64 {
        let monday = self.0.0 - self.0.in_week();
        shifts.worked_by(moment.0 - monday) - shifts.worked_by(self.0.in_week())
    }
}

#[derive(Clone, Debug)]
pub struct Calendar {
    shifts: Shifts,
    monday: i64,
    /// The seconds of the shifts between that Monday's start and the schedule's.
    worked_before: i64,
    /// A step of the instance's times is the first over the second, in seconds.
    step: (u128, u128),
}

impl Calendar {
    /// Fails where the instance's unit is not known, or its jobs could outlast the calendar.
    pub fn new(
        named: &NamedInstance,
        Start(start): Start,
        shifts: Shifts,
    ) -> Result<Self, &'static str> {
        let unit = named
            .time_unit
            .ok_or("--start needs to know what its times count: pass --unit s, min or h")?;
        let calendar = Self {
            monday: start.0 - start.in_week(),
            worked_before: shifts.worked_by(start.in_week()),
            step: (unit.seconds().into(), 10u128.pow(named.unit.decimals.into())),
            shifts,
        };
        let one_by_one = calendar.checked_at(named.instance.horizon(), false);
        one_by_one
            .and_then(Moment::date)
            .map(|_| calendar)
            .ok_or("its schedule could run past the year 9999")
    }

    fn checked_at(&self, time: u64, is_end: bool) -> Option<Moment> {
        let seconds =
            i64::try_from((u128::from(time) * self.step.0 + self.step.1 / 2) / self.step.1).ok()?;
        let since_monday =
            self.shifts.when(self.worked_before.checked_add(seconds)?, is_end && seconds > 0)?;
        since_monday.checked_add(self.monday).map(Moment)
    }

    /// To the second, for a time within the schedule.
    pub(crate) fn at(&self, time: u64, is_end: bool) -> Moment {
        self.checked_at(time, is_end).expect("no schedule ends after the horizon")
    }

    /// The steps in so many seconds.
    pub(crate) fn steps(&self, seconds: u64) -> u64 {
        (u128::from(seconds) * self.step.1 / self.step.0).try_into().unwrap_or(u64::MAX)
    }

    /// The steps of work until a moment, unless that is before the start.
    pub(crate) fn steps_until(&self, moment: Moment) -> Option<u64> {
        let seconds = self.shifts.worked_by(moment.0 - self.monday) - self.worked_before;
        Some(self.steps(seconds.try_into().ok()?))
    }

    /// The times at which the line pauses, without end.
    pub(crate) fn pauses(&self) -> impl Iterator<Item = u64> {
        let later = self.shifts.pauses().filter(|&worked| worked > self.worked_before);
        later.map(|worked| self.steps((worked - self.worked_before) as u64))
    }
}
