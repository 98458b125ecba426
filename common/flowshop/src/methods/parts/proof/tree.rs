//! An instance's tree, and one thread's walk over a span of it.

use std::collections::HashMap;

use crate::kernel::branching::{self, Halt, Path, Rules, Span};
use crate::kernel::{Extent, lane_widths};
use crate::methods::{Context, Solution};
use crate::problem::{Instance, JobId};

/// How often a walk asks whether to go on.
const STRIDE_SECONDS: f64 = 2e-4;
/// A mean time counts as at most this many steps of slack.
const STEPS_PER_TIME: f64 = 64.0;

pub(crate) struct Tree<'a> {
    pub(crate) instance: &'a Instance,
    /// No makespan is lower. This takes no walk to show.
    pub(crate) bound: u64,
    pub(super) mean_time: f64,
    root: Extent,
    elders: Vec<Option<JobId>>,
    longest_job: u64,
}

/// What a walk looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Goal {
    /// The makespan that shapes the tree. All walks that are to add up to a proof share it.
    pub(crate) pivot: u64,
    /// Makespans below this, which is at most the pivot.
    pub(crate) below: u64,
}

impl Goal {
    pub(crate) fn below(makespan: u64) -> Self {
        Self { pivot: makespan, below: makespan }
    }
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Walked {
    /// It has seen the span up to here.
    pub(crate) end: Path,
    /// They depend only on the goal and on what it has seen, so another walk can check them.
    pub(crate) nodes: u64,
    /// The best that is below the goal.
    pub(crate) found: Option<Solution>,
    /// Where the rest could be cut in two.
    pub(crate) fork: Option<Path>,
}

impl<'a> Tree<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        let jobs: Vec<_> = instance.job_ids().collect();
        let totals = || jobs.iter().map(|&job| instance.total(job));
        let mut latest = HashMap::new();
        Self {
            instance,
            bound: instance.lower_bound().max(job_bound(instance)),
            mean_time: totals().sum::<u64>() as f64 / (jobs.len() * instance.machines()) as f64,
            root: Extent::around(instance, &jobs, 0..jobs.len()),
            elders: jobs.iter().map(|&job| latest.insert(instance.times(job), job)).collect(),
            longest_job: totals().fold(0, u64::max),
        }
    }

    pub(crate) fn whole(&self) -> Span {
        Span::whole(self.instance.jobs())
    }

    pub(super) fn rules(&self, pivot: u64) -> Rules<'_> {
        let shift =
            ((self.mean_time / STEPS_PER_TIME) as u64).checked_ilog2().map_or(0, |log| log + 1);
        Rules { instance: self.instance, root: &self.root, elders: &self.elders, pivot, shift }
    }

    pub(crate) fn lane_bits(&self, pivot: u64, context: &Context<'_>) -> u32 {
        let mut widths = lane_widths(pivot + self.longest_job);
        widths.find(|&bits| bits >= context.least_lane_bits).unwrap_or(64)
    }

    /// What a node costs a modest core.
    fn seconds_per_node(&self) -> f64 {
        let bits = lane_widths(self.bound + self.longest_job).next().unwrap_or(64);
        let blocks = (self.instance.jobs() * bits as usize).div_ceil(320) as f64;
        3e-8 + self.instance.machines() as f64 * (2e-9 + 1.5e-9 * blocks)
    }

    /// What a node costs this core, by a walk of these nodes and seconds if that was long enough to tell.
    pub(crate) fn pace(&self, nodes: u64, seconds: f64) -> f64 {
        let prior_nodes = STRIDE_SECONDS / self.seconds_per_node();
        (seconds + STRIDE_SECONDS) / (nodes as f64 + prior_nodes)
    }

    /// Walks until `goes_on`, which is told the nodes so far and whether there is a find, says no.
    /// It always gets beyond the span's start, unless the context stops it.
    pub(crate) fn walk(
        &self,
        goal: Goal,
        span: &Span,
        context: &Context<'_>,
        mut goes_on: impl FnMut(u64, bool) -> bool,
    ) -> Walked {
        let mut walked = Walked { end: span.end.clone(), ..Walked::default() };
        if goal.below <= self.bound {
            return walked;
        }
        let lanes = (context.instruction_set, self.lane_bits(goal.pivot, context));
        let mut descent = branching::descent(lanes, self.rules(goal.pivot), span, goal.below);
        let stride = (STRIDE_SECONDS / self.seconds_per_node()).ceil() as u64;
        let mut is_ending = !goes_on(0, false);
        while !(context.should_stop)() {
            match descent.advance(descent.nodes() + if is_ending { 1 } else { stride }) {
                Halt::Ended => return Walked { nodes: descent.nodes(), ..walked },
                Halt::Found(sequence) => {
                    let found = Solution::new(self.instance, sequence);
                    walked.found = walked.found.into_iter().chain([found]).min();
                }
                Halt::Paused => {}
            }
            is_ending = is_ending || !goes_on(descent.nodes(), walked.found.is_some());
            if is_ending
                && let Some((end, nodes)) = descent.position().filter(|at| span.is_cut_by(&at.0))
            {
                return Walked {
                    fork: descent.fork().filter(|fork| end < *fork),
                    end,
                    nodes,
                    ..walked
                };
            }
        }
        Walked { end: span.start.clone(), ..walked }
    }
}

/// Each job waits on the first machine for those before it, and the last machine for those after.
fn job_bound(instance: &Instance) -> u64 {
    let shorter_end = |times: &[u64]| times[0].min(times[times.len() - 1]);
    let own = instance.rows().map(|times| times.iter().sum::<u64>() - shorter_end(times));
    own.fold(0, u64::max) + instance.rows().map(shorter_end).sum::<u64>()
}
