//! Holds all the searches of a process together within [`Context::memory`].

use std::sync::{Condvar, Mutex};
use std::time::Duration;

use crate::methods::Context;

/// How often a waiting search looks whether it should stop.
const PATIENCE: Duration = Duration::from_millis(20);

static LEASED: Mutex<usize> = Mutex::new(0);
static RETURNED: Condvar = Condvar::new();

/// The right to allocate some bytes, until it is dropped.
pub(crate) struct Lease(usize);

impl Lease {
    /// Never waits, and takes at most half of what other searches have left.
    pub(crate) fn up_to(bytes: usize, context: &Context<'_>) -> Self {
        let mut leased = LEASED.lock().expect("no thread panicked");
        let bytes = bytes.min(context.memory.saturating_sub(*leased) / 2);
        *leased += bytes;
        Self(bytes)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.0
    }

    /// Waits until other searches have left room, or until it should stop. A search that is alone
    /// never waits.
    pub(crate) fn take(
        bytes: usize,
        context: &Context<'_>,
        should_stop: impl Fn() -> bool,
    ) -> Option<Self> {
        loop {
            let mut leased = LEASED.lock().expect("no thread panicked");
            if *leased == 0 || *leased + bytes <= context.memory {
                *leased += bytes;
                return Some(Self(bytes));
            }
            drop(RETURNED.wait_timeout(leased, PATIENCE));
            if should_stop() {
                return None;
            }
        }
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        *LEASED.lock().expect("no thread panicked") -= self.0;
        RETURNED.notify_one();
    }
}
