//! A slice's time: core time for a lone thread of a larger search, and otherwise the wall's.

use std::time::{Duration, Instant};

use cpu_time::ThreadTime;

use crate::methods::Context;

pub(crate) struct Clock {
    limit: f64,
    started: Instant,
    /// What the one thread had used before, if core time counts.
    core_time_before: Option<Duration>,
}

impl Clock {
    pub(super) fn start(limit: Option<Duration>, context: &Context<'_>) -> Self {
        let counts_core_time = limit.is_some() && context.counts_core_time && context.threads <= 1;
        Self {
            limit: limit.map_or(f64::INFINITY, |limit| limit.as_secs_f64()),
            started: Instant::now(),
            core_time_before: counts_core_time.then(core_time),
        }
    }

    pub(crate) fn seconds_used(&self) -> f64 {
        let used = self.core_time_before.map(|before| core_time().saturating_sub(before));
        used.unwrap_or_else(|| self.started.elapsed()).as_secs_f64()
    }

    pub(crate) fn seconds_left(&self) -> f64 {
        self.limit - self.seconds_used()
    }

    /// The share of the limit that is used, if there is one.
    pub(super) fn share(&self) -> Option<f64> {
        self.limit.is_finite().then(|| self.seconds_used() / self.limit)
    }

    pub(super) fn is_overdue_by(&self, seconds: f64) -> bool {
        // Core time takes a system call to read, and never runs ahead of the wall's.
        let limit = self.limit + seconds;
        limit.is_finite()
            && self.started.elapsed().as_secs_f64() >= limit
            && self.seconds_used() >= limit
    }
}

fn core_time() -> Duration {
    ThreadTime::now().as_duration()
}
