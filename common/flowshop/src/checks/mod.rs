//! Property tests that hold every instruction set and lane width to the methods in [`reference`].

mod improvement;
mod insertion;
mod outcomes;
mod plant;
mod proofs;
mod reference;
mod tree;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{Context, Instance, InstructionSet, Outcome, Search, Slicing, plan, run};

/// Seeded, so that a failure repeats.
fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2020), failure_persistence: None, ..Config::default() }
}

/// Small instances with many ties and zeros, some with every job tied, stretched so that their
/// makespans fall on either side of what 16 and 32 bits hold.
fn instances(max_jobs: usize) -> impl Strategy<Value = Instance> {
    let size = (1..=max_jobs, prop_oneof![3 => 1..=5usize, 1 => 6..=18usize]);
    let rows = (size, prop_oneof![Just(0), Just(1), Just(3), Just(9), Just(99u64)]).prop_flat_map(
        |((jobs, machines), top)| {
            prop::collection::vec(prop::collection::vec(0..=top, machines), jobs)
        },
    );
    let target = prop_oneof![2 => Just(0), 1 => 30_000..70_000u64, 1 => (1u64 << 31)..(9 << 29)];
    (rows, prop::bool::weighted(0.2), target).prop_map(|(mut rows, all_tied, target)| {
        if all_tied {
            let top: u64 = rows.iter().map(|row| row.iter().sum()).max().unwrap();
            for (job, row) in rows.iter_mut().enumerate() {
                let (machine, missing) = (job % row.len(), top - row.iter().sum::<u64>());
                row[machine] += missing;
            }
        }
        let stretch = (target / Instance::from_rows(&rows).unwrap().lower_bound().max(1)).max(1);
        rows.iter_mut().flatten().for_each(|time| *time *= stretch);
        Instance::from_rows(rows).unwrap()
    })
}

/// Calls `check` once for every instruction set of this CPU and every lane width.
fn on_every_path(mut check: impl FnMut(&Context<'_>)) {
    for instruction_set in InstructionSet::available() {
        for least_lane_bits in [16, 32, 64] {
            check(&Context { instruction_set, least_lane_bits, ..Context::default() });
        }
    }
}

fn run_all(
    instance: &Instance,
    search: &Search,
    slicing: Slicing,
    context: &Context<'_>,
) -> Outcome {
    let plan = plan(instance, search, slicing).unwrap();
    let mut outcome = Outcome::default();
    for number in 0..plan.slices() {
        outcome.merge(run(instance, search, &plan.slice(number).unwrap(), context).unwrap());
    }
    outcome
}
