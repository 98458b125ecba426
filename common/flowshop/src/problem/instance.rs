//! The problem's data, and the plain recurrence that every result is checked against.

use std::fmt;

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

/// The time that each job takes on each machine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    machines: usize,
    times: Vec<u64>,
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
        Ok(Self { machines, times })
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

    pub(crate) fn total(&self, job: JobId) -> u64 {
        self.times(job).iter().sum()
    }

    /// The machines in reverse. A sequence has the same makespan here as its reverse has there.
    pub(crate) fn mirrored(&self) -> Self {
        Self {
            machines: self.machines,
            times: self.rows().flat_map(|times| times.iter().rev()).copied().collect(),
        }
    }

    /// The makespan of a sequence, which must hold every job once.
    pub fn makespan(&self, sequence: &[JobId]) -> Result<u64, SequenceError> {
        self.check_sequence(sequence)?;
        Ok(self.partial_makespan(sequence))
    }

    pub(crate) fn partial_makespan(&self, sequence: &[JobId]) -> u64 {
        let mut head = vec![0; self.machines];
        for &job in sequence {
            advance(&mut head, self.times(job));
        }
        head[self.machines - 1]
    }

    fn check_sequence(&self, sequence: &[JobId]) -> Result<(), SequenceError> {
        let mut seen = vec![false; self.jobs()];
        for &job in sequence {
            let seen = seen.get_mut(job.index()).ok_or(SequenceError::Unknown(job))?;
            if std::mem::replace(seen, true) {
                return Err(SequenceError::Repeated(job));
            }
        }
        match seen.iter().position(|&seen| !seen) {
            Some(index) => Err(SequenceError::Missing(JobId::at(index))),
            None => Ok(()),
        }
    }

    /// A makespan that no sequence can beat (Taillard 1993): the longest job, or a machine's load
    /// plus the least time before and after it.
    pub fn lower_bound(&self) -> u64 {
        let mut least_before = vec![u64::MAX; self.machines];
        let mut least_after = vec![u64::MAX; self.machines];
        let mut load = vec![0; self.machines];
        let mut longest_job = 0;
        for times in self.rows() {
            let total: u64 = times.iter().sum();
            let mut before = 0;
            for (machine, &time) in times.iter().enumerate() {
                least_before[machine] = least_before[machine].min(before);
                least_after[machine] = least_after[machine].min(total - before - time);
                load[machine] += time;
                before += time;
            }
            longest_job = longest_job.max(total);
        }
        (0..self.machines)
            .map(|machine| least_before[machine] + load[machine] + least_after[machine])
            .fold(longest_job, u64::max)
    }
}

/// Moves a head (when each machine becomes free) past one more job.
pub(crate) fn advance(head: &mut [u64], times: &[u64]) {
    let mut end = 0;
    for (free, time) in head.iter_mut().zip(times) {
        end = end.max(*free) + time;
        *free = end;
    }
}

/// Moves a tail (how long it takes from each machine's start to the end) back past one more job.
pub(crate) fn retreat(tail: &mut [u64], times: &[u64]) {
    let mut rest = 0;
    for (needed, time) in tail.iter_mut().zip(times).rev() {
        rest = rest.max(*needed) + time;
        *needed = rest;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sequence_must_hold_every_job_once() {
        let instance = Instance::from_rows([[3, 2], [1, 4], [2, 2]]).unwrap();
        let [a, b, c, d] = [0, 1, 2, 3].map(JobId::at);
        assert_eq!(instance.makespan(&[b, a, c]), Ok(9));
        assert_eq!(instance.makespan(&[a, b]), Err(SequenceError::Missing(c)));
        assert_eq!(instance.makespan(&[a, b, b]), Err(SequenceError::Repeated(b)));
        assert_eq!(instance.makespan(&[a, b, d]), Err(SequenceError::Unknown(d)));
    }

    #[test]
    fn tables_that_are_no_instance_are_refused() {
        assert_eq!(Instance::new(0, vec![]), Err(InstanceError::Empty));
        assert_eq!(Instance::new(3, vec![]), Err(InstanceError::Empty));
        assert_eq!(Instance::from_rows([&[1, 2][..], &[3]]), Err(InstanceError::Ragged(2)));
        assert_eq!(Instance::new(1, vec![1; 10_001]), Err(InstanceError::TooLarge(10_001, 1)));
        assert_eq!(Instance::new(2, vec![u64::MAX; 2]), Err(InstanceError::TooLong));
    }
}
