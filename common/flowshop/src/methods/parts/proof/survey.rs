//! Estimates a walk without making it (stochastic enumeration, after Rubinstein 2013).
//!
//! A thinned-out population goes down the tree level by level, each node standing for those that were
//! left out. This is plain code, and a survey that leaves none out counts just what the kernel does.

use super::{Goal, Tree};
use crate::kernel::branching::{FEW_JOBS, Path, Span};
use crate::kernel::{End, Extent};
use crate::methods::parts::random::Random;
use crate::problem::{JobId, advance, retreat};

/// A subtree grows about as this power of its root's slack. Drawing by that cuts the error severalfold.
const SLACK_POWER: i32 = 4;

/// How hard a survey tries.
pub(crate) struct Survey<'a> {
    /// The nodes that it keeps of a level.
    pub(crate) width: usize,
    /// It stops counting past this many.
    pub(crate) most_nodes: f64,
    pub(crate) seed: u64,
    pub(crate) should_stop: &'a dyn Fn() -> bool,
}

/// The nodes that a survey has kept, level by level, and in the tree's order within each.
pub(crate) struct Sample(Vec<Mark>);

#[derive(Clone, Copy)]
struct Mark {
    parent: usize,
    digit: u16,
    /// The nodes that it stands for.
    weight: f64,
}

#[derive(Clone)]
struct Node {
    mark: usize,
    extent: Extent,
    unplaced: Vec<JobId>,
    edges: [bool; 2],
}

#[derive(Clone, Copy)]
struct Child {
    parent: usize,
    end: End,
    digit: usize,
    edges: [bool; 2],
    weight: f64,
    /// In proportion to the nodes that it should have below it.
    promise: f64,
}

impl Survey<'_> {
    /// More than any cluster will walk.
    pub(crate) const ENDLESS_NODES: f64 = 1e25;

    /// The width that these seconds of a modest core pay for.
    pub(crate) fn width_for(tree: &Tree<'_>, seconds: f64) -> usize {
        const WIDEST: f64 = 4e6;
        let (jobs, machines) = (tree.instance.jobs() as f64, tree.instance.machines() as f64);
        let per_level = 2e-7 + 1.5e-9 * jobs * machines;
        (seconds / (jobs * per_level)).min(WIDEST / (jobs + machines)) as usize
    }

    pub(crate) fn run(&self, tree: &Tree<'_>, goal: Goal, span: &Span) -> Sample {
        let (mut marks, mut random) = (Vec::new(), Random::keyed(self.seed, [goal.below]));
        if goal.below <= tree.bound {
            return Sample(marks);
        }
        marks.push(Mark { parent: 0, digit: 0, weight: 1.0 });
        let (extent, unplaced) =
            (tree.rules(goal.pivot).root.clone(), tree.instance.job_ids().collect());
        let (mut level, mut nodes) =
            (vec![Node { mark: 0, extent, unplaced, edges: [true; 2] }], 1.0);
        for _ in 1..tree.instance.jobs() {
            let mut children = Vec::new();
            for (parent, node) in level.iter().enumerate() {
                if nodes > self.most_nodes || parent % 16 == 0 && (self.should_stop)() {
                    return Sample(marks);
                }
                node.branch(tree, (goal, span), (parent, marks[node.mark].weight), &mut children);
            }
            thin(&mut children, self.width, &mut random);
            let keep = |child: &Child| {
                let (parent, Child { weight, digit, .. }) = (&level[child.parent], *child);
                marks.push(Mark { parent: parent.mark, digit: digit as u16, weight });
                nodes += weight;
                Node { mark: marks.len() - 1, ..parent.grown(tree, child) }
            };
            level = children.iter().map(keep).collect();
        }
        Sample(marks)
    }
}

impl Node {
    fn branch(
        &self,
        tree: &Tree<'_>,
        (goal, span): (Goal, &Span),
        (parent, weight): (usize, f64),
        children: &mut Vec<Child>,
    ) {
        let (instance, rules) = (tree.instance, tree.rules(goal.pivot));
        let bounds = End::BOTH.map(|end| {
            let bound = |&job| fold_bounds(&self.extent, end, instance.times(job), 0, u64::max);
            self.unplaced.iter().map(bound).collect::<Vec<_>>()
        });
        if bounds.iter().any(|bounds| bounds.iter().all(|&bound| bound >= goal.below)) {
            return;
        }
        let weigh =
            |end: End| bounds[end as usize].iter().map(|&bound| rules.weight(bound)).sum::<u64>();
        let end = if weigh(End::Front) > weigh(End::Back) { End::Back } else { End::Front };
        let depth = instance.jobs() - self.unplaced.len();
        for (digit, (&job, &bound)) in self.unplaced.iter().zip(&bounds[end as usize]).enumerate() {
            let is_twin =
                || rules.elders[job.index()].is_some_and(|elder| self.unplaced.contains(&elder));
            let edges = span.admits(self.edges, depth, digit);
            if let Some(edges) = edges.filter(|_| bound < goal.below && !is_twin()) {
                let tighter =
                    |sum, bound| sum + 1.0 / ((goal.below - bound) as f64 / tree.mean_time + 0.5);
                let tightness = fold_bounds(&self.extent, end, instance.times(job), 0.0, tighter);
                let promise = weight * tightness.powi(-SLACK_POWER);
                children.push(Child { parent, end, digit, edges, weight, promise });
            }
        }
    }

    fn grown(&self, tree: &Tree<'_>, child: &Child) -> Self {
        let Self { mark, mut extent, mut unplaced, .. } = self.clone();
        let times = tree.instance.times(match unplaced.len() > FEW_JOBS {
            true => unplaced.swap_remove(child.digit),
            false => unplaced.remove(child.digit),
        });
        match child.end {
            End::Front => advance(&mut extent.head, times),
            End::Back => retreat(&mut extent.tail, times),
        }
        extent.work.iter_mut().zip(times).for_each(|(work, time)| *work -= time);
        Self { mark, extent, unplaced, edges: child.edges }
    }
}

/// Folds each machine's bound, with one more job at an end.
fn fold_bounds<T>(
    extent: &Extent,
    end: End,
    times: &[u64],
    first: T,
    fold: impl Fn(T, u64) -> T,
) -> T {
    let mut left = 0;
    let mut step = |so_far, time: u64, near: u64, rest: u64| {
        let start = near.max(left);
        left = start + time;
        fold(so_far, start + rest)
    };
    let machines = times.iter().zip(&extent.work).zip(extent.head.iter().zip(&extent.tail));
    match end {
        End::Front => machines.fold(first, |so_far, ((&time, work), (&head, tail))| {
            step(so_far, time, head, work + tail)
        }),
        End::Back => machines.rfold(first, |so_far, ((&time, work), (head, &tail))| {
            step(so_far, time, tail, work + head)
        }),
    }
}

/// Keeps about `width` children, each with a chance that follows its promise, and a weight that makes up for it.
fn thin(children: &mut Vec<Child>, width: usize, random: &mut Random) {
    if children.len() <= width {
        return;
    }
    let mut scale = width as f64 / children.iter().map(|child| child.promise).sum::<f64>();
    // A chance cannot pass 1, which leaves room for others.
    for _ in 0..3 {
        scale *= width as f64
            / children.iter().map(|child| (scale * child.promise).min(1.0)).sum::<f64>();
    }
    let mut credit = random.fraction();
    children.retain_mut(|child| {
        let chance = (scale * child.promise).min(1.0);
        let is_kept = credit + chance >= 1.0;
        credit += chance - f64::from(is_kept);
        child.weight /= chance;
        is_kept
    });
}

impl Sample {
    pub(crate) fn nodes(&self) -> f64 {
        self.0.iter().fold(0.0, |sum, mark| sum + mark.weight)
    }

    /// Cuts the surveyed span into at most so many pieces of about equal work: each one's start, and its nodes.
    pub(crate) fn pieces(&self, span: &Span, count: usize) -> Vec<(Path, f64)> {
        let (total, before) = (self.nodes(), self.nodes_before());
        let mut in_order: Vec<_> = (0..self.0.len()).collect();
        in_order.sort_by(|&a, &b| before[a].total_cmp(&before[b]));
        let mut cuts = vec![(span.start.clone(), 0.0)];
        for piece in 1..count {
            let wanted = total * piece as f64 / count as f64;
            let next = in_order.get(in_order.partition_point(|&mark| before[mark] < wanted));
            let cut = next.map(|&mark| (self.path(mark), before[mark]));
            cuts.extend(cut.filter(|cut| cuts[cuts.len() - 1].0 < cut.0 && cut.0 < span.end));
        }
        let ends: Vec<_> = cuts[1..].iter().map(|cut| cut.1).chain([total]).collect();
        cuts.into_iter()
            .zip(ends)
            .map(|((start, before), end)| (start, (end - before).max(0.0)))
            .collect()
    }

    /// For each mark, the nodes that a walk meets before it.
    fn nodes_before(&self) -> Vec<f64> {
        let marks = &self.0;
        let mut subtrees: Vec<_> = marks.iter().map(|mark| mark.weight).collect();
        for at in (1..marks.len()).rev() {
            subtrees[marks[at].parent] += subtrees[at];
        }
        let mut before = vec![0.0; marks.len()];
        for (at, &Mark { parent, .. }) in marks.iter().enumerate().skip(1) {
            before[at] = match at > 1 && marks[at - 1].parent == parent {
                true => before[at - 1] + subtrees[at - 1],
                false => before[parent] + marks[parent].weight,
            };
        }
        before
    }

    fn path(&self, mark: usize) -> Path {
        let upwards = std::iter::successors(Some(mark), |&at| Some(self.0[at].parent));
        let mut digits: Vec<_> =
            upwards.take_while(|&at| at > 0).map(|at| self.0[at].digit).collect();
        digits.reverse();
        Path::new(digits)
    }
}
