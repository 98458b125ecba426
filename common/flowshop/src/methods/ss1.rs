//! SS1: NEH on many tie orders, one order per lane.

use crate::kernel::{self, Interrupt, Kernel, MAX_LANES};
use crate::methods::parts::samples::Samples;
use crate::methods::{Context, Discrepancy, Outcome, Plan, SearchError, Slice, Slicing, Strategy};
use crate::problem::{Instance, JobId};

pub(crate) struct Ss1<'a> {
    instance: &'a Instance,
    samples: Samples,
}

impl<'a> Ss1<'a> {
    pub(crate) fn new(instance: &'a Instance, samples: Samples) -> Self {
        Self { instance, samples }
    }
}

impl Strategy for Ss1<'_> {
    fn plan(&self, slicing: Slicing, _: &Context<'_>) -> Result<Plan, SearchError> {
        Ok(self.samples.plan(slicing, kernel::seconds_per_order(self.instance)))
    }

    fn run(&self, slice: &Slice, context: &Context<'_>) -> Result<Outcome, SearchError> {
        let numbers = self.samples.of(slice)?;
        Ok(context.in_narrowest_lanes(self.instance, |lane_width, outcome| {
            let mut kernel = Kernel::new(lane_width);
            for batch in self.samples.batches(numbers.clone(), kernel.lanes()) {
                let runs = NehRuns::new(&mut kernel, &batch)?;
                for (lane, sample) in batch.iter().enumerate() {
                    let makespan = runs.makespans[lane];
                    let sequence = || runs.sequence(lane, &sample.order);
                    outcome.record(&sample.index, makespan, makespan, sequence);
                }
            }
            Ok(())
        }))
    }

    fn check(&self, slice: &Slice, outcome: &Outcome) -> Result<(), Discrepancy> {
        self.samples.check(slice, outcome)
    }
}

/// NEH's results on a batch of orders.
pub(super) struct NehRuns {
    pub(super) makespans: [u64; MAX_LANES],
    /// Where each lane's job went, step after step.
    positions: Vec<[u16; MAX_LANES]>,
}

impl NehRuns {
    pub(super) fn new(
        kernel: &mut Kernel<'_>,
        batch: &[impl AsRef<[JobId]>],
    ) -> Result<Self, Interrupt> {
        let steps = batch[0].as_ref().len();
        let mut positions = Vec::with_capacity(steps);
        let mut jobs = Vec::with_capacity(batch.len());
        kernel.clear();
        for step in 0..steps {
            if step > 0 {
                kernel.insert();
            }
            jobs.clear();
            jobs.extend(batch.iter().map(|order| order.as_ref()[step]));
            positions.push(kernel.evaluate(&jobs)?.positions);
        }
        Ok(Self { makespans: kernel.found().makespans, positions })
    }

    pub(super) fn sequence(&self, lane: usize, order: &[JobId]) -> Vec<JobId> {
        replay(order, self.positions.iter().map(|positions| positions[lane]))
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
