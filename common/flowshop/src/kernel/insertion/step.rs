//! The kernel's operations for one instruction set and lane type: lanes in, vectors, lanes out.

use fearless_simd::prelude::*;

use super::positions::Positions;
use super::teams::Teams;
use super::tiles::Tiles;
use super::{Found, InTeams, Sequences};
use crate::kernel::Interrupt;
use crate::kernel::vector::{Lane, MAX_LANES, Vector, Vectorised, by_lane, vectorized};
use crate::problem::{Instance, JobId};

/// Builds the empty sequences of an instance.
pub(super) struct Empty<'a>(pub(super) &'a Instance);

impl Vectorised for Empty<'_> {
    type Output = Box<dyn Sequences>;

    fn build<S: Simd, L: Lane>(self, simd: S) -> Self::Output {
        // The rows of a tile: each takes three registers, and AVX-512 and NEON have twice as many as the others.
        if const { S::u8s::LEN == 64 || cfg!(target_arch = "aarch64") } {
            Box::new(Step::<S, L, 4>::new(simd, self.0))
        } else {
            Box::new(Step::<S, L, 3>::new(simd, self.0))
        }
    }
}

struct Step<S: Simd, L: Lane, const ROWS: usize> {
    simd: S,
    /// Below this makespan, any job can be added and the sum stays below the lane's maximum.
    headroom: Option<u64>,
    tiles: Tiles<S, L, ROWS>,
    positions: Positions<S, L>,
    teams: Teams<S, L>,
}

impl<S: Simd, L: Lane, const ROWS: usize> Step<S, L, ROWS> {
    fn new(simd: S, instance: &Instance) -> Self {
        let longest_job = instance.job_ids().map(|job| instance.total(job)).fold(0, u64::max);
        Self {
            simd,
            headroom: L::MAX.checked_sub(longest_job),
            tiles: Tiles::new(simd, instance),
            positions: Positions::new(simd, instance.jobs(), ROWS),
            teams: Teams::new(simd, 0),
        }
    }
}

impl<S: Simd, L: Lane, const ROWS: usize> Sequences for Step<S, L, ROWS> {
    fn load(&mut self, sequences: &[&[JobId]]) {
        vectorized!(self.simd, { self.tiles.load(sequences) });
    }

    fn evaluate(&mut self, jobs: &[JobId], found: &mut Found) -> Result<(), Interrupt> {
        vectorized!(self.simd, {
            // An insertion adds at most the job's total to a makespan, and no sum on the way is
            // larger. This one check per step spares every addition its saturation.
            if Some(self.tiles.longest()) >= self.headroom {
                return Err(Interrupt::Overflow);
            }
            self.tiles.evaluate(jobs, &mut self.positions);
            for (makespan, &least) in
                found.makespans.iter_mut().zip(self.positions.least.as_slice())
            {
                *makespan = least.into();
            }
            found.positions = to_lanes::<S, L>(self.positions.chosen());
            Ok(())
        })
    }

    fn count_ties(&mut self) -> [u16; MAX_LANES] {
        vectorized!(self.simd, { to_lanes::<S, L>(self.positions.count_ties()) })
    }

    fn tied_positions(&self, lane: usize) -> Vec<u16> {
        self.positions.tied(lane)
    }

    fn pick_ties(&mut self, ranks: &[u16; MAX_LANES], found: &mut Found) {
        vectorized!(self.simd, {
            self.positions
                .choose_tie(by_lane::<S, L>(self.simd, |lane| ranks[lane].into()), own_lane);
            found.positions = to_lanes::<S, L>(self.positions.chosen());
        });
    }

    fn insert(&mut self) {
        vectorized!(self.simd, {
            let rows = self.positions.chosen_row;
            self.tiles.insert(rows, rows.reduce_min().into() as usize + 1, own_lane);
        });
    }

    fn teams(&mut self) -> Option<&mut dyn InTeams> {
        Some(self)
    }
}

impl<S: Simd, L: Lane, const ROWS: usize> InTeams for Step<S, L, ROWS> {
    fn form_teams(&mut self, keep: usize) {
        self.teams = Teams::new(self.simd, keep);
    }

    fn count_candidates(&mut self) -> [u16; MAX_LANES] {
        vectorized!(self.simd, {
            let ties = self.positions.count_ties();
            to_lanes::<S, L>(self.teams.count(self.positions.least, ties))
        })
    }

    fn branch(&mut self, chosen: &[u16; MAX_LANES], found: &mut Found) {
        vectorized!(self.simd, {
            let chosen = by_lane::<S, L>(self.simd, |lane| chosen[lane].into());
            let (source, parents, ranks) = self.teams.locate(chosen);
            let parent_lane = {
                #[inline(always)]
                |lanes| source.read(lanes)
            };
            self.positions.choose_tie(ranks, parent_lane);
            found.positions = to_lanes::<S, L>(self.positions.chosen());
            found.parents = to_lanes::<S, L>(parents);
            self.tiles.insert(self.positions.chosen_row, 0, parent_lane);
        });
    }
}

#[inline(always)]
fn own_lane<V>(lanes: V) -> V {
    lanes
}

#[inline(always)]
fn to_lanes<S: Simd, L: Lane>(vector: Vector<S, L>) -> [u16; MAX_LANES] {
    let mut lanes = [0; MAX_LANES];
    for (lane, &value) in lanes.iter_mut().zip(vector.as_slice()) {
        *lane = value.into() as u16;
    }
    lanes
}
