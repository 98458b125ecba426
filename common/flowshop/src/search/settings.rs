//! What to search for: the settings that, with an instance, fix the answer.

use std::borrow::Cow;
use std::time::Duration;

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

use crate::methods::{Budget, Orders, Outcome, Priority, Solution, TieBreak};
use crate::problem::Instance;
use crate::ties::OrderIndex;

/// A method with its seed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Search {
    /// How to search.
    pub method: Method,
    /// Keys every random choice.
    pub seed: u64,
    /// Search with the machines in reverse, and reverse the sequence that comes out.
    pub reverse: bool,
}

impl Search {
    /// A search with seed 0.
    pub fn new(method: Method) -> Self {
        Self { method, seed: 0, reverse: false }
    }

    /// The same search with another seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// A solution as the method gets to see it, and back.
    pub(super) fn turned(&self, mut solution: Solution) -> Solution {
        if self.reverse {
            solution.sequence.reverse();
        }
        solution
    }

    pub(super) fn turned_back(&self, outcome: Outcome) -> Outcome {
        // NEH on the mirrored instance is another heuristic.
        let neh_makespan = outcome.neh_makespan.filter(|_| !self.reverse);
        Outcome { best: outcome.best.map(|best| self.turned(best)), neh_makespan, ..outcome }
    }

    /// The instance as the method gets to see it.
    pub(crate) fn view<'a>(&self, instance: &'a Instance) -> Cow<'a, Instance> {
        if self.reverse { Cow::Owned(instance.mirrored()) } else { Cow::Borrowed(instance) }
    }
}

/// A way to search. Queue messages number the variants, so a new one goes last.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, strum::IntoStaticStr)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// One run of NEH.
    Neh {
        /// What to sort the jobs by.
        priority: Priority,
        /// How to choose among equally good positions.
        tie_break: TieBreak,
        /// The tie order to take. Only the total priority has any but 0.
        order: OrderIndex,
    },
    /// NEH on many tie orders.
    Ss1 {
        /// The tie orders to try.
        orders: Orders,
    },
    /// As `Ss1`, and keeps several tied partial sequences at each insertion.
    Ss2 {
        /// The tie orders to try.
        orders: Orders,
        /// How many partial sequences to keep.
        keep: usize,
    },
    /// The best NEH result over every tie order, proven.
    Exact {
        /// Run even if that is estimated to take over 1,000 core-hours.
        force: bool,
    },
    /// A beam over tie orders.
    Guided {
        /// How many partial sequences a beam keeps.
        width: u64,
        /// How many beams search as many parts of the tie space.
        beams: u64,
    },
    /// Iterated greedy, from a good tie order.
    Ig {
        /// Its work is a number of iterations.
        budget: Budget,
    },
    /// Beam searches over stretches of the sequence.
    Beam {
        /// Its work is the last width.
        budget: Budget,
    },
    /// Whatever finds the best schedule in a given time.
    Auto {
        /// When to stop, unless the result is proven optimal before.
        time: Duration,
    },
    /// A search, and then branch and bound over all sequences.
    Prove {
        /// When to stop with the bounds so far, if there is no proof by then.
        time: Option<Duration>,
    },
    /// What an extended campaign adds to samples of the `earlier` sizes: by ss2 with a `keep`, or else by ss1.
    #[doc(hidden)]
    Resample { orders: Orders, keep: Option<usize>, earlier: Vec<u64> },
}

impl Method {
    /// Plain NEH.
    pub const NEH: Self = Self::Neh {
        priority: Priority::Total,
        tie_break: TieBreak::First,
        order: OrderIndex(BigUint::ZERO),
    };

    /// The method's name, such as `ss2`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Resample { keep: None, .. } => "ss1",
            Self::Resample { .. } => "ss2",
            _ => self.into(),
        }
    }

    /// The method's time limit, if it has one.
    pub fn time(&self) -> Option<Duration> {
        match *self {
            Self::Auto { time }
            | Self::Ig { budget: Budget::Time(time) }
            | Self::Beam { budget: Budget::Time(time) } => Some(time),
            Self::Prove { time } => time,
            _ => None,
        }
    }

    /// Whether the method is [`Self::Prove`].
    pub fn is_proof(&self) -> bool {
        matches!(self, Self::Prove { .. })
    }

    /// Whether the method tries tie orders. The others improve a sequence freely.
    pub fn searches_ties(&self) -> bool {
        !matches!(
            self,
            Self::Ig { .. } | Self::Beam { .. } | Self::Auto { .. } | Self::Prove { .. }
        )
    }
}
