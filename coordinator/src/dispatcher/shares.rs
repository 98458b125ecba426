//! How many slices to queue, and whose.
//!
//! The window holds about a second of work per worker thread: enough that none waits, and so little
//! that a new campaign is not stuck behind it. Campaigns share it by stride scheduling: the next
//! slice goes to the one that has had the fewest core-seconds for its weight.

use std::collections::HashMap;

use store::{Backlog, Contender};
use uuid::Uuid;

use super::growth;

const WINDOW_SECONDS_PER_THREAD: f64 = 1.0;
/// What any slice costs in messages and commits, however small it is.
const SLICE_OVERHEAD_SECONDS: f64 = 0.002;
/// However long they are, the queue holds a slice for each idle thread, or for each thread up to
/// this many. On a large cluster, one for every thread would keep a new campaign waiting.
const READY_SLICES: i64 = 64;
/// The most slices in the queue beyond those.
const MAX_SPARE_SLICES: i64 = 1000;

#[derive(Default)]
pub(super) struct Shares {
    /// Each campaign's core-seconds over its weight, less those of the least served.
    served: HashMap<Uuid, f64>,
}

impl Shares {
    /// The number of slices to queue now, for each campaign that gets any.
    pub(super) fn allot(
        &mut self,
        backlog: Backlog,
        contenders: &[Contender],
    ) -> Vec<(Contender, usize)> {
        // A newcomer starts level with the least served: it is owed nothing for the past.
        let known =
            contenders.iter().filter_map(|contender| self.served.get(&contender.id).copied());
        let least = known.reduce(f64::min).unwrap_or(0.0);
        let lead = |contender: &Contender| {
            self.served.get(&contender.id).map_or(0.0, |served| served - least)
        };
        let mut served: Vec<f64> = contenders.iter().map(lead).collect();

        let threads = backlog.worker_threads.max(1);
        let ready = threads.min(READY_SLICES).max(threads - backlog.busy_threads);
        let mut slices = backlog.slices;
        let mut seconds = backlog.core_seconds + slices as f64 * SLICE_OVERHEAD_SECONDS;
        let mut counts = vec![0; contenders.len()];
        while slices <= ready
            || (seconds < threads as f64 * WINDOW_SECONDS_PER_THREAD
                && slices < ready + MAX_SPARE_SLICES)
        {
            let Some(next) = (0..served.len()).min_by(|&a, &b| served[a].total_cmp(&served[b]))
            else {
                break;
            };
            let planned = growth::planned_seconds(backlog, &contenders[next]);
            let cost = planned.unwrap_or(contenders[next].slice_seconds) + SLICE_OVERHEAD_SECONDS;
            served[next] += cost / contenders[next].weight;
            counts[next] += 1;
            (slices, seconds) = (slices + 1, seconds + cost);
        }

        self.served = contenders.iter().map(|contender| contender.id).zip(served).collect();
        contenders.iter().copied().zip(counts).filter(|&(_, count)| count > 0).collect()
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    pub(crate) const EMPTY: Backlog = Backlog {
        slices: 0,
        core_seconds: 0.0,
        worker_threads: 4,
        busy_threads: 0,
        wanted_slice_seconds: 0.04,
    };

    pub(crate) fn contender(id: u128, weight: f64, slice_seconds: f64) -> Contender {
        Contender {
            id: Uuid::from_u128(id),
            weight,
            slice_seconds,
            slowness: 1.0,
            core_seconds: 1e3,
            is_timed: false,
            can_grow: false,
        }
    }

    #[test]
    fn core_time_follows_weights_whatever_the_slice_sizes() {
        let contenders = [contender(0, 1.0, 2.0), contender(1, 3.0, 0.25)];
        let (mut shares, mut seconds) = (Shares::default(), [0.0; 2]);
        for (Contender { id, .. }, count) in (0..500).flat_map(|_| shares.allot(EMPTY, &contenders))
        {
            let at = id.as_u128() as usize;
            seconds[at] += count as f64 * contenders[at].slice_seconds;
        }
        assert!((seconds[1] / seconds[0] - 3.0).abs() < 0.05, "{seconds:?}");
    }

    #[test]
    fn a_newcomer_is_served_at_once_but_does_not_take_over() {
        let (old, new) = (contender(0, 1.0, 2.0), contender(1, 1.0, 2.0));
        let mut shares = Shares::default();
        for _ in 0..100 {
            shares.allot(EMPTY, &[old]);
        }
        assert_eq!(shares.allot(EMPTY, &[old, new]), [(old, 3), (new, 2)]);
    }

    #[test]
    fn the_window_is_bounded() {
        let tiny = contender(0, 1.0, 1e-6);
        assert_eq!(Shares::default().allot(EMPTY, &[tiny]), [(tiny, 1004)]);
        let full = Backlog { slices: 5, core_seconds: 10.0, ..EMPTY };
        assert_eq!(Shares::default().allot(full, &[tiny]), []);
        let (busy, long) = (
            Backlog { worker_threads: 6000, busy_threads: 6000, ..EMPTY },
            contender(0, 1.0, 60.0),
        );
        assert_eq!(Shares::default().allot(busy, &[long]), [(long, 100)]);
    }
}
