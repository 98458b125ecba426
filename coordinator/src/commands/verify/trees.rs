//! What the stored legs of a proof add up to.

use anyhow::{Context as _, ensure};
use flowshop::Slice;
use store::SliceResult;

/// The highest bound of any tree whose legs cover the `whole` with no gap. They come by tree and range.
pub(super) fn proved_bound(results: &[SliceResult], whole: &Slice) -> anyhow::Result<Option<u64>> {
    let legs = results.iter().map(|result| {
        let (tree, leg) = result.leg.as_ref().context("one of its slices is of no tree")?;
        Ok((*tree, &result.slice.start, leg))
    });
    let mut highest = None;
    for tree in legs.collect::<anyhow::Result<Vec<_>>>()?.chunk_by(|a, b| a.0 == b.0) {
        let (mut reached, mut has_gap, mut bound) = (&whole.start, false, u64::MAX);
        for &(_, start, leg) in tree {
            ensure!(reached <= start, "two of its slices overlap");
            ensure!(
                leg.pivot == tree[0].2.pivot && leg.below <= leg.pivot,
                "the slices of one tree differ in its shape"
            );
            (reached, has_gap, bound) =
                (&leg.end, has_gap || reached < start, bound.min(leg.bound()));
        }
        highest = highest.max((!has_gap && *reached == whole.end).then_some(bound));
    }
    Ok(highest)
}
