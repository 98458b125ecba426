//! The children that may get into the next level.

use super::End;
use crate::problem::JobId;

/// A child's guide and then its idle time, as bits: floats above zero sort as their bits do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank(u64);

impl Rank {
    #[inline(always)]
    pub(super) fn new(guide: f32, idle: f32) -> Self {
        Self(u64::from(guide.abs().to_bits()) << 32 | u64::from(idle.abs().to_bits()))
    }

    #[inline(always)]
    pub(super) fn guide(self) -> f32 {
        f32::from_bits((self.0 >> 32) as u32)
    }

    #[inline(always)]
    pub(super) fn idle(self) -> f32 {
        f32::from_bits(self.0 as u32)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    pub(super) rank: Rank,
    pub(crate) parent: u32,
    pub(crate) job: JobId,
    pub(crate) end: End,
    pub(crate) bound: f32,
}

/// The best candidates so far, with a threshold that turns most others away in their lanes.
#[derive(Default)]
pub(crate) struct Shortlist {
    candidates: Vec<Candidate>,
    width: usize,
    pub(super) threshold: Rank,
}

impl Shortlist {
    pub(crate) fn reset(&mut self, width: usize) {
        (self.width, self.threshold) = (width, Rank::new(f32::MAX, 0.0));
    }

    pub(crate) fn take(&mut self) -> Vec<Candidate> {
        std::mem::take(&mut self.candidates)
    }

    /// The order is total, so the result does not depend on how threads shared the parents.
    pub(crate) fn keep_best(candidates: &mut Vec<Candidate>, width: usize) {
        if candidates.len() > width {
            candidates.select_nth_unstable_by_key(width - 1, |candidate| {
                (candidate.rank, candidate.parent, candidate.job)
            });
            candidates.truncate(width);
        }
    }

    pub(super) fn offer(&mut self, candidate: Candidate) {
        if candidate.rank <= self.threshold {
            self.candidates.push(candidate);
            if self.candidates.len() == 2 * self.width {
                Self::keep_best(&mut self.candidates, self.width);
                self.threshold = self.candidates[self.width - 1].rank;
            }
        }
    }
}
