//! What a schedule means for each machine and each job.

use flowshop::{DueDates, JobId, NamedInstance};

use super::Schedule;
use crate::moment::Moment;

/// All are times of work: a pause between shifts is in none.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figures {
    /// By machine.
    pub busy: Vec<u64>,
    /// By machine: the rest of the makespan.
    pub idle: Vec<u64>,
    /// By machine: the part of that between its first job and its last.
    pub idle_between_jobs: Vec<u64>,
    /// The machine that is busy longest.
    pub bottleneck: usize,
    /// By job: from the schedule's start to the job's end.
    pub flow: Vec<u64>,
    /// By job: the part of that on no machine.
    pub waiting: Vec<u64>,
    /// In sequence, if due dates can be held against the schedule. Real dates need a calendar.
    pub late_jobs: Option<Vec<JobId>>,
}

impl Schedule<'_> {
    pub fn figures(&self) -> Figures {
        let instance = &self.named.instance;
        let (mut busy, mut flow) = (vec![0; instance.machines()], vec![0; instance.jobs()]);
        for operation in &self.operations {
            busy[operation.machine] += operation.end - operation.start;
            flow[operation.job.index()] = operation.end;
        }
        let ends =
            self.jobs().next().into_iter().flatten().zip(self.jobs().last().into_iter().flatten());
        let is_late = |job: JobId| self.is_late(job, flow[job.index()]);
        let sequence = || self.jobs().map(|operations| operations[0].job);
        Figures {
            idle: busy.iter().map(|busy| self.makespan - busy).collect(),
            idle_between_jobs: ends
                .zip(&busy)
                .map(|((first, last), busy)| last.end - first.start - busy)
                .collect(),
            bottleneck: (0..busy.len()).rev().max_by_key(|&machine| busy[machine]).unwrap_or(0),
            waiting: flow
                .iter()
                .zip(instance.rows())
                .map(|(flow, times)| flow - times.iter().sum::<u64>())
                .collect(),
            late_jobs: sequence()
                .any(|job| is_late(job).is_some())
                .then(|| sequence().filter(|&job| is_late(job) == Some(true)).collect()),
            busy,
            flow,
        }
    }

    pub(super) fn is_late(&self, job: JobId, end: u64) -> Option<bool> {
        match self.named.due_dates.as_ref()? {
            DueDates::Times(dues) => Some(end as i64 > dues[job.index()]?),
            DueDates::Dates(dues) => {
                Some(self.calendar.as_ref()?.at(end, true) > Moment(dues[job.index()]?))
            }
        }
    }
}

/// Each job's due date for people, if the instance has any.
pub fn due_texts(named: &NamedInstance) -> Option<Vec<Option<String>>> {
    Some(match named.due_dates.as_ref()? {
        DueDates::Times(dues) => {
            dues.iter().map(|due| due.map(|due| named.unit.display(due as u64))).collect()
        }
        DueDates::Dates(dues) => {
            dues.iter().map(|due| due.map(|due| Moment(due).to_string())).collect()
        }
    })
}
