//! What slices find, and how their findings reduce to one.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_traits::Zero;

use crate::problem::{Instance, JobId, SequenceError};
use crate::ties::OrderIndex;

/// A sequence of all jobs. The lesser solution is the better: by makespan, then by order index.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Solution {
    /// When the last job leaves the last machine; for another [`Objective`](crate::Objective), its value.
    pub makespan: u64,
    /// The tie order that gives the sequence, if one does.
    pub order_index: Option<OrderIndex>,
    /// The jobs, first to last.
    pub sequence: Vec<JobId>,
}

/// Why a solution is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum VerifyError {
    /// The sequence is no permutation of the jobs.
    #[error("the sequence is no permutation: {0}")]
    Sequence(#[from] SequenceError),
    /// The claimed makespan, then the true one.
    #[error("the makespan is given as {0} but recomputes to {1}")]
    Makespan(u64, u64),
}

impl Solution {
    /// The jobs in the order that the instance lists them.
    pub fn as_given(instance: &Instance) -> Self {
        Self::new(instance, instance.job_ids().collect())
    }

    pub(crate) fn new(instance: &Instance, sequence: Vec<JobId>) -> Self {
        Self { makespan: instance.partial_value(&sequence), order_index: None, sequence }
    }

    /// Rechecks the solution with the plain evaluation.
    pub fn verify(&self, instance: &Instance) -> Result<(), VerifyError> {
        match instance.value(&self.sequence)? {
            makespan if makespan == self.makespan => Ok(()),
            makespan => Err(VerifyError::Makespan(self.makespan, makespan)),
        }
    }
}

/// What one slice found, or several together.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The best solution, if any was found.
    pub best: Option<Solution>,
    /// How many tie orders were tried.
    pub orders_tried: BigUint,
    /// How many of them ended at each makespan.
    pub makespan_counts: BTreeMap<u64, u64>,
    /// Plain NEH's makespan, if the search came by it.
    pub neh_makespan: Option<u64>,
    /// No sequence is better: the search met a lower bound, or saw everything.
    pub optimal: bool,
    /// No makespan is below this, by a proof that goes beyond [`Instance::lower_bound`].
    pub lower_bound: Option<u64>,
    /// The search was stopped before its end.
    pub partial: bool,
    /// The widest lanes that ran, in bits, if the vector kernel did.
    pub lane_bits: Option<u32>,
    /// Where the search stands, for later slices to go on from. Merging drops it.
    pub checkpoint: Option<Vec<u8>>,
}

impl Outcome {
    /// Adds another outcome to this one. The order of merging does not matter.
    pub fn merge(&mut self, other: Self) {
        if let Some(solution) = other.best {
            self.offer(solution);
        }
        self.orders_tried += other.orders_tried;
        for (makespan, orders) in other.makespan_counts {
            *self.makespan_counts.entry(makespan).or_default() += orders;
        }
        self.neh_makespan = self.neh_makespan.or(other.neh_makespan);
        self.optimal |= other.optimal;
        self.lower_bound = self.lower_bound.max(other.lower_bound);
        self.partial |= other.partial;
        self.lane_bits = self.lane_bits.max(other.lane_bits);
        self.checkpoint = None;
    }

    pub(crate) fn offer(&mut self, solution: Solution) {
        if self.best.as_ref().is_none_or(|best| solution < *best) {
            self.best = Some(solution);
        }
    }

    /// Records a tried order, with what plain NEH makes of it. Orders come by rising index, so only
    /// a lower makespan wins, and only a winner's sequence is built.
    pub(crate) fn record(
        &mut self,
        index: &OrderIndex,
        makespan: u64,
        neh_makespan: u64,
        sequence: impl FnOnce() -> Vec<JobId>,
    ) {
        if index.0.is_zero() {
            self.neh_makespan = Some(neh_makespan);
        }
        self.orders_tried += 1u8;
        *self.makespan_counts.entry(makespan).or_default() += 1;
        if self.best.as_ref().is_none_or(|best| makespan < best.makespan) {
            let order_index = Some(index.clone());
            self.best = Some(Solution { makespan, order_index, sequence: sequence() });
        }
    }
}
