//! SS1: NEH on many tie orders, one order per lane.

use num_traits::Zero;

use super::Strategy;
use super::samples::{Sample, Samples};
use crate::kernel::{self, Interrupt, Kernel};
use crate::{
    Context, Instance, JobId, Orders, Outcome, Plan, SearchError, Slice, Slicing, TieSpace,
};

pub(super) struct Ss1<'a> {
    instance: &'a Instance,
    samples: Samples,
}

impl<'a> Ss1<'a> {
    pub(super) fn new(
        instance: &'a Instance,
        orders: &Orders,
        seed: u64,
    ) -> Result<Self, SearchError> {
        Ok(Self { instance, samples: Samples::new(TieSpace::new(instance), orders, seed)? })
    }
}

impl Strategy for Ss1<'_> {
    fn plan(&self, slicing: Slicing, _: &Context<'_>) -> Result<Plan, SearchError> {
        Ok(self.samples.plan(slicing, kernel::seconds_per_order(self.instance)))
    }

    fn run(&self, slice: &Slice, context: &Context<'_>) -> Result<Outcome, SearchError> {
        let numbers = self.samples.of(slice)?;
        Ok(kernel::in_narrowest_lanes(self.instance, context, |lanes, outcome| {
            let mut kernel = lanes.kernel();
            for batch in self.samples.batches(numbers.clone(), kernel.lanes()) {
                let runs = NehRuns::new(&mut kernel, &batch)?;
                for (lane, sample) in batch.iter().enumerate() {
                    let makespan = runs.makespans[lane];
                    outcome.record(&sample.index, makespan, || runs.sequence(lane, &sample.order));
                    if sample.index.0.is_zero() {
                        outcome.neh_makespan = Some(makespan);
                    }
                }
            }
            Ok(())
        }))
    }
}

/// NEH's results on a batch of orders.
pub(super) struct NehRuns {
    pub(super) makespans: Vec<u64>,
    /// Where each lane's job went, step after step.
    positions: Vec<u16>,
}

impl NehRuns {
    pub(super) fn new(kernel: &mut Kernel<'_>, batch: &[Sample]) -> Result<Self, Interrupt> {
        let steps = batch[0].order.len();
        let mut positions = Vec::with_capacity(steps * batch.len());
        let mut jobs = Vec::with_capacity(batch.len());
        kernel.clear();
        for step in 0..steps {
            if step > 0 {
                kernel.insert();
            }
            jobs.clear();
            jobs.extend(batch.iter().map(|sample| sample.order[step]));
            kernel.evaluate(&jobs)?;
            positions.extend_from_slice(kernel.positions());
        }
        Ok(Self { makespans: kernel.makespans().to_vec(), positions })
    }

    pub(super) fn sequence(&self, lane: usize, order: &[JobId]) -> Vec<JobId> {
        let positions = self.positions[lane..].iter().step_by(self.makespans.len());
        replay(order, positions.copied())
    }
}

/// The sequence that comes of inserting each job of an order at its position.
pub(super) fn replay(order: &[JobId], positions: impl Iterator<Item = u16>) -> Vec<JobId> {
    let mut sequence = Vec::with_capacity(order.len());
    for (&job, position) in order.iter().zip(positions) {
        sequence.insert(position.into(), job);
    }
    sequence
}
