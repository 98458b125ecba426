//! Fits beams to their time and to the memory that is free.

use std::ops::Range;

use super::beam::Beam;
use super::guide::Guide;
use crate::methods::parts::random::Random;
use crate::methods::parts::round::{Lease, Round};
use crate::problem::JobId;
use crate::ties::TieSpace;

/// The set-up times that a beam keeps of its stretch.
const MOST_SETUPS: usize = 5_000_000;
/// What a child costs for each machine, until that has been measured.
const SECONDS_PER_CELL: f64 = 2e-9;
/// Each beam of an opening is this much wider than the one before.
const GROWTH: f64 = 8.0;

/// One thread's.
pub(super) struct Beams<'a> {
    round: &'a Round<'a>,
    /// Of a stretch.
    pub(super) longest: usize,
    /// What the last beam took, over what it should have.
    slowness: f64,
}

impl<'a> Beams<'a> {
    pub(super) fn new(round: &'a Round<'a>) -> Self {
        let instance = round.instance;
        let longest = match instance.rules().setups {
            Some(_) => (MOST_SETUPS.min(round.context.memory / 32) / instance.machines())
                .isqrt()
                .clamp(1, instance.jobs()),
            None => instance.jobs(),
        };
        Self { round, longest, slowness: 1.0 }
    }

    fn bytes_per_place(&self, length: usize) -> usize {
        9 * length + 16 * self.round.instance.machines() + 160
    }

    fn seconds_per_place(&self, length: usize) -> f64 {
        SECONDS_PER_CELL * (length * (length / 8 + 8) * (self.round.instance.machines() + 4)) as f64
    }

    /// Offers the round what ever wider beams make of all jobs.
    pub(super) fn open(&mut self, seconds: f64, random: &mut Random) {
        let (round, jobs) = (self.round, self.round.instance.jobs());
        let order = TieSpace::new(round.instance).first_order().to_vec();
        for share in [GROWTH.powi(-2), GROWTH.recip(), 1.0 - 1.2 / GROWTH] {
            let rebuilt =
                (0..jobs).step_by(self.longest).try_fold(order.clone(), |sequence, at| {
                    let end = jobs.min(at + self.longest);
                    self.rebuild(
                        &sequence,
                        at..end,
                        share * seconds * (end - at) as f64 / jobs as f64,
                        random,
                    )
                });
            rebuilt.map(|sequence| round.offer_sequence(sequence));
        }
    }

    /// Takes about so many seconds. Gives nothing if that or the memory is far too little, or if the round ends first.
    pub(super) fn rebuild(
        &mut self,
        sequence: &[JobId],
        stretch: Range<usize>,
        seconds: f64,
        random: &mut Random,
    ) -> Option<Vec<JobId>> {
        let (round, per_place) = (self.round, self.seconds_per_place(stretch.len()));
        if self.slowness * per_place > 4.0 * seconds || round.is_over() {
            return None;
        }
        let (length, instance) = (stretch.len(), round.instance);
        let setups = instance
            .rules()
            .setups
            .as_ref()
            .map_or(0, |_| 4 * length * length * instance.machines());
        let wanted =
            (seconds / (self.slowness * per_place)).clamp(1.0, f64::from(u32::MAX)) as usize;
        let lease = Lease::up_to(setups + wanted * self.bytes_per_place(length), round.context);
        let width = Some(lease.bytes().checked_sub(setups)? / self.bytes_per_place(length))
            .filter(|&width| width > 0)?;
        let beam = Beam::new(round, sequence, stretch, Guide::draw(round.instance, random));
        let started = round.clock.seconds_used();
        let rebuilt = beam.run(width)?;
        let slowness = (round.clock.seconds_used() - started) / (width as f64 * per_place);
        self.slowness = self.slowness.midpoint(slowness.clamp(0.2, 4.0));
        Some(rebuilt)
    }
}
