//! SS2: NEH that keeps several tied partial sequences, on many tie orders.
//!
//! The candidates of a step are the insertions of least makespan over all kept sequences, listed by
//! kept sequence and then by position. An order's result is the first sequence kept at the end, or
//! plain NEH's if that is as good.

use std::hint::select_unpredictable;

use num_traits::Zero;

use super::Strategy;
use super::samples::{Sample, Samples};
use super::ss1::{NehRuns, replay};
use crate::kernel::{self, Branch, Interrupt, Kernel};
use crate::random::Random;
use crate::search::check_range;
use crate::{
    Context, Instance, JobId, Orders, Outcome, Plan, SearchError, Slice, Slicing, TieSpace,
};

const MAX_KEEP: u64 = 1000;

pub(super) struct Ss2<'a> {
    instance: &'a Instance,
    samples: Samples,
    keep: usize,
    seed: u64,
}

impl Strategy for Ss2<'_> {
    fn plan(&self, slicing: Slicing, _: &Context<'_>) -> Result<Plan, SearchError> {
        let seconds = kernel::seconds_per_order(self.instance) * self.team() as f64;
        Ok(self.samples.plan(slicing, seconds))
    }

    fn run(&self, slice: &Slice, context: &Context<'_>) -> Result<Outcome, SearchError> {
        let numbers = self.samples.of(slice)?;
        Ok(kernel::in_narrowest_lanes(self.instance, context, |lanes, outcome| {
            let mut kernel = lanes.kernel();
            if self.team() <= kernel.block_lanes() {
                self.samples
                    .batches(numbers.clone(), kernel.lanes() / self.team())
                    .try_for_each(|batch| self.run_in_teams(&mut kernel, &batch, outcome))
            } else {
                self.samples
                    .batches(numbers.clone(), kernel.lanes())
                    .try_for_each(|batch| self.run_by_reloading(&mut kernel, &batch, outcome))
            }
        }))
    }
}

impl<'a> Ss2<'a> {
    pub(super) fn new(
        instance: &'a Instance,
        orders: &Orders,
        keep: usize,
        seed: u64,
    ) -> Result<Self, SearchError> {
        check_range("the number of sequences to keep", keep as u64, MAX_KEEP)?;
        let samples = Samples::new(TieSpace::new(instance), orders, seed)?;
        Ok(Self { instance, samples, keep, seed })
    }

    /// The lanes that one order takes: the kept sequences, then plain NEH in the last.
    fn team(&self) -> usize {
        (self.keep + 1).next_power_of_two()
    }

    fn randoms(&self, batch: &[Sample]) -> Vec<Random> {
        let keyed = |sample: &Sample| Random::keyed(self.seed, sample.index.0.iter_u64_digits());
        batch.iter().map(keyed).collect()
    }

    /// The fast way: a team's lanes share a block, where one shuffle copies parents to children.
    fn run_in_teams(
        &self,
        kernel: &mut Kernel<'_>,
        batch: &[Sample],
        outcome: &mut Outcome,
    ) -> Result<(), Interrupt> {
        let (team, steps) = (self.team(), self.instance.jobs());
        let lanes = team * batch.len();
        let mut randoms = self.randoms(batch);
        let mut kept = vec![1; batch.len()];
        let mut jobs = vec![JobId::at(0); lanes];
        let mut branches: Vec<_> = (0..lanes).map(|lane| Branch::new(lane, 0)).collect();
        let mut chosen = vec![0; self.keep];
        let mut history = Vec::with_capacity(steps * lanes);

        kernel.clear();
        for step in 0..steps {
            for (jobs, sample) in jobs.chunks_exact_mut(team).zip(batch) {
                jobs.fill(sample.order[step]);
            }
            kernel.evaluate(&jobs)?;
            kernel.count_ties();
            // A list size that the compiler knows lets it unroll the choice.
            match self.keep {
                3 => {
                    choose_branches(kernel, 4, &mut [0; 3], &mut kept, &mut randoms, &mut branches)
                }
                _ => choose_branches(
                    kernel,
                    team,
                    &mut chosen,
                    &mut kept,
                    &mut randoms,
                    &mut branches,
                ),
            }
            kernel.branch(&branches);
            history
                .extend(branches.iter().map(|b| b.parent).zip(kernel.positions().iter().copied()));
        }

        for (order, sample) in batch.iter().enumerate() {
            let (first, plain) = (order * team, order * team + team - 1);
            let makespan_of = |lane: usize| kernel.makespans()[usize::from(branches[lane].parent)];
            let winner = if makespan_of(first) < makespan_of(plain) { first } else { plain };
            outcome.record(&sample.index, makespan_of(winner), || {
                replay(&sample.order, ancestry(&history, lanes, winner).into_iter().rev())
            });
            if sample.index.0.is_zero() {
                outcome.neh_makespan = Some(makespan_of(plain));
            }
        }
        Ok(())
    }

    /// The way for any list size: loads the kept sequences into the lanes at every step.
    fn run_by_reloading(
        &self,
        kernel: &mut Kernel<'_>,
        batch: &[Sample],
        outcome: &mut Outcome,
    ) -> Result<(), Interrupt> {
        let plain = NehRuns::new(kernel, batch)?;
        let mut randoms = self.randoms(batch);
        let mut lists: Vec<Vec<Vec<JobId>>> = vec![vec![vec![]]; batch.len()];
        let mut chosen = vec![0; self.keep];

        for step in 0..self.instance.jobs() {
            let (sequences, jobs): (Vec<&[JobId]>, Vec<JobId>) = (lists.iter().zip(batch))
                .flat_map(|(list, sample)| list.iter().map(|kept| (&kept[..], sample.order[step])))
                .unzip();
            let (mut makespans, mut tied) = (Vec::new(), Vec::new());
            for (sequences, jobs) in
                sequences.chunks(kernel.lanes()).zip(jobs.chunks(kernel.lanes()))
            {
                kernel.load(sequences);
                kernel.evaluate(jobs)?;
                makespans.extend_from_slice(kernel.makespans());
                tied.extend((0..jobs.len()).map(|lane| kernel.tied_positions(lane)));
            }
            let ties: Vec<u16> = tied.iter().map(|positions| positions.len() as u16).collect();

            let mut first = 0;
            for ((list, sample), random) in lists.iter_mut().zip(batch).zip(&mut randoms) {
                let parents = std::mem::take(list);
                let own = first..first + parents.len();
                let (makespans, ties) = (&makespans[own.clone()], &ties[own.clone()]);
                choose(makespans, ties, parents.len(), random, &mut chosen, |_, parent, rank| {
                    let mut child = parents[parent].clone();
                    child.insert(tied[first + parent][rank].into(), sample.order[step]);
                    list.push(child);
                });
                first = own.end;
            }
        }

        for (lane, (sample, mut list)) in batch.iter().zip(lists).enumerate() {
            let (makespan, neh) = (self.instance.partial_makespan(&list[0]), plain.makespans[lane]);
            outcome.record(&sample.index, makespan.min(neh), || {
                if makespan < neh {
                    list.swap_remove(0)
                } else {
                    plain.sequence(lane, &sample.order)
                }
            });
            if sample.index.0.is_zero() {
                outcome.neh_makespan = Some(neh);
            }
        }
        Ok(())
    }
}

/// Sets each team's branches, and how many sequences it now keeps.
#[inline(always)]
fn choose_branches(
    kernel: &Kernel<'_>,
    team: usize,
    chosen: &mut [usize],
    kept: &mut [usize],
    randoms: &mut [Random],
    branches: &mut [Branch],
) {
    let keep = chosen.len();
    for (order, (kept, random)) in kept.iter_mut().zip(randoms).enumerate() {
        let first = order * team;
        let (makespans, ties) =
            (&kernel.makespans()[first..][..keep], &kernel.ties()[first..][..keep]);
        *kept = choose(makespans, ties, *kept, random, chosen, |child, parent, rank| {
            branches[first + child] = Branch::new(first + parent, rank);
        });
    }
}

/// Chooses as many candidates as `chosen` has room for, among the insertions into the first `kept`
/// sequences, given each one's least makespan and the number of positions that reach it. `take`
/// gets a child's number, its parent, and its rank among that parent's ties. Returns how many.
#[inline(always)]
fn choose(
    makespans: &[u64],
    ties: &[u16],
    kept: usize,
    random: &mut Random,
    chosen: &mut [usize],
    mut take: impl FnMut(usize, usize, usize),
) -> usize {
    let parents = || 0..makespans.len();
    let makespan_of =
        |parent: usize| select_unpredictable(parent < kept, makespans[parent], u64::MAX);
    let least = parents().map(makespan_of).fold(u64::MAX, u64::min);
    let candidates_of = |parent: usize| {
        select_unpredictable(makespan_of(parent) == least, usize::from(ties[parent]), 0)
    };
    let chosen = random.choose(parents().map(candidates_of).sum(), chosen);
    for (child, &candidate) in chosen.iter().enumerate() {
        let (mut parent, mut passed, mut end) = (0, 0, 0);
        for candidates in parents().map(candidates_of) {
            end += candidates;
            parent += usize::from(end <= candidate);
            passed = select_unpredictable(end <= candidate, end, passed);
        }
        take(child, parent, candidate - passed);
    }
    chosen.len()
}

/// The positions that built a lane's sequence, last first, from each step's parents and positions.
fn ancestry(history: &[(u16, u16)], lanes: usize, mut lane: usize) -> Vec<u16> {
    let step_back = |step: &[(u16, u16)]| {
        let (parent, position) = step[lane];
        lane = parent.into();
        position
    };
    history.chunks_exact(lanes).rev().map(step_back).collect()
}
