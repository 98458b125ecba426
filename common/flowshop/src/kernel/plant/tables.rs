//! An instance in a lane's integers, with an empty job after its last.

use crate::kernel::vector::{BAND, Lane};
use crate::problem::{Instance, JobId, Setups};

#[derive(Clone, Copy, Default)]
pub(super) struct Job<L> {
    pub(super) release: L,
    pub(super) weight: L,
    /// What it costs after.
    pub(super) due: L,
    /// What it costs for being due before time 0.
    pub(super) overdue: u64,
    /// The set-ups between two jobs are at the first's `setups_from` plus the second's `setups_to`.
    pub(super) setups_from: u32,
    pub(super) setups_to: u32,
}

pub(super) struct Tables<L> {
    pub(super) machines: usize,
    pub(super) jobs: Vec<Job<L>>,
    times: Vec<L>,
    /// Empty if there are none. A band may be read from any entry.
    pub(super) setups: Vec<L>,
}

impl<L: Lane> Tables<L> {
    pub(super) fn new(instance: &Instance) -> Self {
        let (rules, machines) = (instance.rules(), instance.machines());
        let padded = |times: &[u64], zeros: usize| -> Vec<L> {
            times.iter().copied().chain(std::iter::repeat_n(0, zeros)).map(L::truncate).collect()
        };
        let job = |job| {
            let (weight, date) = rules.charge(job);
            Job {
                release: L::truncate(rules.release_of(job)),
                weight: L::truncate(weight),
                due: L::truncate((date.max(0) as u64).min(L::MAX)),
                overdue: weight * date.min(0).unsigned_abs(),
                ..Job::default()
            }
        };
        let mut jobs: Vec<_> = instance.job_ids().map(job).chain([Job::default()]).collect();
        let setups = match &rules.setups {
            None => Vec::new(),
            Some(Setups::ByJob(times)) => {
                jobs.iter_mut()
                    .zip((0..).step_by(machines))
                    .for_each(|(job, at)| job.setups_to = at);
                padded(times, machines + BAND)
            }
            Some(Setups::ByPair { families, times }) => {
                // The empty job is of one more family.
                let count = (times.len() / machines).isqrt();
                for (job, family) in
                    jobs.iter_mut().zip(families.iter().map(|&at| at.into()).chain([count]))
                {
                    job.setups_from = (family * (count + 1) * machines) as u32;
                    job.setups_to = (family * machines) as u32;
                }
                let rows = times.chunks(count * machines).flat_map(|row| padded(row, machines));
                rows.chain(padded(&[], (count + 1) * machines + BAND)).collect()
            }
        };
        let times = padded(&Vec::from_iter(instance.rows().flatten().copied()), machines);
        Self { machines, jobs, times, setups }
    }

    pub(super) fn empty_job(&self) -> JobId {
        JobId::at(self.jobs.len() - 1)
    }

    #[inline(always)]
    pub(super) fn times(&self, job: JobId) -> &[L] {
        &self.times[job.index() * self.machines..][..self.machines]
    }

    /// A time per machine, or none at all.
    #[inline(always)]
    pub(super) fn setups(&self, from: JobId, to: JobId) -> &[L] {
        let at = (self.jobs[from.index()].setups_from + self.jobs[to.index()].setups_to) as usize;
        self.setups.get(at..at + self.machines).unwrap_or_default()
    }
}
