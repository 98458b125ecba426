//! Makes one sequence of the better parts of two.
//!
//! Wherever both have placed the same jobs, a sequence can cross from one to the other. Searchers
//! that improved different stretches of one parent leave such a point between them.

use std::ops::Range;

use crate::methods::Solution;
use crate::problem::{Instance, JobId, advance, retreat};

/// How many mixes are followed at once.
const MIXES: usize = 6;

#[derive(Clone)]
struct Mix {
    head: Vec<u64>,
    /// The source of each part so far.
    sources: Vec<u8>,
    /// With the rest from the source that suits it better.
    makespan: u64,
}

/// It is no worse than either, and on a tie leans to the first.
pub(super) fn join(instance: &Instance, first: &Solution, second: &Solution) -> Solution {
    let sources = [&first.sequence[..], &second.sequence[..]];
    let parts = parts(sources);
    let tails = sources.map(|sequence| tails_after(instance, sequence, &parts));
    let mut mixes =
        vec![Mix { head: vec![0; instance.machines()], sources: Vec::new(), makespan: 0 }];
    for (number, part) in parts.iter().enumerate() {
        let extend = |mix: &Mix, source: u8| {
            let mut mix = mix.clone();
            for &job in &sources[usize::from(source)][part.clone()] {
                advance(&mut mix.head, instance.times(job));
            }
            let meet = |tails: &Vec<Vec<u64>>| {
                mix.head
                    .iter()
                    .zip(&tails[number])
                    .map(|(head, tail)| head + tail)
                    .fold(0, u64::max)
            };
            mix.makespan = meet(&tails[0]).min(meet(&tails[1]));
            mix.sources.push(source);
            mix
        };
        mixes = mixes.iter().flat_map(|mix| [extend(mix, 0), extend(mix, 1)]).collect();
        mixes.sort_by_key(|mix| mix.makespan);
        mixes.dedup_by(|later, earlier| later.head == earlier.head);
        mixes.truncate(MIXES);
    }
    let chosen = parts.into_iter().zip(&mixes[0].sources);
    let jobs = chosen.flat_map(|(part, &source)| &sources[usize::from(source)][part]);
    Solution::new(instance, jobs.copied().collect())
}

/// Cuts the positions after each run in which the sequences have the same jobs in different orders.
fn parts([first, second]: [&[JobId]; 2]) -> Vec<Range<usize>> {
    let mut position_in_second = vec![0; second.len()];
    for (position, job) in second.iter().enumerate() {
        position_in_second[job.index()] = position;
    }
    let (mut parts, mut start, mut reach) = (Vec::new(), 0, 0);
    for (position, (job, other)) in first.iter().zip(second).enumerate() {
        reach = reach.max(position_in_second[job.index()]);
        if reach == position && (job != other || position + 1 == first.len()) {
            parts.push(start..position + 1);
            start = position + 1;
        }
    }
    parts
}

fn tails_after(instance: &Instance, sequence: &[JobId], parts: &[Range<usize>]) -> Vec<Vec<u64>> {
    let (mut tail, mut tails) = (vec![0; instance.machines()], Vec::new());
    for part in parts.iter().rev() {
        tails.push(tail.clone());
        sequence[part.clone()]
            .iter()
            .rev()
            .for_each(|&job| retreat(&mut tail, instance.times(job)));
    }
    tails.reverse();
    tails
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::methods::parts::random::Random;
    use crate::problem::benchmarks::taillard;

    #[test]
    fn gains_at_both_ends_add_up() {
        // The second machine is the bottleneck. Job 1 feeds it soonest, and job 2 leaves it quickest.
        let instance =
            Instance::from_rows([[5, 20, 5], [1, 20, 9], [9, 20, 1], [5, 20, 5]]).unwrap();
        let solution = |jobs: [usize; 4]| Solution::new(&instance, jobs.map(JobId::at).into());
        let (better_start, better_end) = (solution([1, 0, 2, 3]), solution([0, 1, 3, 2]));
        assert_eq!((better_start.makespan, better_end.makespan), (86, 86));
        assert_eq!(join(&instance, &better_start, &better_end), solution([1, 0, 3, 2]));
        assert_eq!(solution([1, 0, 3, 2]).makespan, 82);
    }

    #[test]
    fn a_join_is_a_sequence_and_no_worse_than_either_source() {
        let mut random = Random::keyed(7, []);
        for seed in 1..300 {
            let instance = taillard::generate(1 + random.below(40), 1 + random.below(6), seed);
            let [first, second] = [(); 2].map(|()| {
                let mut sequence: Vec<_> = instance.job_ids().collect();
                for _ in 0..random.below(8) {
                    let at = random.below(sequence.len());
                    sequence.swap(at, (at + random.below(4)).min(instance.jobs() - 1));
                }
                Solution::new(&instance, sequence)
            });
            let joined = join(&instance, &first, &second);
            joined.verify(&instance).unwrap();
            assert!(joined.makespan <= first.makespan.min(second.makespan));
        }
    }
}
