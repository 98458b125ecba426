//! What is run, and the record of how: a [`Design`] gives a search for each instance and seed.

mod seeds;
mod settings;

use std::sync::Arc;
use std::time::Duration;

use flowshop::{Budget, Instance, Method, NamedInstance, Search};
use serde_json::Value;

pub(crate) use self::seeds::Seeds;
pub(crate) use self::settings::{Origin, Settings};
use crate::failure::bad_input;

/// A campaign's rows, and the time to store them, grow with its runs.
const MAX_RUNS: usize = 100_000;

/// An instance, with the argument and the flags that read it.
pub(crate) struct Input {
    pub(crate) named: Arc<NamedInstance>,
    pub(crate) source: Value,
}

#[derive(Clone)]
pub(crate) struct Design {
    /// Its seed is no part of the design, nor is its time if there is one per cell.
    pub(crate) search: Search,
    pub(crate) seeds: Seeds,
    pub(crate) time_per_cell: Option<Duration>,
}

impl Design {
    pub(crate) fn search_for(&self, instance: &Instance, seed: u64) -> Search {
        let mut search = self.search.clone().with_seed(seed);
        if let Some(per_cell) = self.time_per_cell {
            let nanoseconds = per_cell.as_nanos() * (instance.jobs() * instance.machines()) as u128;
            let milliseconds = nanoseconds.div_ceil(1_000_000).try_into().unwrap_or(u64::MAX);
            search.method = with_time(&search.method, Duration::from_millis(milliseconds));
        }
        search
    }

    /// For planning, which no seed changes.
    pub(crate) fn any_search(&self, instance: &Instance) -> Search {
        self.search_for(instance, self.seeds.list()[0])
    }

    pub(crate) fn count_runs(&self, instances: usize) -> anyhow::Result<usize> {
        match instances * self.seeds.list().len() {
            runs @ ..=MAX_RUNS => Ok(runs),
            runs => Err(bad_input(format!(
                "that would be {runs} runs, and the limit is {MAX_RUNS}: give fewer seeds or instances"
            ))),
        }
    }
}

/// The same method with another time limit, if it has one.
pub(crate) fn with_time(method: &Method, time: Duration) -> Method {
    match method {
        Method::Ig { budget: Budget::Time(_) } => Method::Ig { budget: Budget::Time(time) },
        Method::Beam { budget: Budget::Time(_) } => Method::Beam { budget: Budget::Time(time) },
        Method::Auto { .. } => Method::Auto { time },
        Method::Prove { time: Some(_) } => Method::Prove { time: Some(time) },
        other => other.clone(),
    }
}
