//! A walk over a whole tree, on any number of threads, that can rest and go on.
//!
//! Subtrees differ too much to be shared out beforehand. A thread that runs dry says so, and the
//! others cut what they have left in two.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex};
use std::thread;

use super::{Goal, Tree, Walked};
use crate::kernel::branching::Span;
use crate::methods::Context;
use crate::methods::parts::round::Round;

/// Less is not worth starting threads for.
const SHARED_SECONDS: f64 = 2e-3;

pub(crate) struct Attempt {
    /// It proves that no makespan is below this, or finds the least that is.
    pub(crate) pivot: u64,
    pub(crate) nodes: u64,
    pub(crate) core_seconds: f64,
    left: Vec<Span>,
}

impl Attempt {
    pub(crate) fn new(tree: &Tree<'_>, pivot: u64) -> Self {
        Self { pivot, nodes: 0, core_seconds: 0.0, left: vec![tree.whole()] }
    }

    pub(crate) fn is_done(&self) -> bool {
        self.left.is_empty()
    }

    /// Walks for at most so long, and tells the round of all that it finds and proves.
    pub(crate) fn go_on(
        &mut self,
        tree: &Tree<'_>,
        round: &Round<'_>,
        seconds: f64,
        threads: usize,
    ) {
        let (started, pivot) = (round.clock.seconds_used(), self.pivot);
        let threads = if seconds < SHARED_SECONDS { 1 } else { threads.max(1) };
        let is_over = || round.is_over() || round.clock.seconds_used() >= started + seconds;
        let context = Context { should_stop: &|| round.is_interrupted(), ..*round.context };
        let stock = Stock { left: std::mem::take(&mut self.left), out: 0, nodes: 0 };
        let pool = Pool { stock: Mutex::new(stock), restocked: Condvar::new(), idle: 0.into() };
        let work = || {
            while let Some(span) = pool.take(is_over) {
                let below = pivot.min(round.makespan());
                let goes_on = |_, has_found: bool| {
                    !has_found && !pool.is_wanted() && round.makespan() >= below && !is_over()
                };
                let mut walked = tree.walk(Goal { pivot, below }, &span, &context, goes_on);
                walked.found.take().into_iter().for_each(|found| round.offer(found));
                pool.give_back(span, walked);
            }
        };
        thread::scope(|scope| {
            for _ in 1..threads {
                // With no more threads to be had, the others do the work.
                let _ = thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
        let stock = pool.stock.into_inner().expect("no thread panicked");
        (self.left, self.nodes) = (stock.left, self.nodes + stock.nodes);
        self.core_seconds += threads as f64 * (round.clock.seconds_used() - started);
        round.note_lanes(Some(tree.lane_bits(pivot, &context)));
        if self.is_done() {
            round.prove(pivot.min(round.makespan()));
        }
    }
}

struct Pool {
    stock: Mutex<Stock>,
    restocked: Condvar,
    /// The threads that wait for a span.
    idle: AtomicUsize,
}

struct Stock {
    left: Vec<Span>,
    /// The spans that are being walked.
    out: usize,
    nodes: u64,
}

impl Pool {
    fn take(&self, is_over: impl Fn() -> bool) -> Option<Span> {
        let stock = self.stock.lock().expect("no thread panicked");
        self.idle.fetch_add(1, Relaxed);
        let waited =
            self.restocked.wait_while(stock, |stock| stock.left.is_empty() && stock.out > 0);
        self.idle.fetch_sub(1, Relaxed);
        let mut stock = waited.expect("no thread panicked");
        let span = stock.left.pop_if(|_| !is_over())?;
        stock.out += 1;
        Some(span)
    }

    fn is_wanted(&self) -> bool {
        self.idle.load(Relaxed) > 0
            && self.stock.lock().expect("no thread panicked").left.is_empty()
    }

    fn give_back(&self, span: Span, Walked { end: start, nodes, fork, .. }: Walked) {
        let mut stock = self.stock.lock().expect("no thread panicked");
        match fork.filter(|_| self.idle.load(Relaxed) > 0) {
            Some(fork) => {
                stock.left.extend([Span { start: fork.clone(), ..span }, Span { start, end: fork }])
            }
            None if start < span.end => stock.left.push(Span { start, ..span }),
            None => {}
        }
        (stock.out, stock.nodes) = (stock.out - 1, stock.nodes + nodes);
        self.restocked.notify_all();
    }
}
