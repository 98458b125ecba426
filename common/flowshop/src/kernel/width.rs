//! Runs a slice in the narrowest lanes that hold its makespans: half the bits, twice the lanes.

use crate::{Context, Instance, Outcome};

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
    pub(crate) context: &'a Context<'a>,
    pub(crate) bits: u32,
}

/// The widths that are not ruled out from the start. A safe bound on makespans would be far too
/// loose, so the narrow ones are tried, and the kernel checks each step.
fn widths(instance: &Instance) -> impl Iterator<Item = u32> + use<> {
    let lower_bound = instance.lower_bound();
    LANE_BITS.into_iter().filter(move |&bits| u128::from(lower_bound) < 1 << bits)
}

/// Lets `work` fill an outcome, and starts it again in wider lanes if it overflows.
pub(crate) fn in_narrowest_lanes(
    instance: &Instance,
    context: &Context<'_>,
    mut work: impl FnMut(LaneWidth<'_>, &mut Outcome) -> Result<(), Interrupt>,
) -> Outcome {
    widths(instance)
        .filter(|&bits| bits >= context.least_lane_bits)
        .find_map(|bits| {
            let mut outcome = Outcome { lane_bits: Some(bits), ..Outcome::default() };
            match work(LaneWidth { instance, context, bits }, &mut outcome) {
                Ok(()) => Some(outcome),
                Err(Interrupt::Stopped) => Some(Outcome { partial: true, ..outcome }),
                Err(Interrupt::Overflow) => None,
            }
        })
        .expect("an instance's limits keep its makespans within 64 bits")
}

/// What NEH on one order costs a recent core, for sizing slices.
pub(crate) fn seconds_per_order(instance: &Instance) -> f64 {
    let (jobs, machines) = (instance.jobs() as f64, instance.machines() as f64);
    let bits = f64::from(widths(instance).next().unwrap_or(64));
    let cells = jobs * jobs / 2.0 * (machines + 1.0);
    (5.5e-11 * cells + 5e-9 * jobs) * bits / 16.0 + 2e-7
}
