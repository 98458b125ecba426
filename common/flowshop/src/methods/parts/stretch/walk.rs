//! The sequence that all searchers work on. It may be a little worse than the best.
//!
//! Threads share it in memory. Between workers it travels as a checkpoint.

use std::sync::{Mutex, MutexGuard};

use super::join::join;
use crate::methods::parts::round::{Reader, Round, Writer};
use crate::methods::{Context, Outcome, Solution};
use crate::problem::Instance;

pub(crate) struct Walk(Mutex<Solution>);

impl Walk {
    pub(crate) fn at(start: Solution) -> Self {
        Self(Mutex::new(start))
    }

    /// Where an earlier slice left it.
    pub(crate) fn resume(round: &Round<'_>) -> Option<Self> {
        let position = read(round.context.checkpoint, round.instance)?;
        round.offer(position.clone());
        Some(Self::at(position))
    }

    fn lock(&self) -> MutexGuard<'_, Solution> {
        self.0.lock().expect("no thread panicked")
    }

    pub(super) fn position(&self) -> Solution {
        self.lock().clone()
    }

    pub(super) fn makespan(&self) -> u64 {
        self.lock().makespan
    }

    /// Moves on to what a searcher made of `parent`, joined with whatever others have made of it
    /// meanwhile. Returns a sequence that is no worse than `found`.
    pub(super) fn step(&self, round: &Round<'_>, parent: &Solution, found: Solution) -> Solution {
        let mut position = self.lock();
        if *position == *parent {
            *position = found;
        } else if round.is_past_grace() {
            // Joins take turns, and those of many threads would add up to a long overrun.
            return found;
        } else {
            *position = join(round.instance, &found, &position);
        }
        position.clone()
    }

    pub(crate) fn checkpoint(&self) -> Vec<u8> {
        Writer::new().jobs(&self.lock().sequence).finish()
    }
}

fn read(checkpoint: Option<&[u8]>, instance: &Instance) -> Option<Solution> {
    Reader::new(checkpoint)?.solution(instance)
}

/// Joins a slice's walk with the one that other slices have reached since it started.
pub(crate) fn join_outcome(instance: &Instance, outcome: &mut Outcome, latest: &Context<'_>) {
    let walks =
        read(outcome.checkpoint.as_deref(), instance).zip(read(latest.checkpoint, instance));
    if let Some((own, others)) = walks {
        let joined = join(instance, &own, &others);
        outcome.checkpoint = Some(Walk::at(joined.clone()).checkpoint());
        outcome.offer(joined);
    }
}
