//! One beam's pass over a stretch, from both ends inwards (after Libralesso et al. 2022).

use std::collections::VecDeque;
use std::ops::Range;

use super::guide::{Depth, Guide};
use crate::kernel::expansion::{self, End, Shortlist};
use crate::kernel::{LaneWidth, Threads};
use crate::problem::JobId;

pub(super) const STEP_BYTES: usize = size_of::<Step>();

/// How a node came from its parent.
#[derive(Clone, Copy)]
struct Step {
    parent: u32,
    job: JobId,
    end: End,
}

/// What comes first in choosing among children.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lead {
    /// Idle time. A level grows at the end where that last cost more: the hard end gets the wider
    /// choice of jobs.
    Idle,
    /// The bound, with each node growing at its narrower end, while the first jobs at the ends decide
    /// it. Then idle time.
    BoundAtFirst,
    /// The bound throughout, and the pass gives up as soon as it would drop a node.
    Proof,
}

pub(super) struct Pass {
    pub(super) stretch: Range<usize>,
    pub(super) width: usize,
    /// Only makespans below this are wanted.
    pub(super) limit: u64,
    pub(super) guide: Guide,
    pub(super) lead: Lead,
}

#[derive(Default)]
pub(super) struct Passed {
    /// The best sequence that it came to.
    pub(super) sequence: Option<Vec<JobId>>,
    /// It dropped no node, so nothing below the limit is better.
    pub(super) saw_all: bool,
}

impl Pass {
    pub(super) fn run(
        &self,
        lanes: LaneWidth<'_>,
        old: &[JobId],
        threads: &mut Threads<Shortlist>,
    ) -> Passed {
        let mut frontier = expansion::frontier(lanes, old, self.stretch.clone(), self.limit);
        let mut placed = [self.stretch.start, old.len() - self.stretch.end];
        let (mut trail, mut last_costs, mut saw_all) = (Vec::new(), [f64::INFINITY; 2], true);

        for unplaced in (1..=self.stretch.len()).rev() {
            if (lanes.should_stop)() {
                return Passed::default();
            }
            let bound_leads =
                self.lead != Lead::Idle && (saw_all || trail.len() < self.guide.led_levels);
            let depth =
                Depth { unplaced, placed, machine_bounds: frontier.machine_bounds(), bound_leads };
            let harder = usize::from(last_costs[1] * self.guide.back_bias > last_costs[0]);
            let ends = match placed {
                _ if bound_leads => &End::BOTH,
                [front, 0] if front > 0 => &[End::Back][..],
                _ => &End::BOTH[harder..=harder],
            };
            let tariffs: Vec<_> = ends.iter().map(|&end| self.guide.tariff(end, &depth)).collect();
            let mut children = frontier.expand(&tariffs, self.width + 1, threads);
            saw_all &= children.len() <= self.width;
            if children.is_empty() || self.lead == Lead::Proof && !saw_all {
                return Passed { sequence: None, saw_all };
            }
            children.truncate(self.width);
            let step = |&child: &expansion::Child| Step {
                parent: child.parent() as u32,
                job: frontier.job(child),
                end: child.end(),
            };
            trail.push(children.iter().map(step).collect());
            let cost = frontier.descend(&children, threads);
            if let &[end] = ends
                && placed[end as usize] > 0
            {
                last_costs[end as usize] = cost;
            }
            ends.iter().for_each(|&end| placed[end as usize] += 1);
        }
        Passed { sequence: Some(self.retrace(&trail, frontier.least_bound(), old)), saw_all }
    }

    fn retrace(&self, trail: &[Vec<Step>], mut node: usize, old: &[JobId]) -> Vec<JobId> {
        let mut jobs = VecDeque::new();
        for level in trail.iter().rev() {
            let Step { parent, job, end } = level[node];
            match end {
                End::Front => jobs.push_front(job),
                End::Back => jobs.push_back(job),
            }
            node = parent as usize;
        }
        [&old[..self.stretch.start], jobs.make_contiguous(), &old[self.stretch.end..]].concat()
    }
}
