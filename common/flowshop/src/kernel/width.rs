//! Lane widths: half the bits, twice the lanes. A safe bound on makespans would be far too loose,
//! so the narrow lanes are tried, and the kernel checks each step.

use super::{InstructionSet, plant};
use crate::problem::Instance;

const LANE_BITS: [u32; 3] = [16, 32, 64];

/// Why a computation ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interrupt {
    /// A makespan might not fit the lanes.
    Overflow,
    /// The caller asked to stop.
    Stopped,
}

/// An instance at one lane width.
#[derive(Clone, Copy)]
pub(crate) struct LaneWidth<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) instruction_set: InstructionSet,
    pub(crate) bits: u32,
    pub(crate) should_stop: &'a (dyn Fn() -> bool + Sync),
}

/// The widths that hold this value, narrowest first.
pub(crate) fn lane_widths(value: u64) -> impl Iterator<Item = u32> {
    LANE_BITS.into_iter().filter(move |&bits| u128::from(value) < 1 << bits)
}

/// Lanes that do not hold this are not worth a try.
pub(crate) fn least_lane_value(instance: &Instance) -> u64 {
    if instance.is_plain() { instance.lower_bound() } else { plant::largest_in_a_lane(instance) }
}

/// What NEH on one order costs a recent core, for sizing slices.
pub(crate) fn seconds_per_order(instance: &Instance) -> f64 {
    let (jobs, machines) = (instance.jobs() as f64, instance.machines() as f64);
    let bits = f64::from(lane_widths(least_lane_value(instance)).next().unwrap_or(64));
    let cells = jobs * jobs / 2.0 * (machines + 1.0);
    let per_cell = match instance.rules().is_sum() {
        _ if instance.is_plain() => return (5.5e-11 * cells + 5e-9 * jobs) * bits / 16.0 + 2e-7,
        true => 2e-9 + 1e-11 * jobs * bits / 16.0,
        false => 3e-9,
    };
    per_cell * cells + 1e-7 * jobs
}
