//! What a turn says of its slice, and what can be checked of that without a walk.

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

use crate::methods::{Discrepancy, Outcome, Slice, require};

/// The most that one turn cuts.
pub(super) const MOST_PIECES: usize = 32;

/// A turn's report, beside its outcome.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Handover {
    /// It only searched, so the whole slice is left. With no tree open, it says what a proof should take.
    Searched { seconds: Option<f64> },
    /// It has chosen a tree, and cut that up.
    Opened { pivot: u64, pieces: Vec<Piece> },
    /// It has walked the start of the slice, and cut up any rest.
    Walked { leg: Leg, pieces: Vec<Piece> },
    /// It has walked another turn's leg again.
    Repeated { agrees: bool },
}

/// A finished walk, from its slice's start.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Leg {
    /// The makespan that shapes the tree.
    pub pivot: u64,
    /// It looked for makespans below this.
    pub below: u64,
    /// The least of those that it found.
    pub found: Option<u64>,
    pub end: BigUint,
    pub nodes: u64,
}

/// A new slice, which ends where the next starts, or where the old one did.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Piece {
    pub start: BigUint,
    /// What it should take one core.
    pub seconds: f64,
}

impl Leg {
    /// No sequence in its range is better.
    pub fn bound(&self) -> u64 {
        self.found.unwrap_or(self.below)
    }
}

impl Handover {
    pub fn leg(&self) -> Option<&Leg> {
        if let Self::Walked { leg, .. } = self { Some(leg) } else { None }
    }

    /// `pivot` is that of the open tree, and `known` the best makespan apart from the outcome's.
    pub fn check(
        &self,
        slice: &Slice,
        outcome: &Outcome,
        pivot: Option<u64>,
        known: Option<u64>,
    ) -> Result<(), Discrepancy> {
        require(!outcome.optimal, "it claims a proof, and a slice gives none")?;
        let own = outcome.best.as_ref().map(|best| best.makespan);
        let best = own.into_iter().chain(known).min();
        match self {
            Self::Searched { seconds } => require(seconds.is_none_or(is_estimate), NO_ESTIMATE),
            Self::Opened { pivot: new, pieces } => {
                require(pivot.is_none(), "it opens a tree, and one is open")?;
                let is_reached = own.is_some_and(|own| *new <= own);
                require(is_reached, "its tree is that of a makespan above its best")?;
                check_pieces(pieces, &slice.start, slice)
            }
            Self::Walked { leg, pieces } => {
                require(Some(leg.pivot) == pivot, "it has walked another tree than the open one")?;
                let is_enough = best.is_some_and(|best| best.min(leg.pivot) <= leg.below);
                require(
                    is_enough && leg.below <= leg.pivot,
                    "it has pruned by a makespan that is not the best",
                )?;
                let is_found = leg.found == own && own.is_none_or(|own| own < leg.below);
                require(is_found, "its sequence is not the one that it has found")?;
                require(
                    slice.start < leg.end && leg.end <= slice.end,
                    "it has walked beyond its slice",
                )?;
                require(leg.nodes < 1 << 48, "it counts more nodes than a turn has time for")?;
                check_pieces(pieces, &leg.end, slice)
            }
            Self::Repeated { .. } => Ok(()),
        }
    }
}

const NO_ESTIMATE: &str = "its estimate is no number of seconds";

fn is_estimate(seconds: f64) -> bool {
    (0.0..1e30).contains(&seconds)
}

fn check_pieces(pieces: &[Piece], start: &BigUint, slice: &Slice) -> Result<(), Discrepancy> {
    let edges = || pieces.iter().map(|piece| &piece.start).chain([&slice.end]);
    let is_cover = edges().next() == Some(start) && edges().is_sorted_by(|a, b| a < b);
    require(is_cover && pieces.len() <= MOST_PIECES, "its pieces do not add up to what is left")?;
    require(pieces.iter().all(|piece| is_estimate(piece.seconds)), NO_ESTIMATE)
}
