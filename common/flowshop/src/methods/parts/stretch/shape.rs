//! What a beam needs to know of an instance, and what it costs there.

use super::tactics::Tactics;
use crate::kernel::expansion::{self, Child};
use crate::kernel::lane_widths;
use crate::problem::Instance;

/// The most that one beam allocates.
const BEAM_BYTES: usize = 128 << 20;
/// A beam's cost grows with the square of its length, and so many jobs offer choice enough.
const LONGEST_STRETCH: usize = 600;
/// In mean times.
const CLOSING_GAP: f64 = 2.0;

#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub(crate) jobs: usize,
    pub(super) machines: usize,
    pub(super) mean_time: f64,
    pub(super) lower_bound: u64,
    pub(super) longest_job: u64,
    pub(super) tactics: Tactics,
    /// Of the lanes that good sequences should fit.
    lane_bits: u32,
}

impl Shape {
    pub(crate) fn of(instance: &Instance) -> Self {
        let totals = || instance.job_ids().map(|job| instance.total(job));
        let (jobs, machines) = (instance.jobs(), instance.machines());
        let (lower_bound, longest_job) = (instance.lower_bound(), totals().fold(0, u64::max));
        Self {
            jobs,
            machines,
            mean_time: (totals().sum::<u64>() as f64 / (jobs * machines) as f64).max(1.0),
            lower_bound,
            longest_job,
            tactics: Tactics::USUAL,
            lane_bits: lane_widths(lower_bound + longest_job).next().unwrap_or(64),
        }
    }

    /// With a bound that has been proved since, and the best makespan.
    pub(super) fn between(self, lower_bound: u64, makespan: u64) -> Self {
        let gap = makespan.saturating_sub(lower_bound) as f64 / self.mean_time;
        let is_closing = lower_bound > self.lower_bound && gap < CLOSING_GAP;
        Self {
            lower_bound,
            tactics: if is_closing { Tactics::CLOSING } else { self.tactics },
            ..self
        }
    }

    /// The length that stretches are shares of.
    pub(crate) fn span(&self) -> usize {
        self.jobs.min(LONGEST_STRETCH)
    }

    /// What each unit of a beam's width costs a modest core.
    pub(crate) fn seconds_per_place(&self, length: usize) -> f64 {
        let blocks = length as f64 / 2.0 * f64::from(self.lane_bits) / 256.0;
        length as f64 * (9e-8 + self.machines as f64 * (3e-9 + 1.1e-9 * blocks))
    }

    pub(crate) fn bytes(&self, length: usize, width: usize) -> usize {
        self.bytes_for_jobs(length) + width * self.bytes_per_place(length)
    }

    /// The widest beam that fits this memory, and a beam's own limit.
    pub(crate) fn widest(&self, length: usize, memory: usize) -> usize {
        let room = memory.min(BEAM_BYTES).saturating_sub(self.bytes_for_jobs(length));
        (room / self.bytes_per_place(length)).clamp(1, Child::MAX_PARENTS)
    }

    fn bytes_for_jobs(&self, length: usize) -> usize {
        (length + 32) * (self.machines * self.lane_bits as usize / 2 + 64)
    }

    fn bytes_per_place(&self, length: usize) -> usize {
        expansion::bytes_per_node(length, self.machines, self.lane_bits)
            + length * super::pass::STEP_BYTES
    }
}
