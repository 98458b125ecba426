//! The stretch search against the clock, with a searcher on each thread.

use std::ops::Range;
use std::thread;
use std::time::Duration;

use super::schedule::Stage;
use super::tactics::Tactics;
use super::{Move, Schedule, Searcher, Shape, Walk};
use crate::methods::Solution;
use crate::methods::parts::proof::{Attempt, Tree};
use crate::methods::parts::random::Random;
use crate::methods::parts::round::Round;

/// The share of the whole time for beams over the whole sequence, at doubling widths.
const OPENING_SHARE: f64 = 0.03;
/// But no more than this many of the first stretches would take.
const OPENING_STRETCHES: f64 = 200.0;
/// Near the bound, the share of the beams that try a proof. Of those, one in four is four times as long, and so on.
const PROOFS: f64 = 0.02;
/// The most of the whole time that one of them takes.
const LONGEST_PROOF: f64 = 0.02;

/// Searches for these milliseconds of a whole time.
pub(crate) fn search_for(
    round: &Round<'_>,
    time: Duration,
    milliseconds: &Range<u64>,
    seed: u64,
) -> Walk {
    let shape = Shape::of(round.instance).between(round.lower_bound(), round.makespan());
    let tree = Tree::new(round.instance);
    let resumed = Walk::resume(round);
    let mut random = Random::keyed(seed, [milliseconds.start]);
    // Other slices that start with no sequence leave NEH to the first.
    if milliseconds.start == 0 {
        round.offer_neh();
    }
    let walk = resumed.unwrap_or_else(|| Walk::at(round.best()));
    if round.is_opening {
        Searcher::new(round, &shape, &walk, 1).construct(&mut random);
    }

    let threads = round.context.threads.max(1);
    let whole_seconds = time.as_secs_f64();
    let shared = Shared {
        round,
        shape: &shape,
        walk: &walk,
        tree: &tree,
        schedule: Schedule::new(&shape, whole_seconds * threads as f64),
        whole_seconds,
        seconds_before: milliseconds.start as f64 / 1e3,
        threads,
    };
    let work = |stream: u64| {
        let searcher = Searcher::new(round, &shape, &walk, 1);
        let random = Random::keyed(seed, [milliseconds.start, stream]);
        Runner { shared: &shared, searcher, random, expected: 0.0, taken: 0.0 }.run();
    };
    thread::scope(|scope| {
        for stream in 1..threads as u64 {
            // With no more threads to be had, the others do the work.
            let _ = thread::Builder::new().spawn_scoped(scope, move || work(stream));
        }
        work(0);
    });
    walk
}

struct Shared<'a> {
    round: &'a Round<'a>,
    shape: &'a Shape,
    walk: &'a Walk,
    tree: &'a Tree<'a>,
    schedule: Schedule,
    whole_seconds: f64,
    /// Those of the slices before this one.
    seconds_before: f64,
    threads: usize,
}

impl Shared<'_> {
    fn stage(&self) -> Stage {
        self.schedule
            .at((self.seconds_before + self.round.clock.seconds_used()) / self.whole_seconds)
    }
}

/// One thread's part.
struct Runner<'a> {
    shared: &'a Shared<'a>,
    searcher: Searcher<'a>,
    random: Random,
    /// The seconds that the beams that came to an end should have taken, and those that they did.
    expected: f64,
    taken: f64,
}

impl Runner<'_> {
    fn run(&mut self) {
        let Shared { round, shape, walk, .. } = *self.shared;
        if round.is_opening {
            self.open();
        }
        while !round.is_over() && round.clock.seconds_left() > 0.0 {
            let Stage { epoch, is_last_epoch, heat, beam_seconds: seconds } = self.shared.stage();
            let start =
                || if is_last_epoch { round.best() } else { Solution::as_given(round.instance) };
            if walk.begin(epoch, start) {
                self.searcher.construct(&mut self.random);
            }
            let draw = if self.searcher.is_near_bound() { self.random.fraction() } else { 1.0 };
            if draw < PROOFS {
                let boost = 4f64.powi(self.random.next().trailing_zeros() as i32 / 2);
                self.try_proof(boost * seconds);
                continue;
            }
            let Tactics { leaps, longest_leap, leap_effort, .. } = shape.tactics;
            let (chosen, seconds) = match draw < PROOFS + leaps {
                true => (
                    Move::Leap { share: longest_leap * self.random.fraction().powi(3) },
                    leap_effort * seconds,
                ),
                false => (Move::stretch(shape, heat, &mut self.random), seconds),
            };
            // The last beam is fitted to what is left, since one that is cut off is lost.
            let affordable = 0.95 * round.clock.seconds_left() / self.pace();
            let seconds = if affordable < 1.5 * seconds { affordable } else { seconds };
            self.make(&chosen, seconds / shape.seconds_per_place(chosen.positions(shape).len()));
        }
    }

    fn open(&mut self) {
        let Shared { round, shape, whole_seconds, .. } = *self.shared;
        let seconds = (OPENING_SHARE * whole_seconds)
            .min(OPENING_STRETCHES * self.shared.stage().beam_seconds);
        let seconds = seconds.min(round.clock.seconds_left()) / 2.0;
        let widest = seconds / shape.seconds_per_place(shape.jobs);
        let widths = std::iter::successors(Some(2.0), |width| Some(2.0 * width));
        for width in widths.take_while(|&width| width <= widest && !round.is_over()) {
            self.make(&Move::Whole, width);
            if self.searcher.is_near_bound() {
                self.try_proof(width * shape.seconds_per_place(shape.jobs) / 4.0);
            }
        }
    }

    fn try_proof(&self, seconds: f64) {
        let Shared { round, tree, whole_seconds, .. } = *self.shared;
        let seconds = seconds.min(LONGEST_PROOF * whole_seconds);
        Attempt::new(tree, round.makespan()).go_on(tree, round, seconds, 1);
    }

    fn make(&mut self, chosen: &Move, width: f64) {
        let Shared { round, shape, threads, .. } = *self.shared;
        let length = chosen.positions(shape).len();
        let width = (width as usize).clamp(1, shape.widest(length, round.context.memory / threads));
        let started = round.clock.seconds_used();
        if self.searcher.make(chosen, width, &mut self.random) {
            self.expected += width as f64 * shape.seconds_per_place(length);
            self.taken += round.clock.seconds_used() - started;
        }
    }

    /// The seconds that this core takes for one expected second.
    fn pace(&self) -> f64 {
        if self.taken > 0.0 { self.taken / self.expected } else { 1.0 }
    }
}
