//! What `auto` does under [`Rules`](crate::problem::Rules).
//!
//! A few jobs are [enumerated](enumeration), and a no-wait makespan is a [`tour`]. Everything else
//! goes in [`cycles`] of a [`beam`] over a stretch and a spell of [`annealing`].

mod annealing;
mod beam;
mod beams;
mod cycles;
mod enumeration;
mod guide;
mod recipe;
mod tour;

use std::ops::Range;
use std::thread;
use std::time::Duration;

use self::cycles::Cycles;
pub(crate) use self::enumeration::enumerate;
use crate::methods::parts::random::Random;
use crate::methods::parts::round::{Reader, Round, Writer};
use crate::methods::{Context, Outcome, Solution};
use crate::problem::Instance;
use crate::ties::TieSpace;

/// Finds a first sequence.
pub(crate) fn open(round: &Round<'_>) {
    round.offer_sequence(TieSpace::new(round.instance).first_order().to_vec());
    round.offer_neh();
}

/// About how much the value changes for each unit of time that a move gains or loses.
pub(crate) fn leverage(instance: &Instance) -> f64 {
    let weights = instance.total_weight();
    (weights / 10.0).max(weights / instance.jobs() as f64).max(1.0)
}

/// What a thread's copy of the set-up times may take.
pub(crate) fn setup_bytes(instance: &Instance) -> usize {
    instance.rules().setups.as_ref().map_or(0, |setups| size_of_val(setups.times()))
}

/// Searches for these milliseconds of a whole time. Returns the checkpoint for later slices.
pub(crate) fn search_for(
    round: &Round<'_>,
    time: Duration,
    milliseconds: &Range<u64>,
    seed: u64,
) -> Vec<u8> {
    if round.is_opening {
        open(round);
        enumerate(round, round.clock.seconds_left() / 2.0);
    }
    let resumed =
        resume(round.instance, round.context.checkpoint).inspect(|walk| round.offer(walk.clone()));
    let random = |thread: usize| Random::keyed(seed, [milliseconds.start, thread as u64]);
    let walk = if round.is_over() {
        round.best()
    } else if let Some(map) = tour::Map::of(round) {
        on_threads(round.context.threads, |thread| map.search(round, &mut random(thread)));
        round.best()
    } else {
        let cycles =
            Cycles::new(round, time, milliseconds, resumed.unwrap_or_else(|| round.best()));
        on_threads(cycles.threads, |thread| cycles.run(random(thread)));
        cycles.into_walk()
    };
    checkpoint(&walk)
}

fn on_threads(threads: usize, work: impl Fn(usize) + Sync) {
    thread::scope(|scope| {
        for (thread, work) in (1..threads).zip(std::iter::repeat(&work)) {
            // With no more threads to be had, the others do the work.
            let _ = thread::Builder::new().spawn_scoped(scope, move || work(thread));
        }
        work(0);
    });
}

/// Of two slices that ran side by side, the one that ended lower goes on.
pub(crate) fn join(instance: &Instance, outcome: &mut Outcome, latest: &Context<'_>) {
    let walks =
        [outcome.checkpoint.as_deref(), latest.checkpoint].map(|bytes| resume(instance, bytes));
    if let [Some(own), Some(other)] = walks {
        outcome.checkpoint = Some(checkpoint(&own.min(other)));
    }
}

fn checkpoint(walk: &Solution) -> Vec<u8> {
    Writer::new().jobs(&walk.sequence).finish()
}

fn resume(instance: &Instance, checkpoint: Option<&[u8]>) -> Option<Solution> {
    Reader::new(checkpoint)?.solution(instance)
}
