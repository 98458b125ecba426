//! Runs one slice.

use crate::{Instance, InstructionSet, Outcome, Search, SearchError, Slice, Solution, methods};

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
    /// Asked often, from any of the threads. Once it says yes, the outcome so far is returned,
    /// marked as partial.
    pub should_stop: &'a (dyn Fn() -> bool + Sync),
    /// Told now and then the share that is done, and the least makespan so far.
    pub on_progress: &'a (dyn Fn(f64, Option<u64>) + Sync),
    /// Lets tests take small instances through wide lanes.
    pub(crate) least_lane_bits: u32,
}

impl Default for Context<'_> {
    /// One thread, the best instructions of this CPU, and no stopping.
    fn default() -> Self {
        Self {
            threads: 1,
            instruction_set: InstructionSet::best(),
            incumbent: None,
            should_stop: &|| false,
            on_progress: &|_, _| (),
            least_lane_bits: 0,
        }
    }
}

/// Runs a slice from the [`plan`](crate::plan) of the same instance and search.
pub fn run(
    instance: &Instance,
    search: &Search,
    slice: &Slice,
    context: &Context<'_>,
) -> Result<Outcome, SearchError> {
    let turned = |mut solution: Solution| {
        if search.reverse {
            solution.sequence.reverse();
        }
        solution
    };
    let incumbent = context.incumbent.cloned().map(turned);
    let context = Context { incumbent: incumbent.as_ref(), ..*context };
    let outcome = methods::strategy(&search.view(instance), search)?.run(slice, &context)?;
    // NEH on the mirrored instance is another heuristic.
    let neh_makespan = outcome.neh_makespan.filter(|_| !search.reverse);
    Ok(Outcome { best: outcome.best.map(turned), neh_makespan, ..outcome })
}
