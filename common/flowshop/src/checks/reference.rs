//! The methods as plainly as they can be written.

use crate::methods::parts::random::Random;
use crate::{Instance, JobId};

pub(super) fn insertions(sequence: &[JobId], job: JobId) -> impl Iterator<Item = Vec<JobId>> {
    (0..=sequence.len()).map(move |at| [&sequence[..at], &[job], &sequence[at..]].concat())
}

/// Every insertion of a job into the kept sequences that has the least makespan.
fn best_insertions(instance: &Instance, kept: &[Vec<JobId>], job: JobId) -> Vec<Vec<JobId>> {
    let all: Vec<_> = kept.iter().flat_map(|kept| insertions(kept, job)).collect();
    let least = all.iter().map(|sequence| instance.partial_value(sequence)).min();
    all.into_iter().filter(|sequence| Some(instance.partial_value(sequence)) == least).collect()
}

pub(super) fn neh(instance: &Instance, order: &[JobId]) -> Vec<JobId> {
    order
        .iter()
        .fold(vec![], |sequence, &job| best_insertions(instance, &[sequence], job).remove(0))
}

pub(super) fn ss2(
    instance: &Instance,
    order: &[JobId],
    keep: usize,
    mut random: Random,
) -> Vec<JobId> {
    let (mut kept, mut chosen) = (vec![vec![]], vec![0; keep]);
    for &job in order {
        let candidates = best_insertions(instance, &kept, job);
        let chosen = random.choose(candidates.len(), &mut chosen);
        kept = chosen.iter().map(|&candidate| candidates[candidate].clone()).collect();
    }
    std::cmp::min_by_key(neh(instance, order), kept.remove(0), |s| instance.partial_value(s))
}

/// The least makespan of all sequences.
pub(super) fn optimum(instance: &Instance) -> Option<u64> {
    let extend =
        |all: Vec<Vec<JobId>>, job| all.iter().flat_map(|old| insertions(old, job)).collect();
    let all = instance.job_ids().fold(vec![vec![]], extend);
    all.iter().map(|sequence| instance.partial_value(sequence)).min()
}
