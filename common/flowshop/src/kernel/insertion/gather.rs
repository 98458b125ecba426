//! Turns one job per lane into one vector of times per machine, the last machine first.

use fearless_simd::prelude::*;

use crate::kernel::vector::{BAND, Lane, MAX_LANES, Vector, transpose};
use crate::problem::{Instance, JobId};

pub(super) struct Gather<L, const ROWS: usize> {
    /// For each band, each job's times and then an empty job's. The last band is padded with zeros.
    bands: Vec<Vec<[L; BAND]>>,
    empty_job: JobId,
    /// For each band and each row of a tile, the times of each lane's job.
    staged: Vec<[L; BAND]>,
}

impl<L: Lane, const ROWS: usize> Gather<L, ROWS> {
    pub(super) fn new(instance: &Instance, lanes: usize) -> Self {
        let band = |first: usize| {
            let of = |times: &[u64]| {
                std::array::from_fn(|at| {
                    L::truncate(times.iter().nth_back(first + at).copied().unwrap_or(0))
                })
            };
            instance.rows().chain([&[][..]]).map(of).collect()
        };
        let bands: Vec<_> = (0..instance.machines()).step_by(BAND).map(band).collect();
        let staged = vec![[L::default(); BAND]; bands.len() * ROWS * lanes];
        Self { bands, empty_job: JobId::at(instance.jobs()), staged }
    }

    /// Stages one job per lane as row 0. Spare lanes get the empty job.
    #[inline(always)]
    pub(super) fn stage_jobs<S: Simd>(&mut self, jobs: &[JobId]) {
        let mut lanes = [[self.empty_job]; MAX_LANES];
        lanes.iter_mut().zip(jobs).for_each(|(lane, &job)| *lane = [job]);
        self.stage::<S, 1>(&lanes);
    }

    /// Stages a tile of sequences, whose row 1 is the last job.
    #[inline(always)]
    pub(super) fn stage_tile<S: Simd>(&mut self, sequences: &[&[JobId]], first_row: usize) {
        let mut lanes = [[self.empty_job; ROWS]; MAX_LANES];
        let top = sequences[0].len().wrapping_sub(first_row + ROWS - 1);
        for (lane, sequence) in lanes.iter_mut().zip(sequences) {
            let job_at =
                |row| sequence.get(top.wrapping_add(row)).copied().unwrap_or(self.empty_job);
            // Only the first and the last tile have empty rows.
            match sequence.get(top..).and_then(<[_]>::first_chunk) {
                Some(jobs) => *lane = *jobs,
                None => *lane = std::array::from_fn(job_at),
            }
        }
        self.stage::<S, ROWS>(&lanes);
    }

    /// Each lane's jobs come in the order of a sequence: from the top row down.
    #[inline(always)]
    fn stage<S: Simd, const JOBS: usize>(&mut self, lanes: &[[JobId; JOBS]; MAX_LANES]) {
        let width = Vector::<S, L>::LEN;
        for (staged, times) in self.staged.chunks_exact_mut(ROWS * width).zip(&self.bands) {
            for (row, staged) in staged.chunks_exact_mut(width).take(JOBS).enumerate() {
                for (staged, jobs) in staged.iter_mut().zip(lanes) {
                    *staged = times[jobs[JOBS - 1 - row].index()];
                }
            }
        }
    }

    /// Hands `store` each of the `targets`, one per machine, with a staged row's vector of times.
    #[inline(always)]
    pub(super) fn transpose<S: Simd, T>(
        &self,
        simd: S,
        row: usize,
        targets: &mut [T],
        store: impl Fn(&mut T, Vector<S, L>),
    ) {
        let lanes = Vector::<S, L>::LEN;
        for (staged, targets) in
            self.staged.chunks_exact(ROWS * lanes).zip(targets.chunks_mut(BAND))
        {
            let vectors = transpose(simd, &staged[row * lanes..]);
            // A loop of fixed length keeps the vectors in registers.
            for (machine, vector) in vectors.iter().enumerate() {
                if let Some(target) = targets.get_mut(machine) {
                    store(target, *vector);
                }
            }
        }
    }
}
