//! A node of the beam or of a proof: a prefix and a suffix, which a child extends at either [`End`].
//!
//! In a beam's lanes, a node has a *side* for each end, with two numbers for each machine. The *gap*: how much
//! later than the machine before it this one becomes free. And the *bound*: its head, its remaining
//! work and its tail together. Placing a job raises a machine's bound by just the time that it then
//! stands idle. A side lists the machines as a job placed there meets them, so one piece of code
//! serves both.

use std::ops::Range;

use super::vector::Lane;
use crate::problem::{Instance, JobId, advance, retreat};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    Front,
    Back,
}

impl End {
    pub(crate) const BOTH: [Self; 2] = [Self::Front, Self::Back];
}

/// A node in plain numbers, one of each for a machine.
#[derive(Clone)]
pub(crate) struct Extent {
    pub(crate) head: Vec<u64>,
    /// Of the unplaced jobs.
    pub(crate) work: Vec<u64>,
    pub(crate) tail: Vec<u64>,
}

impl Extent {
    /// With all but a stretch of a sequence in place.
    pub(crate) fn around(instance: &Instance, sequence: &[JobId], stretch: Range<usize>) -> Self {
        let [mut head, mut work, mut tail] = [(); 3].map(|()| vec![0; instance.machines()]);
        let unplaced = || sequence[stretch.clone()].iter().map(|&job| instance.times(job).iter());
        for &job in &sequence[..stretch.start] {
            advance(&mut head, instance.times(job));
        }
        for times in unplaced() {
            work.iter_mut().zip(times).for_each(|(work, time)| *work += time);
        }
        for &job in sequence[stretch.end..].iter().rev() {
            retreat(&mut tail, instance.times(job));
        }
        // At an empty end, no machine can start before the quickest job could reach it.
        if stretch.start == 0 {
            head = least_leads(unplaced(), head.len());
        }
        if stretch.end == sequence.len() {
            tail = least_leads(unplaced().map(Iterator::rev), tail.len());
            tail.reverse();
        }
        Self { head, work, tail }
    }

    pub(crate) fn bounds(&self) -> impl DoubleEndedIterator<Item = u64> {
        (0..self.work.len()).map(|at| self.head[at] + self.work[at] + self.tail[at])
    }

    /// No sequence that goes on from here has a lower makespan.
    pub(crate) fn bound(&self) -> u64 {
        self.bounds().fold(0, u64::max)
    }

    /// The gaps and the bounds of the front, then those of the back.
    pub(super) fn sides<L: Lane>(&self) -> Vec<L> {
        let (Self { head, tail, .. }, last) = (self, self.work.len() - 1);
        let front = (0..=last).map(|at| head[at] - head[at.saturating_sub(1)]);
        let back = (0..=last).rev().map(|at| tail[at] - tail[last.min(at + 1)]);
        front.chain(self.bounds()).chain(back).chain(self.bounds().rev()).map(L::truncate).collect()
    }
}

/// For each machine, the least time that a job spends on those before it.
fn least_leads<'a>(
    jobs: impl Iterator<Item = impl Iterator<Item = &'a u64>>,
    machines: usize,
) -> Vec<u64> {
    let mut least = vec![u64::MAX; machines];
    for times in jobs {
        let mut lead = 0;
        for (least, time) in least.iter_mut().zip(times) {
            *least = lead.min(*least);
            lead += time;
        }
    }
    least
}

/// Writes a side with one more job, and the other side's bounds. Returns the largest bound.
#[inline(always)]
pub(super) fn place<L: Lane>(
    [gaps, bounds]: [&[L]; 2],
    times: &[L],
    side: &mut [L],
    far_bounds: &mut [L],
) -> u64 {
    let machines = times.len();
    let (new_gaps, new_bounds) = side.split_at_mut(machines);
    let (gaps, bounds) = (&gaps[..machines], &bounds[..machines]);
    let (new_bounds, far_bounds) = (&mut new_bounds[..machines], &mut far_bounds[..machines]);
    // When the job leaves the machine before, counted from when that one became free.
    let (mut arrival, mut largest) = (0u64, 0);
    for machine in 0..machines {
        let (gap, time) = (gaps[machine].into(), times[machine].into());
        let idle = arrival.saturating_sub(gap);
        let bound = bounds[machine].into() + idle;
        new_gaps[machine] = L::truncate(gap + idle + time - arrival);
        new_bounds[machine] = L::truncate(bound);
        far_bounds[machines - 1 - machine] = L::truncate(bound);
        (arrival, largest) = (idle + time, largest.max(bound));
    }
    new_gaps[0] = L::truncate(0);
    largest
}
