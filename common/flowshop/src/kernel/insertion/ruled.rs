//! The kernel's operations under [`Rules`](crate::problem::Rules). An [`Evaluator`] fills its vectors
//! with positions, so here the kernel's lanes take turns.

use super::{Found, Sequences};
use crate::kernel::plant::{Evaluator, evaluator};
use crate::kernel::{Interrupt, LaneWidth, MAX_LANES};
use crate::problem::JobId;

pub(super) struct Ruled<'a> {
    width: LaneWidth<'a>,
    evaluator: Box<dyn Evaluator>,
    lanes: [Lane; MAX_LANES],
    values: Vec<u64>,
}

#[derive(Default)]
struct Lane {
    sequence: Vec<JobId>,
    /// The empty jobs that it was loaded with, which all come first.
    gaps: usize,
    /// The job in hand, and the position that is picked for it.
    insertion: Option<(u16, JobId)>,
    ties: Vec<u16>,
}

impl<'a> Ruled<'a> {
    pub(super) fn new(width: LaneWidth<'a>) -> Self {
        Self { width, evaluator: evaluator(width), lanes: Default::default(), values: Vec::new() }
    }
}

impl Sequences for Ruled<'_> {
    fn load(&mut self, sequences: &[&[JobId]]) {
        let is_gap = |job: &&JobId| job.index() == self.width.instance.jobs();
        for (number, lane) in self.lanes.iter_mut().enumerate() {
            let sequence = sequences.get(number).copied().unwrap_or_default();
            (lane.gaps, lane.insertion) = (sequence.iter().take_while(is_gap).count(), None);
            sequence[lane.gaps..].clone_into(&mut lane.sequence);
        }
    }

    fn evaluate(&mut self, jobs: &[JobId], found: &mut Found) -> Result<(), Interrupt> {
        for (number, (lane, &job)) in self.lanes.iter_mut().zip(jobs).enumerate() {
            if (self.width.should_stop)() {
                return Err(Interrupt::Stopped);
            }
            self.evaluator.load(&lane.sequence);
            self.evaluator.insertions(job, &mut self.values);
            let least = self.values.iter().copied().fold(u64::MAX, u64::min);
            let positions = self.values.iter().zip(lane.gaps as u16..);
            lane.ties.clear();
            lane.ties.extend(positions.filter(|&(&value, _)| value == least).map(|(_, at)| at));
            lane.insertion = Some((lane.ties[0], job));
            (found.makespans[number], found.positions[number]) = (least, lane.ties[0]);
        }
        Ok(())
    }

    fn count_ties(&mut self) -> [u16; MAX_LANES] {
        self.lanes.each_ref().map(|lane| lane.ties.len() as u16)
    }

    fn tied_positions(&self, lane: usize) -> Vec<u16> {
        self.lanes[lane].ties.clone()
    }

    fn pick_ties(&mut self, ranks: &[u16; MAX_LANES], found: &mut Found) {
        for ((lane, &rank), picked) in self.lanes.iter_mut().zip(ranks).zip(&mut found.positions) {
            if let Some((position, _)) = &mut lane.insertion {
                *position = lane.ties[usize::from(rank)];
                *picked = *position;
            }
        }
    }

    fn insert(&mut self) {
        for lane in &mut self.lanes {
            if let Some((position, job)) = lane.insertion.take() {
                lane.sequence.insert(usize::from(position) - lane.gaps, job);
            }
        }
    }
}
