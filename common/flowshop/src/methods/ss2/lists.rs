//! The way for lists of any size: the kept sequences are loaded into the lanes at every step.

use super::Ss2;
use crate::kernel::{Interrupt, Kernel};
use crate::methods::Outcome;
use crate::methods::parts::random::Random;
use crate::methods::parts::samples::Sample;
use crate::methods::ss1::NehRuns;
use crate::problem::JobId;

/// An order's kept sequences.
type List = Vec<Vec<JobId>>;

/// A sequence's least makespan with the next job, and the positions that give it.
type Insertions = (u64, Vec<u16>);

impl Ss2<'_> {
    pub(super) fn run_from_lists(
        &self,
        kernel: &mut Kernel<'_>,
        batch: &[Sample],
        outcome: &mut Outcome,
    ) -> Result<(), Interrupt> {
        let plain = NehRuns::new(kernel, batch)?;
        let mut randoms = self.randoms(batch);
        let mut lists: Vec<List> = vec![vec![vec![]]; batch.len()];

        for step in 0..self.instance.jobs() {
            let jobs = || batch.iter().map(|sample| sample.order[step]);
            let evaluated = evaluate(kernel, lists.iter().zip(jobs()))?;
            let mut rest = &evaluated[..];
            for ((list, job), random) in lists.iter_mut().zip(jobs()).zip(&mut randoms) {
                let (own, others) = rest.split_at(list.len());
                (*list, rest) = (self.next_list(list, job, own, random), others);
            }
        }

        for (lane, (sample, mut list)) in batch.iter().zip(lists).enumerate() {
            let (makespan, neh) = (self.instance.partial_value(&list[0]), plain.makespans[lane]);
            outcome.record(&sample.index, makespan.min(neh), neh, || {
                if makespan < neh {
                    list.swap_remove(0)
                } else {
                    plain.sequence(lane, &sample.order)
                }
            });
        }
        Ok(())
    }

    fn next_list(
        &self,
        list: &List,
        job: JobId,
        insertions: &[Insertions],
        random: &mut Random,
    ) -> List {
        let least = insertions.iter().map(|(makespan, _)| makespan).min();
        let best = list.iter().zip(insertions).filter(|(_, (makespan, _))| Some(makespan) == least);
        let candidates: Vec<_> = best
            .flat_map(|(parent, (_, positions))| {
                positions.iter().map(move |&at| parent.split_at(at.into()))
            })
            .collect();
        let build = |&candidate: &usize| {
            [candidates[candidate].0, &[job], candidates[candidate].1].concat()
        };
        random.choose(candidates.len(), &mut vec![0; self.keep]).iter().map(build).collect()
    }
}

/// Tries each list's job in each of its sequences.
fn evaluate<'l>(
    kernel: &mut Kernel<'_>,
    lists: impl Iterator<Item = (&'l List, JobId)>,
) -> Result<Vec<Insertions>, Interrupt> {
    let (sequences, jobs): (Vec<_>, Vec<_>) =
        lists.flat_map(|(list, job)| list.iter().map(move |kept| (&kept[..], job))).unzip();
    let mut evaluated = Vec::with_capacity(jobs.len());
    for (sequences, jobs) in sequences.chunks(kernel.lanes()).zip(jobs.chunks(kernel.lanes())) {
        kernel.load(sequences);
        let makespans = kernel.evaluate(jobs)?.makespans;
        evaluated
            .extend((0..jobs.len()).map(|lane| (makespans[lane], kernel.tied_positions(lane))));
    }
    Ok(evaluated)
}
