//! One run of NEH.

use super::Strategy;
use super::ss1::Ss1;
use crate::{Context, Instance, Orders, Outcome, Plan, SearchError, Slice, Slicing};

pub(super) struct Neh<'a>(&'a Instance);

impl<'a> Neh<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        Self(instance)
    }
}

impl Strategy for Neh<'_> {
    fn plan(&self, slicing: Slicing) -> Result<Plan, SearchError> {
        Ss1::new(self.0, &Orders::Sample(1), 0)?.plan(slicing)
    }

    fn run(&self, slice: &Slice, context: &Context<'_>) -> Result<Outcome, SearchError> {
        Ss1::new(self.0, &Orders::Sample(1), 0)?.run(slice, context)
    }
}
