//! What is run, and the record of how: a [`Design`] gives a search for each instance and seed.

mod seeds;
mod settings;

use std::sync::Arc;
use std::time::Duration;

use flowshop::{Budget, Instance, Method, NamedInstance, Search};
use serde_json::Value;

pub use self::seeds::Seeds;
pub use self::settings::{Origin, Settings};
use crate::failure::bad_input;

/// A campaign's rows, and the time to store them, grow with its runs.
const MAX_RUNS: usize = 100_000;

/// An instance, with the argument and the flags that read it.
pub struct Input {
    pub named: Arc<NamedInstance>,
    pub source: Value,
}

#[derive(Clone)]
pub struct Design {
    /// Its seed is no part of the design, nor is its time if there is one per cell.
    pub search: Search,
    pub seeds: Seeds,
    pub time_per_cell: Option<Duration>,
}

impl Design {
    pub fn search_for(&self, instance: &Instance, seed: u64) -> Search {
        let mut search = self.search.clone().with_seed(seed);
        if let Some(per_cell) = self.time_per_cell {
            let nanoseconds = per_cell.as_nanos() * (instance.jobs() * instance.machines()) as u128;
            let milliseconds = nanoseconds.div_ceil(1_000_000).try_into().unwrap_or(u64::MAX);
            search.method = with_time(&search.method, Duration::from_millis(milliseconds));
        }
        search
    }

    /// For planning, which no seed changes.
    pub fn any_search(&self, instance: &Instance) -> Search {
        self.search_for(instance, self.seeds.list()[0])
    }

    pub fn count_runs(&self, instances: usize) -> anyhow::Result<usize> {
        match instances * self.seeds.list().len() {
            runs @ ..=MAX_RUNS => Ok(runs),
            runs => Err(bad_input(format!(
                "that would be {runs} runs, and the limit is {MAX_RUNS}: give fewer seeds or instances"
            ))),
        }
    }
}

/// The same method with another time limit, if it has one.
pub fn with_time(method: &Method, time: Duration) -> Method {
    match method {
        Method::Ig { budget: Budget::Time(_) } => Method::Ig { budget: Budget::Time(time) },
        Method::Beam { budget: Budget::Time(_) } => Method::Beam { budget: Budget::Time(time) },
        Method::Auto { .. } => Method::Auto { time },
        Method::Prove { time: Some(_) } => Method::Prove { time: Some(time) },
        other => other.clone(),
    }
}
