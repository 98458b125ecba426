//! How long slices should be on this cluster.
//!
//! The database pays for each slice, however short, so on a large cluster consecutive ones run as
//! one. They stay long to a campaign's end, where a flood of short ones would swamp the database.

use store::{Backlog, Contender};

/// Every thread should get at least this many slices of the campaign.
const TURNS: f64 = 4.0;
/// Timed slices pool their gains between turns, so they need more of them.
const TIMED_TURNS: f64 = 32.0;

/// The planned seconds that a campaign's slices should grow to, if they should.
pub(super) fn planned_seconds(backlog: Backlog, contender: &Contender) -> Option<f64> {
    let turns = if contender.is_timed { TIMED_TURNS } else { TURNS };
    let per_turn = contender.core_seconds / (turns * backlog.worker_threads.max(1) as f64);
    let seconds = backlog.wanted_slice_seconds.min(per_turn) / contender.slowness;
    (contender.can_grow && seconds >= 2.0 * contender.slice_seconds).then_some(seconds)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dispatcher::shares::tests::{EMPTY, contender};

    #[test]
    fn slices_grow_with_the_cluster_and_the_campaign() {
        let large = Backlog { worker_threads: 10_000, wanted_slice_seconds: 60.0, ..EMPTY };
        let long = Contender { can_grow: true, core_seconds: 1e9, ..contender(0, 1.0, 2.0) };
        assert_eq!(planned_seconds(EMPTY, &long), None);
        for (contender, seconds) in [
            (long, Some(60.0)),
            (Contender { slowness: 3.0, ..long }, Some(20.0)),
            (Contender { core_seconds: 4e5, ..long }, Some(10.0)),
            (Contender { core_seconds: 4e5, is_timed: true, ..long }, None),
            (Contender { can_grow: false, ..long }, None),
        ] {
            assert_eq!(planned_seconds(large, &contender), seconds);
        }
    }
}
