//! How each objective spends its time. The figures were tuned on generated instances.

use crate::problem::{Instance, Objective};

pub(super) struct Recipe {
    /// The share of the whole time for beams over the whole sequence.
    pub(super) opening: f64,
    pub(super) cycle_seconds: f64,
    /// The share of a cycle for its beam.
    pub(super) beam: f64,
    /// The temperatures at which a cycle starts and ends, in the units of [`super::annealing::scale`].
    pub(super) hot: f64,
    pub(super) cold: f64,
    /// What the first cycles may lose, in the same units.
    pub(super) slack: f64,
    /// The chance that two runs trade places across others, and that a run takes in one more job.
    pub(super) swaps: f64,
    pub(super) blocks: f64,
    /// The most positions that a move goes.
    pub(super) reach: usize,
    /// The most moves that are made of those that are tried together.
    pub(super) burst: usize,
}

impl Recipe {
    pub(super) fn of(instance: &Instance, seconds: f64) -> Self {
        let (jobs, machines) = (instance.jobs() as f64, instance.machines() as f64);
        // A longer search has both more cycles and longer ones.
        let cycles_of = |at_one_second: f64| {
            (at_one_second * seconds.sqrt()).max(1e-8 * jobs.min(500.0).powi(2) * machines)
        };
        match instance.rules().objective {
            Objective::Makespan => Self {
                opening: 0.1,
                cycle_seconds: cycles_of(0.009),
                beam: 0.5,
                hot: 0.057,
                cold: 0.025,
                slack: 0.4,
                // A swap changes four set-ups, and a shift three.
                swaps: if instance.rules().setups.is_some() { 0.1 } else { 0.7 },
                blocks: 0.5,
                reach: 40,
                burst: 8,
            },
            Objective::FlowTime => Self {
                opening: 0.3,
                cycle_seconds: cycles_of(0.04),
                beam: 0.7,
                hot: 0.12,
                cold: 0.04,
                slack: 0.05,
                swaps: 0.6,
                blocks: 0.1,
                reach: 30,
                burst: 1,
            },
            // A beam cannot tell what the jobs that it puts off will cost.
            Objective::Tardiness => Self {
                opening: 0.0,
                cycle_seconds: seconds
                    / (seconds / (3e-8 * jobs.powi(3) * machines)).floor().max(1.0),
                beam: 0.0,
                hot: 0.7,
                cold: 0.055,
                slack: 0.0,
                swaps: 0.6,
                blocks: 0.1,
                reach: 60,
                burst: 1,
            },
        }
    }
}
