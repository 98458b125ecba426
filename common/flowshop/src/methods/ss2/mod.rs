//! SS2: NEH that keeps several tied partial sequences, on many tie orders.
//!
//! The candidates of a step are the insertions of least makespan over all kept sequences, listed by
//! kept sequence and then by position. An order's result is the first sequence kept at the end, or
//! plain NEH's if that is as good.

mod lists;
mod teams;

use crate::kernel::{self, Kernel, team_size};
use crate::methods::parts::random::Random;
use crate::methods::parts::samples::{Sample, Samples};
use crate::methods::{
    Context, Discrepancy, Outcome, Plan, SearchError, Slice, Slicing, Strategy, check_range,
};
use crate::problem::Instance;

const MAX_KEEP: u64 = 1000;

pub(crate) struct Ss2<'a> {
    instance: &'a Instance,
    samples: Samples,
    keep: usize,
    seed: u64,
}

impl Strategy for Ss2<'_> {
    fn plan(&self, slicing: Slicing, _: &Context<'_>) -> Result<Plan, SearchError> {
        let seconds = kernel::seconds_per_order(self.instance) * team_size(self.keep) as f64;
        Ok(self.samples.plan(slicing, seconds))
    }

    fn run(&self, slice: &Slice, context: &Context<'_>) -> Result<Outcome, SearchError> {
        let numbers = self.samples.of(slice)?;
        Ok(context.in_narrowest_lanes(self.instance, |lane_width, outcome| {
            let mut kernel = Kernel::new(lane_width);
            let batches = |size| self.samples.batches(numbers.clone(), size);
            if kernel.has_room_for_teams(self.keep) {
                batches(kernel.lanes() / team_size(self.keep))
                    .try_for_each(|batch| self.run_in_teams(&mut kernel, &batch, outcome))
            } else {
                batches(kernel.lanes())
                    .try_for_each(|batch| self.run_from_lists(&mut kernel, &batch, outcome))
            }
        }))
    }

    fn check(&self, slice: &Slice, outcome: &Outcome) -> Result<(), Discrepancy> {
        self.samples.check(slice, outcome)
    }
}

impl<'a> Ss2<'a> {
    pub(crate) fn new(
        instance: &'a Instance,
        samples: Samples,
        keep: usize,
        seed: u64,
    ) -> Result<Self, SearchError> {
        check_range("the number of sequences to keep", keep as u64, MAX_KEEP)?;
        Ok(Self { instance, samples, keep, seed })
    }

    fn randoms(&self, batch: &[Sample]) -> Vec<Random> {
        let keyed = |sample: &Sample| Random::keyed(self.seed, sample.index.0.iter_u64_digits());
        batch.iter().map(keyed).collect()
    }
}
