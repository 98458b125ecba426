//! The sequence that all searchers work on. It may be worse than the best.
//!
//! Threads share it in memory. Between workers it travels as a checkpoint.

use std::cmp::Ordering;
use std::sync::{Mutex, MutexGuard};

use super::join::join;
use crate::methods::parts::round::{Reader, Round, Writer};
use crate::methods::{Context, Outcome, Solution};
use crate::problem::Instance;

pub(crate) struct Walk(Mutex<Position>);

#[derive(Clone, PartialEq)]
pub(super) struct Position {
    /// Counts the fresh starts.
    epoch: u64,
    pub(super) solution: Solution,
}

impl Position {
    fn read(checkpoint: Option<&[u8]>, instance: &Instance) -> Option<Self> {
        let mut reader = Reader::new(checkpoint)?;
        Some(Self { epoch: reader.number()?, solution: reader.solution(instance)? })
    }

    fn write(&self) -> Vec<u8> {
        Writer::new().number(self.epoch).jobs(&self.solution.sequence).finish()
    }

    /// A later epoch wins outright, or the old walk would undo a fresh start.
    fn joined(self, other: &Self, instance: &Instance) -> Self {
        match self.epoch.cmp(&other.epoch) {
            Ordering::Less => other.clone(),
            Ordering::Equal => {
                Self { solution: join(instance, &self.solution, &other.solution), ..self }
            }
            Ordering::Greater => self,
        }
    }
}

impl Walk {
    pub(crate) fn at(start: Solution) -> Self {
        Self(Mutex::new(Position { epoch: 0, solution: start }))
    }

    /// Where an earlier slice left it.
    pub(crate) fn resume(round: &Round<'_>) -> Option<Self> {
        let position = Position::read(round.context.checkpoint, round.instance)?;
        round.offer(position.solution.clone());
        Some(Self(Mutex::new(position)))
    }

    fn lock(&self) -> MutexGuard<'_, Position> {
        self.0.lock().expect("no thread panicked")
    }

    pub(super) fn position(&self) -> Position {
        self.lock().clone()
    }

    pub(super) fn makespan(&self) -> u64 {
        self.lock().solution.makespan
    }

    /// Starts an epoch, unless some searcher has. Returns whether this call did.
    pub(super) fn begin(&self, epoch: u64, start: impl FnOnce() -> Solution) -> bool {
        let mut position = self.lock();
        let is_new = epoch > position.epoch;
        if is_new {
            *position = Position { epoch, solution: start() };
        }
        is_new
    }

    /// Moves on to what a searcher made of `parent`, joined with whatever others have made of it
    /// meanwhile, and offers the round both.
    pub(super) fn step(&self, round: &Round<'_>, parent: &Position, found: Solution) {
        round.offer(found.clone());
        let (mut position, found) =
            (self.lock(), Position { epoch: parent.epoch, solution: found });
        if *position == *parent {
            *position = found;
        } else if !round.is_past_grace() {
            // Joins take turns, so those of many threads could add up to a long overrun.
            *position = found.joined(&position, round.instance);
            round.offer(position.solution.clone());
        }
    }

    pub(crate) fn checkpoint(&self) -> Vec<u8> {
        self.lock().write()
    }
}

/// Joins a slice's walk with the one that other slices have reached since it started.
pub(crate) fn join_outcome(instance: &Instance, outcome: &mut Outcome, latest: &Context<'_>) {
    let [own, others] = [outcome.checkpoint.as_deref(), latest.checkpoint]
        .map(|checkpoint| Position::read(checkpoint, instance));
    if let Some((own, others)) = own.zip(others) {
        let joined = own.joined(&others, instance);
        outcome.checkpoint = Some(joined.write());
        outcome.offer(joined.solution);
    }
}
