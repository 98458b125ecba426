//! What users know an instance by. Searches never look at any of it.

use crate::problem::{Instance, JobId};

/// How an instance's integer times map to the user's numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Unit {
    /// A time of 1 stands for 10^-decimals of the user's unit.
    pub decimals: u8,
    /// The user wrote durations such as 1:30:00, and the unit is the second.
    pub clock: bool,
}

impl Unit {
    /// A time as an exact decimal number in the user's unit.
    pub fn number(self, time: u64) -> String {
        let (whole, fraction) = self.split(time);
        format!("{whole}{fraction}")
    }

    /// A time as the user would write it: a number, or h:mm:ss.
    pub fn display(self, time: u64) -> String {
        match self.split(time) {
            (seconds, fraction) if self.clock => {
                format!("{}:{:02}:{:02}{fraction}", seconds / 3600, seconds / 60 % 60, seconds % 60)
            }
            _ => self.number(time),
        }
    }

    /// The whole part, and the fraction with its point if there is one.
    fn split(self, time: u64) -> (u64, String) {
        let decimals = usize::from(self.decimals);
        let digits = format!("{time:0>width$}", width = decimals + 1);
        let (whole, fraction) = digits.split_at(digits.len() - decimals);
        let fraction = format!(".{fraction}");
        let fraction = fraction.trim_end_matches('0').trim_end_matches('.');
        (whole.parse().unwrap_or(time), fraction.to_owned())
    }
}

/// What the user's numbers count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum TimeUnit {
    /// Seconds.
    Seconds,
    /// Minutes.
    Minutes,
    /// Hours.
    Hours,
    /// Days of 24 hours.
    Days,
}

impl TimeUnit {
    /// The seconds in one.
    pub fn seconds(self) -> u32 {
        match self {
            Self::Seconds => 1,
            Self::Minutes => 60,
            Self::Hours => 3600,
            Self::Days => 86_400,
        }
    }
}

/// When each job is due, where it has a due date.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DueDates {
    /// Counted from the schedule's start, as the instance's times are.
    Times(Vec<Option<i64>>),
    /// Seconds from the start of 1970 on the plant's clock.
    Dates(Vec<Option<i64>>),
}

/// An instance with its names, its unit and its record.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NamedInstance {
    /// The instance's own name.
    pub name: String,
    /// Its times.
    pub instance: Instance,
    /// One name per job, if the jobs have names.
    pub job_names: Option<Vec<String>>,
    /// One name per machine, if the machines have names.
    pub machine_names: Option<Vec<String>>,
    /// The unit of the times.
    pub unit: Unit,
    /// The least value of its objective that anyone has published.
    pub best_known: Option<u64>,
    /// What the user's numbers count, if that is known.
    pub time_unit: Option<TimeUnit>,
    /// They mark late jobs in a schedule.
    pub due_dates: Option<DueDates>,
    /// A weight of 1 stands for 10^-decimals of the user's.
    pub weight_decimals: u8,
}

impl NamedInstance {
    /// An instance with numbered jobs and machines, whole times and no record.
    pub fn new(name: impl Into<String>, instance: Instance) -> Self {
        Self {
            name: name.into(),
            instance,
            job_names: None,
            machine_names: None,
            unit: Unit::default(),
            best_known: None,
            time_unit: None,
            due_dates: None,
            weight_decimals: 0,
        }
    }

    /// The unit of the objective's values.
    pub fn value_unit(&self) -> Unit {
        Unit { decimals: self.unit.decimals + self.weight_decimals, ..self.unit }
    }

    /// A job's name, or else its number.
    pub fn job_name(&self, job: JobId) -> String {
        name_or_number(self.job_names.as_deref(), job.index())
    }

    /// The name of the machine at this index, or else its number counted from 1.
    pub fn machine_name(&self, machine: usize) -> String {
        name_or_number(self.machine_names.as_deref(), machine)
    }
}

/// The percentage by which a makespan lies above another, unless that one is zero.
pub fn percent_above(makespan: u64, base: u64) -> Option<f64> {
    (base > 0).then(|| 100.0 * (makespan as f64 - base as f64) / base as f64)
}

fn name_or_number(names: Option<&[String]>, index: usize) -> String {
    names.and_then(|names| names.get(index)).cloned().unwrap_or_else(|| (index + 1).to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_print_exactly_in_the_users_unit() {
        let hundredths = Unit { decimals: 2, clock: false };
        let printed = [0, 5, 150, 1000].map(|time| hundredths.number(time));
        assert_eq!(printed, ["0", "0.05", "1.5", "10"]);
        assert_eq!(Unit::default().display(1200), "1200");
        assert_eq!(Unit { decimals: 1, clock: true }.display(900_055), "25:00:05.5");
    }
}
