//! What no sequence can beat, and what none can exceed.

use crate::problem::{Instance, JobId};

impl Instance {
    /// A value of the objective that no sequence can beat. Under [`Rules`](super::Rules) it is seldom close.
    pub fn lower_bound(&self) -> u64 {
        let rules = self.rules();
        let alone = |value, job| rules.tally(value, job, rules.release_of(job) + self.total(job));
        self.job_ids().fold(if rules.is_sum() { 0 } else { self.least_makespan() }, alone)
    }

    /// A time by which every sequence has ended.
    pub fn horizon(&self) -> u64 {
        let (operations, work) =
            ((self.jobs() * self.machines()) as u64, self.rows().flatten().sum());
        let setups = self.longest_setup().saturating_mul(operations);
        setups.saturating_add(self.last_release()).saturating_add(work)
    }

    /// A value of the objective that no sequence exceeds.
    pub(crate) fn ceiling(&self) -> u64 {
        let horizon = self.horizon();
        let cost = |job: JobId| {
            let (weight, date) = self.rules().charge(job);
            weight.saturating_mul(horizon.saturating_add_signed(date.saturating_neg().max(0)))
        };
        self.job_ids().map(cost).fold(0, u64::saturating_add).max(horizon)
    }

    pub(crate) fn longest_setup(&self) -> u64 {
        self.rules().setups.iter().flat_map(|setups| setups.times()).copied().fold(0, u64::max)
    }

    pub(crate) fn last_release(&self) -> u64 {
        self.rules().release.iter().copied().fold(0, u64::max)
    }

    /// Taillard's (1993): the longest job, or a machine's load plus the least time before and after it.
    fn least_makespan(&self) -> u64 {
        let mut least_before = vec![u64::MAX; self.machines()];
        let mut least_after = vec![u64::MAX; self.machines()];
        let mut load = vec![0; self.machines()];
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
        (0..self.machines())
            .map(|machine| least_before[machine] + load[machine] + least_after[machine])
            .fold(longest_job, u64::max)
    }
}
