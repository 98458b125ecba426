//! What the worker is doing and has done, for its heartbeats.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use store::{Heartbeat, SliceId, Task};

const RATE_WINDOW: Duration = Duration::from_secs(30);

/// The line between a slice's computing thread and the rest of the worker.
pub(crate) struct Held {
    slice: SliceId,
    progressed: AtomicBool,
    unwanted: AtomicBool,
    /// For a slice of a proof: whether a better makespan is known than when it started.
    outdated: Option<AtomicBool>,
}

impl Held {
    /// Called by the computation as it goes, which is also how it shows progress.
    pub(crate) fn should_stop(&self) -> bool {
        self.progressed.store(true, Relaxed);
        self.unwanted.load(Relaxed)
    }

    pub(crate) fn is_outdated(&self) -> bool {
        self.outdated.as_ref().is_some_and(|outdated| outdated.load(Relaxed))
    }
}

pub(crate) struct Activity(Mutex<State>);

struct State {
    held: Vec<Arc<Held>>,
    started: Instant,
    last_busy: Instant,
    slices_done: u64,
    /// When recent slices ended, and their orders.
    recent: VecDeque<(Instant, f64)>,
}

impl Activity {
    pub(crate) fn new() -> Self {
        let now = Instant::now();
        Self(Mutex::new(State {
            held: Vec::new(),
            started: now,
            last_busy: now,
            slices_done: 0,
            recent: VecDeque::new(),
        }))
    }

    pub(crate) fn hold(&self, task: &Task) -> Arc<Held> {
        let outdated = task.search.method.is_proof().then(AtomicBool::default);
        let held = Arc::new(Held {
            slice: task.id,
            progressed: true.into(),
            unwanted: false.into(),
            outdated,
        });
        self.state().held.push(Arc::clone(&held));
        held
    }

    pub(crate) fn release(&self, held: &Arc<Held>) {
        let mut state = self.state();
        state.held.retain(|other| !Arc::ptr_eq(other, held));
        state.last_busy = Instant::now();
    }

    pub(crate) fn count_finished(&self, orders: f64) {
        let mut state = self.state();
        state.slices_done += 1;
        state.recent.push_back((Instant::now(), orders));
    }

    pub(crate) fn stop(&self, slices: &[SliceId]) {
        for held in self.state().held.iter().filter(|held| slices.contains(&held.slice)) {
            held.unwanted.store(true, Relaxed);
        }
    }

    pub(crate) fn slices_of_proofs(&self) -> Vec<SliceId> {
        self.state()
            .held
            .iter()
            .filter(|held| held.outdated.is_some())
            .map(|held| held.slice)
            .collect()
    }

    pub(crate) fn outdate(&self, slices: &[SliceId]) {
        for held in self.state().held.iter().filter(|held| slices.contains(&held.slice)) {
            held.outdated.iter().for_each(|outdated| outdated.store(true, Relaxed));
        }
    }

    /// How many are running, and how many are done.
    pub(crate) fn slices(&self) -> (usize, u64) {
        let state = self.state();
        (state.held.len(), state.slices_done)
    }

    pub(crate) fn idle_for(&self) -> Duration {
        let state = self.state();
        if state.held.is_empty() { state.last_busy.elapsed() } else { Duration::ZERO }
    }

    /// The next heartbeat. It names the slices that have progressed since the one before.
    pub(crate) fn take_heartbeat(&self) -> Heartbeat {
        let mut state = self.state();
        state.recent.retain(|(at, _)| at.elapsed() < RATE_WINDOW);
        let orders = state.recent.iter().fold(0.0, |sum, (_, orders)| sum + orders);
        let progressing = state.held.iter().filter(|held| held.progressed.swap(false, Relaxed));
        Heartbeat {
            slices_done: state.slices_done,
            orders_per_second: orders
                / state.started.elapsed().clamp(Duration::from_secs(1), RATE_WINDOW).as_secs_f64(),
            progressing: progressing.map(|held| held.slice).collect(),
            held: state.held.iter().map(|held| held.slice).collect(),
            trouble: None,
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().expect("no holder of this lock panics")
    }
}
