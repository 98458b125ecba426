//! What a schedule means for each machine and each job.

use flowshop::{DueDates, JobId, NamedInstance};

use super::Schedule;
use crate::clock::moment::Moment;

/// All are times of work: a pause between shifts is in none.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figures {
    /// By machine.
    pub busy: Vec<u64>,
    /// By machine.
    pub setup: Vec<u64>,
    /// By machine: with a finished job on it.
    pub blocked: Vec<u64>,
    /// By machine: the rest of the makespan.
    pub idle: Vec<u64>,
    /// By machine: the part of that between its first job and its last.
    pub(crate) idle_between_jobs: Vec<u64>,
    /// The machine that is busy longest, set-ups included.
    pub bottleneck: usize,
    /// By job.
    pub ends: Vec<u64>,
    /// By job: from its release, or else the schedule's start, to its end.
    pub flow: Vec<u64>,
    /// By job: the part of that in which no machine works on it.
    pub waiting: Vec<u64>,
    /// In sequence, if due dates can be held against the schedule. Real dates need a calendar.
    pub late_jobs: Option<Vec<JobId>>,
}

impl Schedule<'_> {
    pub fn figures(&self) -> Figures {
        let instance = &self.named.instance;
        let [mut busy, mut setup, mut blocked] = [(); 3].map(|()| vec![0; instance.machines()]);
        let (mut ends, mut between, mut free) =
            (vec![0; instance.jobs()], busy.clone(), busy.clone());
        for operation in &self.operations {
            let machine = operation.machine;
            busy[machine] += operation.end - operation.start;
            setup[machine] += operation.setup;
            blocked[machine] += operation.blocked;
            let left = std::mem::replace(&mut free[machine], operation.end + operation.blocked);
            between[machine] +=
                if operation.position > 0 { operation.start - operation.setup - left } else { 0 };
            ends[operation.job.index()] = operation.end;
        }
        let flow: Vec<_> = instance
            .job_ids()
            .map(|job| ends[job.index()] - instance.rules().release_of(job))
            .collect();
        let is_late = |job: JobId| self.is_late(job, ends[job.index()]);
        let sequence = || self.jobs().map(|operations| operations[0].job);
        Figures {
            idle: (0..busy.len())
                .map(|at| self.makespan - busy[at] - setup[at] - blocked[at])
                .collect(),
            idle_between_jobs: between,
            bottleneck: (0..busy.len()).rev().max_by_key(|&at| busy[at] + setup[at]).unwrap_or(0),
            waiting: flow
                .iter()
                .zip(instance.rows())
                .map(|(flow, times)| flow - times.iter().sum::<u64>())
                .collect(),
            late_jobs: sequence()
                .any(|job| is_late(job).is_some())
                .then(|| sequence().filter(|&job| is_late(job) == Some(true)).collect()),
            busy,
            setup,
            blocked,
            ends,
            flow,
        }
    }

    pub(super) fn is_late(&self, job: JobId, end: u64) -> Option<bool> {
        match self.named.due_dates.as_ref()? {
            DueDates::Dates(dues) if self.named.instance.rules().due.is_empty() => {
                Some(self.calendar.as_ref()?.at(end, true) > Moment(dues[job.index()]?))
            }
            _ => Some(end as i64 > self.due(job)?),
        }
    }
}

/// A time that may be below zero, by one of [`flowshop::Unit`]'s ways to print.
pub(super) fn signed(time: i64, print: impl Fn(u64) -> String) -> String {
    format!("{}{}", if time < 0 { "-" } else { "" }, print(time.unsigned_abs()))
}

/// Each job's due date for people, if the instance has any.
pub fn due_texts(named: &NamedInstance) -> Option<Vec<Option<String>>> {
    Some(match named.due_dates.as_ref()? {
        DueDates::Times(dues) => dues
            .iter()
            .map(|due| due.map(|due| signed(due, |time| named.unit.display(time))))
            .collect(),
        DueDates::Dates(dues) => {
            dues.iter().map(|due| due.map(|due| Moment(due).to_string())).collect()
        }
    })
}
