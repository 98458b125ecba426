//! How a timed search spends its time: beams that widen while the tolerance for losses cools.
//!
//! A small instance settles long before its time is up, and where it settles differs from start to
//! start. Its time is cut into *epochs*, each a fresh start but the last, which goes on from the best.

use std::ops::Range;

use super::Shape;

/// The width at the start and at the end of a one-second search. It follows the root of the time,
/// and the rest of the time buys more beams.
const WIDTHS: Range<f64> = 18.0..180.0;
/// A huge instance, or a very long search, gets narrower beams: the last takes at most this share
/// of the time, and these seconds.
const LAST_BEAM_SHARE: f64 = 0.04;
const LAST_BEAM_SECONDS: f64 = 2.0;
/// A walk over 50 jobs settles in the time of so many beams of width 1. That grows with the cube
/// of the jobs.
const BEAMS_TO_SETTLE: f64 = 3e5;
/// Past this many epochs, more time makes them longer as well.
const FEW_EPOCHS: f64 = 6.0;

pub(crate) struct Schedule {
    epochs: u64,
    last_beam_seconds: f64,
}

/// A point in a schedule.
pub(super) struct Stage {
    pub(super) epoch: u64,
    pub(super) is_last_epoch: bool,
    /// Falls from 1 to 0 through an epoch.
    pub(super) heat: f64,
    /// What a stretch's beam should cost.
    pub(super) beam_seconds: f64,
}

impl Schedule {
    pub(crate) fn new(shape: &Shape, core_seconds: f64) -> Self {
        let place = shape.seconds_per_place(shape.span().div_ceil(2));
        let settlings =
            core_seconds / (place * BEAMS_TO_SETTLE * (shape.jobs as f64 / 50.0).powi(3).max(0.05));
        let epochs = if settlings < 3.0 {
            1.0
        } else {
            settlings.min((FEW_EPOCHS * settlings).sqrt()).floor()
        };
        let seconds = core_seconds / epochs;
        let last = (WIDTHS.end * seconds.sqrt() * place).min(LAST_BEAM_SHARE * seconds);
        Self { epochs: epochs as u64, last_beam_seconds: last.min(LAST_BEAM_SECONDS) }
    }

    /// What a beam should cost, this far through an epoch.
    pub(crate) fn beam_seconds(&self, share_done: f64) -> f64 {
        self.last_beam_seconds * (WIDTHS.start / WIDTHS.end).powf(1.0 - share_done)
    }

    /// This far through the whole time.
    pub(super) fn at(&self, share_done: f64) -> Stage {
        let epochs_done = share_done.min(1.0) * self.epochs as f64;
        let epoch = (epochs_done as u64).min(self.epochs - 1);
        let share = epochs_done - epoch as f64;
        Stage {
            epoch,
            is_last_epoch: epoch + 1 == self.epochs,
            heat: 1.0 - share,
            beam_seconds: self.beam_seconds(share),
        }
    }
}
