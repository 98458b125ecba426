//! What a method is lent while it runs.

use crate::kernel::{InstructionSet, Interrupt, LaneWidth, lane_widths, least_lane_value};
use crate::methods::{Outcome, SearchError, Solution};
use crate::problem::Instance;

const DEFAULT_MEMORY: usize = 768 << 20;

/// What a slice may use while it runs.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Context<'a> {
    /// The threads to compute on.
    pub threads: usize,
    /// The vector instructions to compute with. All give the same results.
    pub instruction_set: InstructionSet,
    /// The best solution that other slices have found, to prune with or start from.
    pub incumbent: Option<&'a Solution>,
    /// The latest [`Outcome::checkpoint`] of this search. A slice of a chain needs the one before's.
    pub checkpoint: Option<&'a [u8]>,
    /// The bytes that all of this process's ig, beam and auto searches may take together.
    pub memory: usize,
    /// Asked often, from any of the threads. Once it says yes, the outcome so far is returned,
    /// marked as partial.
    pub should_stop: &'a (dyn Fn() -> bool + Sync),
    /// Told now and then the share that is done, and the least makespan so far.
    pub on_progress: &'a (dyn Fn(f64, Option<u64>) + Sync),
    /// A time is core time, as in a slice that shares its machine, and not the wall's.
    pub(crate) counts_core_time: bool,
    /// Lets tests take small instances through wide lanes.
    pub(crate) least_lane_bits: u32,
}

impl Default for Context<'_> {
    /// One thread, the best instructions of this CPU, 768 MiB, and no stopping.
    fn default() -> Self {
        Self {
            threads: 1,
            instruction_set: InstructionSet::best(),
            incumbent: None,
            checkpoint: None,
            memory: DEFAULT_MEMORY,
            counts_core_time: true,
            should_stop: &|| false,
            on_progress: &|_, _| (),
            least_lane_bits: 0,
        }
    }
}

impl Context<'_> {
    pub(crate) fn check_memory(&self, needed: usize) -> Result<(), SearchError> {
        let allowed = self.memory;
        if needed <= allowed {
            Ok(())
        } else {
            Err(SearchError::TooLittleMemory { needed, allowed })
        }
    }

    /// Lets `work` fill an outcome, and starts it again in wider lanes if it overflows.
    pub(crate) fn in_narrowest_lanes(
        &self,
        instance: &Instance,
        mut work: impl FnMut(LaneWidth<'_>, &mut Outcome) -> Result<(), Interrupt>,
    ) -> Outcome {
        let Self { instruction_set, should_stop, .. } = *self;
        lane_widths(least_lane_value(instance))
            .filter(|&bits| bits >= self.least_lane_bits)
            .find_map(|bits| {
                let mut outcome = Outcome { lane_bits: Some(bits), ..Outcome::default() };
                match work(LaneWidth { instance, instruction_set, bits, should_stop }, &mut outcome)
                {
                    Ok(()) => Some(outcome),
                    Err(Interrupt::Stopped) => Some(Outcome { partial: true, ..outcome }),
                    Err(Interrupt::Overflow) => None,
                }
            })
            .expect("an instance's limits keep its makespans within 64 bits")
    }
}
