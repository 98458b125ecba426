//! Turns one job per lane into one vector of times per machine.

use fearless_simd::prelude::*;

use super::vector::{Lane, Vector};
use crate::{Instance, JobId};

/// Machines are moved this many at a time.
const BAND: usize = 8;

pub(super) struct Gather<L> {
    /// Each job's times in bands, padded with zeros.
    times: Vec<[L; BAND]>,
    bands: usize,
}

impl<L: Lane> Gather<L> {
    pub(super) fn new(instance: &Instance) -> Self {
        let band = |times: &[u64]| {
            std::array::from_fn(|at| L::truncate(times.get(at).copied().unwrap_or(0)))
        };
        Self {
            times: instance.rows().flat_map(|times| times.chunks(BAND).map(band)).collect(),
            bands: instance.machines().div_ceil(BAND),
        }
    }

    /// Room for one job per lane, between [`Self::stage`] and [`Self::transpose`].
    pub(super) fn staging(&self, lanes: usize) -> Vec<[L; BAND]> {
        vec![[L::default(); BAND]; self.bands * lanes]
    }

    /// Copies each lane's job into the staging area, band by band.
    #[inline(always)]
    pub(super) fn stage<S: Simd>(&self, jobs: &[JobId], staging: &mut [[L; BAND]]) {
        for (band, staged) in staging.chunks_exact_mut(Vector::<S, L>::LEN).enumerate() {
            for (staged, job) in staged.iter_mut().zip(jobs) {
                *staged = self.times[job.index() * self.bands + band];
            }
        }
    }

    /// Hands `store` each of the `targets`, one per machine, with its vector of times.
    #[inline(always)]
    pub(super) fn transpose<S: Simd, T>(
        simd: S,
        staging: &[[L; BAND]],
        targets: &mut [T],
        store: impl Fn(&mut T, Vector<S, L>),
    ) {
        let lanes = Vector::<S, L>::LEN;
        for (staged, targets) in staging.chunks_exact(lanes).zip(targets.chunks_mut(BAND)) {
            let mut vectors = [Vector::<S, L>::splat(simd, L::default()); BAND];
            for (vector, staged) in
                vectors.iter_mut().zip(staged.as_flattened().chunks_exact(lanes))
            {
                *vector = Vector::<S, L>::from_slice(simd, staged);
            }
            // Parting even from odd elements moves one bit of the machine number from the bottom
            // of an element's place to the top. Three times turn (lane, machine) into (machine, lane).
            for _ in 0..BAND.ilog2() {
                let before = vectors;
                for pair in 0..BAND / 2 {
                    (vectors[pair], vectors[BAND / 2 + pair]) =
                        before[2 * pair].deinterleave(before[2 * pair + 1]);
                }
            }
            for (target, vector) in targets.iter_mut().zip(vectors) {
                store(target, vector);
            }
        }
    }
}
