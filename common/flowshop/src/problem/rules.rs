//! What a plant adds to the times: its aim, its dates, its set-ups, and how jobs move between machines.

use crate::problem::{InstanceError, JobId};

/// What a sequence is judged by. A job ends when it leaves the last machine.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    strum::Display,
    strum::EnumString,
    strum::VariantNames,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Objective {
    /// The latest end.
    #[default]
    Makespan,
    /// The sum of weight x (end - release date).
    FlowTime,
    /// The sum of weight x (end - due date), over the jobs that are late.
    Tardiness,
}

/// How a job gets from one machine to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Line {
    /// It may wait between them.
    #[default]
    Buffered,
    /// It stays on a machine until it starts on the next.
    Blocking,
    /// It starts on a machine the moment that it ends on the one before.
    NoWait,
}

/// The time that a machine needs between two jobs. It may pass before the second arrives.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setups {
    /// For each job, a time per machine. The first job has its set-up too.
    ByJob(Vec<u64>),
    /// The first job has no set-up.
    ByPair {
        /// Each job's family, counted from 0. Every job may be a family of its own.
        families: Vec<u16>,
        /// For each family before and then each family after, a time per machine.
        times: Vec<u64>,
    },
}

impl Setups {
    /// Enough for every pair of 500 jobs on 20 machines.
    const MAX_TIMES: usize = 5_000_000;

    /// Checks the size of set-ups by pair, so that a reader can refuse it before it allocates.
    pub fn check_size(families: usize, machines: usize) -> Result<(), InstanceError> {
        let is_within =
            families.saturating_mul(families).saturating_mul(machines) <= Self::MAX_TIMES;
        is_within.then_some(()).ok_or(InstanceError::TooManySetups(families, machines))
    }

    /// All of them.
    pub fn times(&self) -> &[u64] {
        let (Self::ByJob(times) | Self::ByPair { times, .. }) = self;
        times
    }

    /// A time per machine, unless there is no set-up.
    pub(crate) fn between(
        &self,
        from: Option<JobId>,
        to: JobId,
        machines: usize,
    ) -> Option<&[u64]> {
        let entry = match self {
            Self::ByJob(_) => to.index(),
            Self::ByPair { families, times } => {
                let family = |job: JobId| usize::from(families[job.index()]);
                family(from?) * (times.len() / machines).isqrt() + family(to)
            }
        };
        Some(&self.times()[entry * machines..][..machines])
    }

    fn check(&self, jobs: usize, machines: usize) -> Result<(), InstanceError> {
        let fits = match self {
            Self::ByJob(times) => times.len() == jobs * machines,
            Self::ByPair { families, times } => {
                let count = (times.len() / machines).isqrt();
                Self::check_size(count, machines)?;
                times.len() == count * count * machines
                    && families.len() == jobs
                    && families.iter().all(|&family| usize::from(family) < count)
            }
        };
        fits.then_some(()).ok_or(InstanceError::Misfit("set-up times"))
    }
}

/// The rules of an [`Instance`](super::Instance). A list has an entry for each job, or is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rules {
    /// What is to be least.
    pub objective: Objective,
    /// How jobs move.
    pub line: Line,
    /// When each job may start on the first machine.
    pub release: Vec<u64>,
    /// When each job should end. One that is overdue from the start has a date below zero.
    pub due: Vec<Option<i64>>,
    /// What each job counts for in a sum, where that is not 1.
    pub weights: Vec<u64>,
    /// The set-up times.
    pub setups: Option<Setups>,
}

impl Rules {
    pub(super) const PLAIN: &Self = &Self {
        objective: Objective::Makespan,
        line: Line::Buffered,
        release: Vec::new(),
        due: Vec::new(),
        weights: Vec::new(),
        setups: None,
    };

    /// Without what makes no difference, so that equal problems have equal rules.
    pub(super) fn checked(mut self, jobs: usize, machines: usize) -> Result<Self, InstanceError> {
        let lists = [
            ("release dates", self.release.len()),
            ("due dates", self.due.len()),
            ("weights", self.weights.len()),
        ];
        if let Some((what, _)) = lists.into_iter().find(|&(_, count)| count != 0 && count != jobs) {
            return Err(InstanceError::Misfit(what));
        }
        self.setups.iter().try_for_each(|setups| setups.check(jobs, machines))?;
        self.setups.take_if(|setups| setups.times().iter().all(|&time| time == 0));
        if self.objective != Objective::Tardiness {
            self.due.clear();
        } else if self.due.iter().all(Option::is_none) {
            return Err(InstanceError::NoDueDates);
        }
        if !self.is_sum() || self.weights.iter().all(|&weight| weight == 1) {
            self.weights.clear();
        }
        if self.release.iter().all(|&release| release == 0) {
            self.release.clear();
        }
        Ok(self)
    }

    pub(crate) fn is_sum(&self) -> bool {
        self.objective != Objective::Makespan
    }

    /// The rules beside the objective in words, such as `blocking, weights`, if there are any.
    pub fn summary(&self) -> Option<String> {
        let line = self.line.to_string();
        let rules = [
            (&*line, self.line != Line::Buffered),
            ("release dates", !self.release.is_empty()),
            ("set-ups", self.setups.is_some()),
            ("weights", !self.weights.is_empty()),
        ];
        let names: Vec<_> =
            rules.into_iter().filter_map(|(name, holds)| holds.then_some(name)).collect();
        (!names.is_empty()).then(|| names.join(", "))
    }

    /// When a job may start.
    pub fn release_of(&self, job: JobId) -> u64 {
        self.release.get(job.index()).copied().unwrap_or(0)
    }

    /// In a sum, a job costs this weight for all the time that it ends after this date.
    pub(crate) fn charge(&self, job: JobId) -> (u64, i64) {
        let weight = self.weights.get(job.index()).copied().unwrap_or(1);
        match self.objective {
            Objective::Makespan => (0, 0),
            Objective::FlowTime => (weight, self.release_of(job) as i64),
            Objective::Tardiness => self.due[job.index()].map_or((0, 0), |due| (weight, due)),
        }
    }

    /// The value of some jobs and one more, which ends at this time.
    pub(crate) fn tally(&self, value: u64, job: JobId, end: u64) -> u64 {
        let (weight, date) = self.charge(job);
        if self.is_sum() {
            value + weight * end.saturating_sub_signed(date)
        } else {
            value.max(end)
        }
    }
}
