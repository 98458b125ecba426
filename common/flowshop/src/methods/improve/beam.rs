//! Iterative bidirectional beam search (Libralesso et al. 2022).
//!
//! A node is a prefix and a suffix. It grows at the end that leaves fewer children under the
//! incumbent, and each level keeps the children that a guide likes best.

use std::collections::VecDeque;
use std::ops::Range;

use super::round::Round;
use crate::kernel::Threads;
use crate::kernel::ends::{Candidate, End, Ends, Guide, Level, Pool, Shortlist};
use crate::problem::{Instance, JobId};

/// What one search may allocate.
const MEMORY_BYTES: usize = 1 << 30;
/// Single precision holds whole numbers up to twice this. Beyond, the search works but proves nothing.
const EXACT_LIMIT: u64 = 1 << 23;
/// The fewest nodes that are worth a thread.
const GRAIN: usize = 64;

pub(super) fn max_width(instance: &Instance) -> usize {
    let (trail, node) =
        (size_of::<Step>() * instance.jobs(), 16 * instance.machines() + instance.jobs() / 8 + 100);
    MEMORY_BYTES / (trail + 2 * node + 8 * size_of::<Candidate>())
}

/// The guides, first the one that tends to win on this shape.
fn guides(instance: &Instance) -> [Guide; 2] {
    let is_long = instance.jobs() >= 300 || instance.jobs() > 5 * instance.machines();
    if is_long { [Guide::Bound, Guide::Idle] } else { [Guide::Idle, Guide::Bound] }
}

/// Widths 1, 2, 4 and so on.
pub(super) fn double_up_to(round: &mut Round<'_>, limit: usize) {
    let [guide, _] = guides(round.instance);
    let mut threads = Threads::new(round.context.threads, Shortlist::default);
    for width in
        std::iter::successors(Some(1), |&width| (width < limit).then(|| limit.min(2 * width)))
    {
        search(round, &mut threads, 0..round.instance.jobs(), guide, width);
        round.set_share_of_work(width as f64 / limit as f64);
    }
}

/// Searches for as long as this share of the round's time allows. A first round searches the whole
/// sequence at widths 1, 2, 4 and so on, while the next should still end in time; another round would
/// only repeat that. Then beams search random stretches of the best sequence.
pub(super) fn fill(round: &mut Round<'_>, is_first: bool, share: f64) {
    let (jobs, most) = (round.instance.jobs(), max_width(round.instance));
    let mut threads = Threads::new(round.context.threads, Shortlist::default);
    let [guide, second_guide] = guides(round.instance);
    let mut seconds_per_place = 1e-10 * (jobs * jobs * round.instance.machines()) as f64;
    for width in std::iter::successors(is_first.then_some(1), |width| Some(2 * width))
        .take_while(|&width| width <= most)
    {
        let before = round.seconds_until(share);
        if round.is_over() || before < width as f64 * seconds_per_place {
            break;
        }
        let done = search(round, &mut threads, 0..jobs, guide, width);
        // A search that died out early says too little of what the next will cost.
        seconds_per_place = (before - round.seconds_until(share)) / width as f64 / done.max(0.5);
    }
    while round.seconds_until(share) > 0.0 && !round.is_over() {
        let length = (jobs / 4 + round.random.below(jobs - jobs / 4) + 1).min(jobs);
        let start = round.random.below(jobs - length + 1);
        let cost = seconds_per_place * (length * length) as f64 / (jobs * jobs) as f64;
        let width = ((round.seconds_until(share) / 4.0 / cost) as usize).clamp(1, most);
        let guide = if round.random.below(4) == 0 { second_guide } else { guide };
        search(round, &mut threads, start..start + length, guide, width);
    }
}

/// How a node came from its parent.
#[derive(Clone, Copy)]
struct Step {
    parent: u32,
    job: JobId,
    end: End,
}

/// Searches for a better arrangement of a stretch of the best sequence. Returns the share of the
/// work that it did before it ended, died out or was stopped.
fn search(
    round: &mut Round<'_>,
    threads: &mut Threads<Shortlist>,
    stretch: Range<usize>,
    guide: Guide,
    width: usize,
) -> f64 {
    let (instance, old) = (round.instance, round.best.sequence.clone());
    let mut pool = Pool::new(instance, &old[stretch.clone()], round.context.instruction_set);
    let mut nodes = vec![Ends::new(&pool, &old[..stretch.start], &old[stretch.end..])];
    let (mut parents, mut trail) = (Vec::new(), Vec::<Vec<Step>>::new());
    let (mut chosen, mut dropped_any) = (Vec::<Candidate>::new(), false);

    for depth in 0..stretch.len() {
        let placed = 1.0 - (stretch.len() - depth) as f32 / old.len() as f32;
        let level = Level { limit: round.best.makespan as f32, guide, placed };
        let done = 1.0 - (1.0 - depth as f64 / stretch.len() as f64).powi(2);
        let shortlists = threads.share(&mut nodes, GRAIN, |shortlist, first, nodes| {
            shortlist.reset(width);
            for (part, nodes) in
                nodes.chunks_mut(GRAIN).enumerate().take_while(|_| !round.is_over())
            {
                let first = first + part * GRAIN;
                for (node, candidate) in nodes.iter_mut().zip(chosen.iter().skip(first)) {
                    node.become_child(&pool, &parents[candidate.parent as usize], candidate);
                }
                pool.expand(nodes, first, level, shortlist);
            }
            shortlist.take()
        });
        if round.is_over() {
            return done;
        }
        chosen = shortlists.concat();
        dropped_any |= chosen.len() >= width;
        Shortlist::keep_best(&mut chosen, width);
        chosen.sort_unstable_by_key(|candidate| (candidate.parent, candidate.job));
        if chosen.is_empty() {
            prove(round, &stretch, dropped_any);
            return done;
        }
        trail.push(
            chosen
                .iter()
                .map(|&Candidate { parent, job, end, .. }| Step { parent, job, end })
                .collect(),
        );
        pool.drop_placed_jobs(&mut nodes);
        std::mem::swap(&mut nodes, &mut parents);
        nodes.resize_with(chosen.len(), Ends::default);
    }

    // With every job placed, a candidate's bound is its makespan.
    let best =
        (0..chosen.len()).min_by(|&a, &b| chosen[a].bound.total_cmp(&chosen[b].bound)).unwrap_or(0);
    round.offer([&old[..stretch.start], &retrace(&trail, best), &old[stretch.end..]].concat());
    prove(round, &stretch, dropped_any);
    1.0
}

/// A search of the whole sequence that dropped no node has seen everything.
fn prove(round: &mut Round<'_>, stretch: &Range<usize>, dropped_any: bool) {
    if !dropped_any && stretch.len() == round.instance.jobs() && round.best.makespan < EXACT_LIMIT {
        round.lower_bound = round.best.makespan;
    }
}

fn retrace(trail: &[Vec<Step>], mut node: usize) -> Vec<JobId> {
    let mut jobs = VecDeque::new();
    for level in trail.iter().rev() {
        let Step { parent, job, end } = level[node];
        match end {
            End::Front => jobs.push_front(job),
            End::Back => jobs.push_back(job),
        }
        node = parent as usize;
    }
    jobs.into()
}
