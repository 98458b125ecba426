//! The problem's data, and its limits.

use std::fmt;
use std::sync::Arc;

use crate::problem::Rules;

/// A job of an instance. It prints as users count it, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct JobId(u16);

impl JobId {
    /// The job with this number, counted from 1.
    pub fn from_number(number: usize) -> Option<Self> {
        (1..=Instance::MAX_JOBS).contains(&number).then(|| Self::at(number - 1))
    }

    pub(crate) fn at(index: usize) -> Self {
        Self(index as u16)
    }

    /// The job's row in its instance, counted from 0.
    pub fn index(self) -> usize {
        usize::from(self.0)
    }

    /// The job's number, counted from 1.
    pub fn number(self) -> usize {
        self.index() + 1
    }
}

impl fmt::Display for JobId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.number().fmt(f)
    }
}

/// Why a table of times is no instance.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InstanceError {
    /// There is no time at all.
    #[error("an instance needs at least one job and one machine")]
    Empty,
    /// A job has more or fewer times than the first.
    #[error("job {0} does not have one time per machine")]
    Ragged(usize),
    /// These numbers of jobs and machines are past a limit.
    #[error(
        "{0} jobs on {1} machines are past the limits: 10,000 jobs, 1,000 machines and \
         1,000,000 times"
    )]
    TooLarge(usize, usize),
    /// A makespan might not fit 63 bits.
    #[error("the times add up to more than 2^62: use a larger unit, or fewer decimals")]
    TooLong,
    /// This data of the [`Rules`] has the wrong size.
    #[error("the {0} do not fit the numbers of jobs and machines")]
    Misfit(&'static str),
    /// The objective is tardiness, and no job is due.
    #[error("tardiness needs due dates, and there are none")]
    NoDueDates,
    /// Set-ups between so many jobs or families, on so many machines, are past the limit.
    #[error(
        "set-ups from {0} to {0} jobs or families on {1} machines are past the limit of 5,000,000 set-up times"
    )]
    TooManySetups(usize, usize),
    /// The objective's sum might not fit 63 bits.
    #[error(
        "the objective's sum could pass 2^62: use a larger unit, fewer decimals or smaller weights"
    )]
    TooCostly,
}

/// Why a list of jobs is no sequence of an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SequenceError {
    /// The instance has no such job.
    #[error("there is no job {0}")]
    Unknown(JobId),
    /// The job comes twice.
    #[error("job {0} is repeated")]
    Repeated(JobId),
    /// The job never comes.
    #[error("job {0} is missing")]
    Missing(JobId),
}

/// The time that each job takes on each machine, and any [`Rules`] besides.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    machines: usize,
    times: Vec<u64>,
    rules: Option<Arc<Rules>>,
}

impl Instance {
    const MAX_JOBS: usize = 10_000;
    const MAX_MACHINES: usize = 1_000;
    const MAX_TIMES: usize = 1_000_000;
    const MAX_SUM: u128 = 1 << 62;

    /// An instance from its times, job after job.
    pub fn new(machines: usize, times: Vec<u64>) -> Result<Self, InstanceError> {
        let jobs = times.len().checked_div(machines).ok_or(InstanceError::Empty)?;
        if !times.len().is_multiple_of(machines) {
            return Err(InstanceError::Ragged(jobs + 1));
        }
        Self::check_size(jobs, machines)?;
        if times.iter().map(|&time| u128::from(time)).sum::<u128>() > Self::MAX_SUM {
            return Err(InstanceError::TooLong);
        }
        Ok(Self { machines, times, rules: None })
    }

    /// The same times under these rules.
    pub fn with_rules(self, rules: Rules) -> Result<Self, InstanceError> {
        let rules = rules.checked(self.jobs(), self.machines)?;
        let instance = Self { rules: (rules != *Rules::PLAIN).then(|| Arc::new(rules)), ..self };
        if u128::from(instance.horizon()) > Self::MAX_SUM {
            Err(InstanceError::TooLong)
        } else if u128::from(instance.ceiling()) > Self::MAX_SUM {
            Err(InstanceError::TooCostly)
        } else {
            Ok(instance)
        }
    }

    /// The rules, without those that make no difference.
    pub fn rules(&self) -> &Rules {
        self.rules.as_deref().unwrap_or(Rules::PLAIN)
    }

    /// Whether the aim is the makespan, under no other rule.
    pub fn is_plain(&self) -> bool {
        self.rules.is_none()
    }

    /// An instance from one row of times per job.
    pub fn from_rows<R: AsRef<[u64]>>(
        rows: impl IntoIterator<Item = R>,
    ) -> Result<Self, InstanceError> {
        let mut machines = None;
        let mut times = Vec::new();
        for (job, row) in rows.into_iter().enumerate() {
            let row = row.as_ref();
            if *machines.get_or_insert(row.len()) != row.len() {
                return Err(InstanceError::Ragged(job + 1));
            }
            times.extend_from_slice(row);
        }
        Self::new(machines.unwrap_or(0), times)
    }

    /// Checks a size against the limits, so that a reader can refuse it before it allocates.
    pub fn check_size(jobs: usize, machines: usize) -> Result<(), InstanceError> {
        if jobs == 0 || machines == 0 {
            Err(InstanceError::Empty)
        } else if jobs > Self::MAX_JOBS
            || machines > Self::MAX_MACHINES
            || jobs * machines > Self::MAX_TIMES
        {
            Err(InstanceError::TooLarge(jobs, machines))
        } else {
            Ok(())
        }
    }

    /// The number of jobs.
    pub fn jobs(&self) -> usize {
        self.times.len() / self.machines
    }

    /// The number of machines.
    pub fn machines(&self) -> usize {
        self.machines
    }

    /// Every job, in the order given.
    pub fn job_ids(&self) -> impl Iterator<Item = JobId> + use<> {
        (0..self.jobs()).map(JobId::at)
    }

    /// A job's time on each machine.
    ///
    /// # Panics
    /// If the instance has no such job.
    pub fn times(&self, job: JobId) -> &[u64] {
        &self.times[job.index() * self.machines..][..self.machines]
    }

    /// Every job's times, in the order given.
    pub fn rows(&self) -> impl Iterator<Item = &[u64]> {
        self.times.chunks_exact(self.machines)
    }

    /// A job's set-up time on each machine, if it has any after that job or at the start.
    pub(crate) fn setups(&self, before: Option<JobId>, job: JobId) -> Option<&[u64]> {
        self.rules().setups.as_ref()?.between(before, job, self.machines)
    }

    pub(crate) fn mean_time(&self) -> f64 {
        self.times.iter().sum::<u64>() as f64 / self.times.len() as f64
    }

    /// Of the jobs that count in the objective's sum.
    pub(crate) fn total_weight(&self) -> f64 {
        self.job_ids().map(|job| self.rules().charge(job).0 as f64).sum()
    }

    pub(crate) fn total(&self, job: JobId) -> u64 {
        self.times(job).iter().sum()
    }

    /// The machines in reverse. With no rules, a sequence has the same makespan here as its reverse has there.
    pub(crate) fn mirrored(&self) -> Self {
        Self {
            machines: self.machines,
            rules: self.rules.clone(),
            times: self.rows().flat_map(|times| times.iter().rev()).copied().collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tables_that_are_no_instance_are_refused() {
        assert_eq!(Instance::new(0, vec![]), Err(InstanceError::Empty));
        assert_eq!(Instance::new(3, vec![]), Err(InstanceError::Empty));
        assert_eq!(Instance::from_rows([&[1, 2][..], &[3]]), Err(InstanceError::Ragged(2)));
        assert_eq!(Instance::new(1, vec![1; 10_001]), Err(InstanceError::TooLarge(10_001, 1)));
        assert_eq!(Instance::new(2, vec![u64::MAX; 2]), Err(InstanceError::TooLong));
    }
}
