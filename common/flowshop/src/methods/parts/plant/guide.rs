//! What a beam ranks its prefixes by: what their jobs cost, and the time that the machines have lost
//! on them, which is their heads less the work that they have done. Each beam draws a guide of its own.

use crate::methods::parts::random::Random;
use crate::problem::{Instance, JobId};

/// A job's good set-ups are the mean of its best so many.
const GOOD_SETUPS: usize = 4;

pub(super) struct Guide {
    /// How much more the first machines count at the start, and the last at the end.
    tilt: f32,
    /// The same all along.
    lean: f32,
    /// What lost time counts for beside a sum's cost, and how much more so at the start.
    idle: f32,
    bend: f32,
    /// The shares of a job's times, and of its good set-ups, that count as work.
    times: f32,
    setups: f32,
}

impl Guide {
    pub(super) fn draw(instance: &Instance, random: &mut Random) -> Self {
        let (rules, mut around) = (instance.rules(), |middle: f32, spread: f32| {
            middle + spread * (2.0 * random.fraction() as f32 - 1.0)
        });
        let (tilt, spread) = if rules.is_sum() {
            (0.5, 0.3)
        } else if rules.setups.is_some() {
            (0.6, 0.6)
        } else {
            (0.3, 0.6)
        };
        Self {
            tilt: around(tilt, spread),
            lean: around(0.0, 0.8 * spread),
            idle: around(0.8, 0.3),
            bend: around(0.3, 0.3),
            times: around(if rules.is_sum() { 0.8 } else { 1.0 }, 0.1),
            setups: around(1.5, 1.0),
        }
    }

    /// What a unit of time that each machine loses is taken to cost, once this share of the jobs is placed.
    pub(super) fn weights(&self, instance: &Instance, done: f32) -> Vec<f32> {
        let machines = instance.machines() as f32;
        let scale = match instance.rules().is_sum() {
            true => {
                self.idle * instance.total_weight() as f32 * (1.0 - done) * done.powf(-self.bend)
            }
            false => 1.0,
        };
        let tilt = self.tilt * (1.0 - 2.0 * done) + self.lean;
        let weight = |machine: usize| {
            scale / machines * (1.0 + tilt * (1.0 - (2 * machine + 1) as f32 / machines))
        };
        (0..instance.machines()).map(weight).collect()
    }

    /// For each of these jobs and each machine. Without the set-ups, a beam would put off the jobs that have no good ones.
    pub(super) fn work(&self, instance: &Instance, jobs: &[JobId]) -> Vec<f32> {
        let mut least = vec![[[f32::INFINITY; GOOD_SETUPS]; 2]; jobs.len()];
        for (from, &before) in jobs.iter().enumerate().filter(|_| instance.rules().setups.is_some())
        {
            for (to, &job) in jobs.iter().enumerate().filter(|&(to, _)| to != from) {
                let sum =
                    instance.setups(Some(before), job).into_iter().flatten().sum::<u64>() as f32;
                keep_least(&mut least[from][0], sum);
                keep_least(&mut least[to][1], sum);
            }
        }
        let work = |(&job, least): (&JobId, &[[f32; GOOD_SETUPS]; 2])| {
            let good = least.as_flattened().iter().filter(|sum| sum.is_finite()).sum::<f32>();
            let setup = self.setups * good / (2 * GOOD_SETUPS * instance.machines()) as f32;
            instance.times(job).iter().map(move |&time| self.times * time as f32 + setup)
        };
        jobs.iter().zip(&least).flat_map(work).collect()
    }
}

fn keep_least(least: &mut [f32], mut new: f32) {
    for kept in least {
        (*kept, new) = (kept.min(new), kept.max(new));
    }
}
