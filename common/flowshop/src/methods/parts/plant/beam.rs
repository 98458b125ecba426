//! A beam search that builds a stretch of the sequence from its front.

use std::ops::Range;

use super::guide::Guide;
use crate::kernel::plant::{Children, Parent};
use crate::methods::parts::random::scramble;
use crate::methods::parts::round::Round;
use crate::problem::JobId;

/// The times that a beam evaluates to choose among its finished sequences.
const MOST_FINAL_TIMES: usize = 5_000_000;

/// The prefixes of one length.
#[derive(Default)]
struct Level {
    heads: Vec<f32>,
    work: Vec<f32>,
    unplaced: Vec<u64>,
    nodes: Vec<Node>,
}

#[derive(Clone, Copy)]
struct Node {
    cost: f32,
    last: u16,
    /// Of its set of jobs.
    hash: u64,
}

#[derive(Clone, Copy)]
struct Child {
    score: f32,
    parent: u32,
    slot: u16,
}

pub(super) struct Beam<'a> {
    round: &'a Round<'a>,
    sequence: &'a [JobId],
    stretch: Range<usize>,
    guide: Guide,
    children: Children,
    /// For each slot and machine.
    work: Vec<f32>,
}

impl<'a> Beam<'a> {
    pub(super) fn new(
        round: &'a Round<'a>,
        sequence: &'a [JobId],
        stretch: Range<usize>,
        guide: Guide,
    ) -> Self {
        let (instance, jobs) = (round.instance, &sequence[stretch.clone()]);
        let before = sequence[..stretch.start].last().copied();
        let work = guide.work(instance, jobs);
        let children = Children::new(instance, before, jobs, round.context.instruction_set);
        Self { round, sequence, stretch, guide, children, work }
    }

    /// Gives nothing if the round ends first.
    pub(super) fn run(mut self, width: usize) -> Option<Vec<JobId>> {
        let (mut level, mut next, mut history) = (self.root(), Level::default(), Vec::new());
        for placed in 0..self.stretch.len() {
            let kept = self.select(&level, placed, width)?;
            self.build(&level, &kept, &mut next);
            history.push(Vec::from_iter(kept.iter().map(|child| (child.parent, child.slot))));
            std::mem::swap(&mut level, &mut next);
        }
        let sequence = |mut node: usize| {
            let mut sequence = self.sequence.to_vec();
            for (place, level) in sequence[self.stretch.clone()].iter_mut().zip(&history).rev() {
                let (parent, slot) = level[node];
                (*place, node) =
                    (self.sequence[self.stretch.start + usize::from(slot)], parent as usize);
            }
            sequence
        };
        let instance = self.round.instance;
        let finals =
            level.nodes.len().min(MOST_FINAL_TIMES / (instance.jobs() * instance.machines()));
        (0..finals).map(sequence).min_by_key(|sequence| instance.partial_value(sequence))
    }

    fn root(&self) -> Level {
        let (instance, slots) = (self.round.instance, self.stretch.len());
        let mut heads = vec![0.0; instance.machines()];
        instance.walk(&self.sequence[..self.stretch.start], |_, visits| {
            heads.iter_mut().zip(visits).for_each(|(head, visit)| *head = visit.leave as f32);
        });
        let unplaced = (0..slots)
            .step_by(64)
            .map(|first| u64::MAX >> (first + 64).saturating_sub(slots))
            .collect();
        Level {
            work: heads.clone(),
            heads,
            unplaced,
            nodes: vec![Node { cost: 0.0, last: slots as u16, hash: 0 }],
        }
    }

    /// The best children, of which no two have the same jobs and the same last one.
    fn select(&mut self, level: &Level, placed: usize, width: usize) -> Option<Vec<Child>> {
        let done = (self.stretch.start + placed + 1) as f32 / self.sequence.len() as f32;
        let (weights, words) =
            (self.guide.weights(self.round.instance, done), self.stretch.len().div_ceil(64));
        let credit = |work: &[f32]| {
            -work.iter().zip(&weights).map(|(work, weight)| work * weight).sum::<f32>()
        };
        self.children
            .set_guide(&weights, &Vec::from_iter(self.work.chunks(weights.len()).map(credit)));
        let (mut kept, mut found, mut limit) =
            (Vec::with_capacity(3 * width), Vec::new(), f32::INFINITY);
        let by_score = |a: &Child, b: &Child| a.score.total_cmp(&b.score);
        let room = width + width / 2;
        for (number, node) in level.nodes.iter().enumerate() {
            if number % 64 == 0 && self.round.is_interrupted() {
                return None;
            }
            let machines = number * weights.len()..(number + 1) * weights.len();
            let parent = Parent {
                head: &level.heads[machines.clone()],
                last: node.last.into(),
                unplaced: &level.unplaced[number * words..][..words],
                score: node.cost + credit(&level.work[machines]),
            };
            self.children.score(&parent, limit, &mut found);
            kept.extend(found.drain(..).map(|(score, slot)| Child {
                score,
                parent: number as u32,
                slot,
            }));
            if kept.len() > 2 * room {
                limit = kept.select_nth_unstable_by(room, by_score).1.score;
                kept.truncate(room);
            }
        }
        kept.sort_unstable_by(by_score);
        let mut seen = vec![0; (4 * width).next_power_of_two()];
        let mut count = 0;
        kept.retain(|child| {
            let key =
                scramble(level.nodes[child.parent as usize].hash ^ u64::from(child.slot)) | 1 << 63;
            let at = key as usize & (seen.len() - 1);
            let is_kept = count < width && std::mem::replace(&mut seen[at], key) != key;
            count += usize::from(is_kept);
            is_kept
        });
        Some(kept)
    }

    fn build(&self, level: &Level, kept: &[Child], next: &mut Level) {
        let (machines, words) = (self.round.instance.machines(), self.stretch.len().div_ceil(64));
        next.heads.clear();
        next.work.clear();
        next.unplaced.clear();
        next.nodes.clear();
        for (number, child) in kept.iter().enumerate() {
            let (at, slot) = (child.parent as usize, usize::from(child.slot));
            let parent = level.nodes[at];
            next.heads.extend_from_slice(&level.heads[at * machines..][..machines]);
            let cost = self.children.append(
                &mut next.heads[number * machines..],
                parent.last.into(),
                slot,
            );
            let work =
                level.work[at * machines..].iter().zip(&self.work[slot * machines..][..machines]);
            next.work.extend(work.map(|(done, own)| done + own));
            next.unplaced.extend_from_slice(&level.unplaced[at * words..][..words]);
            next.unplaced[number * words + slot / 64] ^= 1 << (slot % 64);
            next.nodes.push(Node {
                cost: parent.cost + cost,
                last: child.slot,
                hash: parent.hash ^ scramble(!(slot as u64)),
            });
        }
    }
}
