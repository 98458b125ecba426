//! The cycles of a timed search. All threads work on one sequence, the *walk*, which may be worse
//! than the best. Between workers it travels as a checkpoint.

use std::f64::consts::GOLDEN_RATIO;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use super::annealing::{self, Annealer};
use super::beams::Beams;
use super::recipe::Recipe;
use super::setup_bytes;
use crate::methods::Solution;
use crate::methods::parts::random::Random;
use crate::methods::parts::round::{Lease, Round};

/// A cycle that is longer than this share of the time is cut into spells, between which threads meet.
const LONGEST_SPELL: f64 = 0.04;
/// Of a cycle's cooling. The golden ratio spreads the cycles evenly up to it.
const MOST_SKIPPED: f64 = 0.4;
/// The shares of the jobs in a stretch.
const STRETCH: Range<f64> = 0.25..0.85;

pub(super) struct Cycles<'a> {
    round: &'a Round<'a>,
    recipe: Recipe,
    whole_seconds: f64,
    /// Those of the slices before this one.
    seconds_before: f64,
    pub(super) threads: usize,
    /// What a thread takes beside its beams.
    bytes: usize,
    walk: Mutex<Solution>,
}

impl<'a> Cycles<'a> {
    pub(super) fn new(
        round: &'a Round<'a>,
        time: Duration,
        milliseconds: &Range<u64>,
        walk: Solution,
    ) -> Self {
        let (instance, whole_seconds) = (round.instance, time.as_secs_f64());
        let bytes = 48 * (instance.jobs() + 100) * instance.machines() + 2 * setup_bytes(instance);
        Self {
            round,
            recipe: Recipe::of(instance, whole_seconds),
            whole_seconds,
            seconds_before: milliseconds.start as f64 / 1e3,
            threads: round.context.threads.min(round.context.memory / 2 / bytes).max(1),
            bytes,
            walk: Mutex::new(walk),
        }
    }

    pub(super) fn into_walk(self) -> Solution {
        self.walk().clone()
    }

    fn walk(&self) -> MutexGuard<'_, Solution> {
        self.walk.lock().expect("no thread panicked")
    }

    /// Since the whole search began.
    fn now(&self) -> f64 {
        self.seconds_before + self.round.clock.seconds_used()
    }

    /// One thread's part.
    pub(super) fn run(&self, mut random: Random) {
        let Self { round, ref recipe, .. } = *self;
        let mut beams = Beams::new(round);
        let Some(_lease) = Lease::take(self.bytes, round.context, || round.is_over()) else {
            return;
        };
        let opening =
            (recipe.opening * self.whole_seconds - self.now()).min(round.clock.seconds_left());
        if opening > 0.0 {
            beams.open(opening, &mut random);
            *self.walk() = round.best();
        }
        let ran = round.context.in_narrowest_lanes(round.instance, |width, _| {
            let mut annealer =
                Annealer::new(round, width, recipe, Random::keyed(random.next(), []));
            while !round.is_over() {
                match recipe.beam > 0.0 {
                    true => self.rebuild(&mut beams, &mut annealer, &mut random),
                    false => self.cool(&mut annealer),
                }
            }
            Ok(())
        });
        round.note_lanes(ran.lane_bits);
    }

    /// A cycle with a beam.
    fn rebuild(&self, beams: &mut Beams<'_>, annealer: &mut Annealer<'_>, random: &mut Random) {
        let Self { round, ref recipe, .. } = *self;
        let (parent, jobs) = (self.walk().clone(), round.instance.jobs());
        let seconds = recipe.cycle_seconds.min(round.clock.seconds_left());
        let share = STRETCH.start + (STRETCH.end - STRETCH.start) * random.fraction();
        let length = ((share * beams.longest as f64) as usize).max(1);
        // A stretch often touches an end.
        let at = random.below(jobs - length / 2).saturating_sub(length / 4).min(jobs - length);
        let rebuilt =
            beams.rebuild(&parent.sequence, at..at + length, recipe.beam * seconds, random);
        let (begun, spell) = (self.now(), (1.0 - recipe.beam) * seconds);
        let scale = annealing::scale(round.instance, &parent);
        let found = annealer.run(rebuilt.as_ref().unwrap_or(&parent.sequence), scale, || {
            Some((self.now() - begun) / spell).filter(|&cooled| cooled < 1.0)
        });
        self.step(&parent, found, recipe.slack * scale * (1.0 - self.now() / self.whole_seconds));
    }

    /// A spell of a cycle that is all annealing. Cycles lie end to end over the whole search.
    fn cool(&self, annealer: &mut Annealer<'_>) {
        let Self { round, ref recipe, .. } = *self;
        let cycles = || self.now() / recipe.cycle_seconds;
        let (parent, cycle) = (self.walk().clone(), cycles().floor());
        let end =
            (cycle + 1.0).min(cycles() + LONGEST_SPELL * self.whole_seconds / recipe.cycle_seconds);
        // Later cycles start from the best, and some are too cool to forget it.
        let skipped = (cycle * GOLDEN_RATIO).fract() * MOST_SKIPPED;
        let cooled = || {
            Some(cycles())
                .filter(|&now| now < end)
                .map(|now| skipped + (1.0 - skipped) * (now - cycle))
        };
        annealer.run(&parent.sequence, annealing::scale(round.instance, &round.best()), cooled);
        self.step(
            &parent,
            if cycles() < cycle + 1.0 { annealer.walk.clone() } else { round.best() },
            f64::INFINITY,
        );
    }

    /// Moves on to what became of `parent`. If others have moved on meanwhile, it must be better than theirs.
    fn step(&self, parent: &Solution, found: Solution, slack: f64) {
        let mut walk = self.walk();
        if found.makespan
            <= walk.makespan.saturating_add(if *walk == *parent { slack as u64 } else { 0 })
        {
            *walk = found;
        }
    }
}
