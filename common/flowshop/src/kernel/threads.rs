//! Threads for the methods whose slices are too few to keep a machine busy.

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// A thread per worker, where a worker is whatever a thread needs for itself.
pub(crate) struct Threads<W> {
    workers: Vec<W>,
    pool: Option<ThreadPool>,
}

impl<W: Send> Threads<W> {
    pub(crate) fn new(threads: usize, worker: impl FnMut() -> W) -> Self {
        // With no more threads to be had, this one does the work.
        let pool = (threads > 1)
            .then(|| ThreadPoolBuilder::new().num_threads(threads).build().ok())
            .flatten();
        let threads = pool.as_ref().map_or(1, ThreadPool::current_num_threads);
        Self { workers: std::iter::repeat_with(worker).take(threads).collect(), pool }
    }

    /// Cuts `items` into a part per worker, each a multiple of `grain` long. `work` gets a part's
    /// offset too. The results come in the parts' order.
    pub(crate) fn share<T: Send, R: Send>(
        &mut self,
        items: &mut [T],
        grain: usize,
        work: impl Fn(&mut W, usize, &mut [T]) -> R + Sync,
    ) -> Vec<R> {
        let size = items.len().div_ceil(self.workers.len()).max(1).next_multiple_of(grain);
        match &self.pool {
            Some(pool) if size < items.len() => pool.install(|| {
                let parts = self.workers.par_iter_mut().zip(items.par_chunks_mut(size)).enumerate();
                parts.map(|(number, (worker, part))| work(worker, number * size, part)).collect()
            }),
            _ => vec![work(&mut self.workers[0], 0, items)],
        }
    }
}
