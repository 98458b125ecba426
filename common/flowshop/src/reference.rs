//! The methods as plainly as they can be written, and the property tests that hold the kernel to them.

use std::cell::Cell;
use std::time::Duration;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use strum::VariantNames;

use crate::random::Random;
use crate::{
    Budget, Context, Instance, InstructionSet, JobId, Method, OrderIndex, Orders, Outcome,
    Priority, Search, Slicing, Solution, TieBreak, TieSpace, plan, run, solve,
};

thread_local! {
    /// Makes the kernel start in lanes that hold this value, whatever the instance needs.
    pub(crate) static FORCED_BOUND: Cell<u64> = const { Cell::new(0) };
}

/// Every insertion of a job into the kept sequences that has the least makespan.
fn best_insertions(instance: &Instance, kept: &[Vec<JobId>], job: JobId) -> Vec<Vec<JobId>> {
    let insert = |sequence: &[JobId], at| [&sequence[..at], &[job], &sequence[at..]].concat();
    let all: Vec<_> =
        kept.iter().flat_map(|kept| (0..=kept.len()).map(move |at| insert(kept, at))).collect();
    let least = all.iter().map(|sequence| instance.partial_makespan(sequence)).min();
    all.into_iter().filter(|sequence| Some(instance.partial_makespan(sequence)) == least).collect()
}

pub(crate) fn neh(instance: &Instance, order: &[JobId]) -> Vec<JobId> {
    order
        .iter()
        .fold(vec![], |sequence, &job| best_insertions(instance, &[sequence], job).remove(0))
}

fn ss2(instance: &Instance, order: &[JobId], keep: usize, mut random: Random) -> Vec<JobId> {
    let (mut kept, mut chosen) = (vec![vec![]], vec![0; keep]);
    for &job in order {
        let candidates = best_insertions(instance, &kept, job);
        let chosen = random.choose(candidates.len(), &mut chosen);
        kept = chosen.iter().map(|&candidate| candidates[candidate].clone()).collect();
    }
    std::cmp::min_by_key(neh(instance, order), kept.remove(0), |s| instance.partial_makespan(s))
}

/// Seeded, so that a failure repeats.
pub(crate) fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2020), failure_persistence: None, ..Config::default() }
}

/// Small instances with many ties and zeros, some with every job tied, stretched so that their
/// makespans fall on either side of what 16 and 32 bits hold.
pub(crate) fn instances(max_jobs: usize) -> impl Strategy<Value = Instance> {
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
pub(crate) fn on_every_path(mut check: impl FnMut(&Context<'_>)) {
    for instruction_set in InstructionSet::available() {
        for bound in [0, 1 << 16, 1 << 32] {
            FORCED_BOUND.set(bound);
            check(&Context { instruction_set, ..Context::default() });
        }
    }
    FORCED_BOUND.set(0);
}

pub(crate) fn run_all(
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

/// Holds a search to `expected`, order by order and then in full vectors, on every path.
fn assert_equals_reference(
    instance: &Instance,
    search: &Search,
    expected: impl Fn(&OrderIndex, &[JobId]) -> Vec<JobId>,
) {
    let space = TieSpace::new(instance);
    let singles = plan(instance, search, Slicing::Orders(1)).unwrap();
    let mut whole = Outcome::default();
    for number in 0..singles.slices() {
        let single = run(instance, search, &singles.slice(number).unwrap(), &Context::default());
        let found = single.unwrap().best.unwrap();
        let index = found.order_index.clone().unwrap();
        let sequence = expected(&index, &space.order(&index).unwrap());
        let makespan = instance.makespan(&sequence).unwrap();
        whole.record(&index, makespan, || sequence.clone());
        assert_eq!(found, Solution { makespan, order_index: Some(index), sequence });
    }
    let plain = neh(instance, &space.order(&OrderIndex::default()).unwrap());
    whole.neh_makespan = Some(instance.partial_makespan(&plain));
    on_every_path(|context| {
        let outcome = run_all(instance, search, Slicing::Orders(u64::MAX), context);
        let path = format!("{} in {:?} bits", context.instruction_set, outcome.lane_bits);
        assert_eq!(Outcome { lane_bits: None, ..outcome }, whole, "{path}");
    });
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn ss1_equals_the_reference(instance in instances(14), orders in 1..70u64, seed: u64) {
        let search = Search::new(Method::Ss1 { orders: Orders::Sample(orders) }).with_seed(seed);
        assert_equals_reference(&instance, &search, |_, order| neh(&instance, order));
    }

    #[test]
    fn neh_equals_the_reference_and_every_rule_gives_a_schedule(instance in instances(14), reverse: bool) {
        let mut search = Search { reverse, ..Search::new(Method::NEH) };
        let seen = search.view(&instance);
        let mut expected = neh(&seen, TieSpace::new(&seen).first_order());
        if reverse {
            expected.reverse();
        }
        assert_eq!(solve(&instance, &search).unwrap().sequence, expected);
        for priority in Priority::VARIANTS {
            for tie_break in TieBreak::VARIANTS {
                let (priority, tie_break) = (priority.parse().unwrap(), tie_break.parse().unwrap());
                search.method = Method::Neh { priority, tie_break, order: OrderIndex::default() };
                solve(&instance, &search).unwrap().verify(&instance).unwrap();
            }
        }
    }

    #[test]
    fn exact_equals_brute_force(instance in instances(11), slices in 1..30u64, reverse: bool) {
        let size = TieSpace::new(&instance).size().clone();
        prop_assume!(size <= 50_000u32.into());
        let search = |method| Search { reverse, ..Search::new(method) };
        let brute_force = solve(&instance, &search(Method::Ss1 { orders: Orders::All })).unwrap();
        let exact = search(Method::Exact { force: false });
        assert_eq!(solve(&instance, &exact).unwrap(), brute_force);
        let slicing = Slicing::Orders(u64::try_from(&size).unwrap().div_ceil(slices));
        let pruned = run_all(&instance, &exact, slicing, &Context { incumbent: Some(&brute_force), ..Context::default() });
        assert_eq!(pruned.best.as_ref(), Some(&brute_force));
        on_every_path(|context| {
            let outcome = run_all(&instance, &exact, slicing, context);
            assert_eq!((outcome.best.as_ref(), &outcome.orders_tried), (Some(&brute_force), &size));
        });
        // A beam that drops nothing is exact too.
        assert_eq!(solve(&instance, &search(Method::Guided { width: 50_000, beams: slices })).unwrap(), brute_force);
    }

    #[test]
    fn guided_replays_and_is_the_same_on_every_path(
        instance in instances(14),
        width in 1..80u64,
        beams in 1..4u64,
        seed: u64,
    ) {
        let search = Search::new(Method::Guided { width, beams }).with_seed(seed);
        let best = solve(&instance, &search).unwrap();
        let order = TieSpace::new(&instance).order(best.order_index.as_ref().unwrap()).unwrap();
        assert_eq!(best.sequence, neh(&instance, &order));
        assert!(best <= solve(&instance, &Search::new(Method::NEH)).unwrap());
        on_every_path(|context| {
            assert_eq!(run_all(&instance, &search, Slicing::Orders(1), context).best.as_ref(), Some(&best));
        });
    }

    #[test]
    fn auto_and_a_wide_beam_prove_the_true_optimum(instance in instances(6), reverse: bool) {
        // Beyond this, the beam's floats are no longer exact, and it proves nothing.
        prop_assume!(instance.lower_bound() < 1 << 20);
        let extend = |all: Vec<Vec<JobId>>, job| {
            all.iter().flat_map(|old| (0..=old.len()).map(move |at| [&old[..at], &[job], &old[at..]].concat())).collect()
        };
        let optimum = instance.job_ids().fold(vec![vec![]], extend).iter().map(|all| instance.partial_makespan(all)).min();
        for method in [Method::Beam { budget: Budget::Work(1024) }, Method::Auto { time: Duration::from_secs(600) }] {
            let search = Search { reverse, ..Search::new(method) };
            let outcome = run_all(&instance, &search, Slicing::Seconds(f64::INFINITY), &Context::default());
            assert_eq!((outcome.best.map(|best| best.makespan), outcome.optimal), (optimum, true));
        }
    }

    #[test]
    fn a_work_budget_repeats_on_every_path(instance in instances(20), work in 1..40u64, seed: u64) {
        let neh = solve(&instance, &Search::new(Method::NEH)).unwrap();
        for method in [Method::Ig { budget: Budget::Work(work) }, Method::Beam { budget: Budget::Work(work) }] {
            let search = Search::new(method).with_seed(seed);
            let best = solve(&instance, &search).unwrap();
            best.verify(&instance).unwrap();
            assert!(best.makespan <= neh.makespan);
            on_every_path(|context| {
                assert_eq!(run_all(&instance, &search, Slicing::Seconds(1.0), context).best.as_ref(), Some(&best));
            });
        }
    }

    #[test]
    fn ss2_equals_the_reference(
        instance in instances(14),
        orders in 1..40u64,
        keep in prop_oneof![2 => Just(3), 2 => 1..=9usize, 1 => Just(40)],
        seed: u64,
    ) {
        let search = Search::new(Method::Ss2 { orders: Orders::Sample(orders), keep }).with_seed(seed);
        assert_equals_reference(&instance, &search, |index, order| {
            ss2(&instance, order, keep, Random::keyed(seed, index.0.iter_u64_digits()))
        });
    }
}

#[test]
fn makespans_right_at_a_lanes_limit_are_exact() {
    for limit in [u64::from(u16::MAX), u64::from(u32::MAX)] {
        for makespan in limit - 2..=limit + 2 {
            let instance =
                Instance::from_rows([[makespan - 7, 2], [1, 2], [2, 1], [3, 0]]).unwrap();
            let search = Search::new(Method::Ss1 { orders: Orders::All });
            assert_equals_reference(&instance, &search, |_, order| neh(&instance, order));
        }
    }
}

#[test]
fn exact_handles_a_large_group_and_many_identical_jobs() {
    let exact = Search::new(Method::Exact { force: false });
    let tied =
        (0..9u64).map(|job| [job * 7 % 23, job * job % 19, 60 - job * 7 % 23 - job * job % 19]);
    let tied = Instance::from_rows(tied).unwrap();
    let brute_force = solve(&tied, &Search::new(Method::Ss1 { orders: Orders::All })).unwrap();
    assert_eq!(solve(&tied, &exact).unwrap(), brute_force);

    let identical = Instance::from_rows([[3, 9, 4]; 200]).unwrap();
    assert_eq!(solve(&identical, &exact), solve(&identical, &Search::new(Method::NEH)));
}

#[test]
fn lanes_are_as_narrow_as_makespans_allow() {
    let lane_bits = |time: u64| {
        let instance = Instance::new(2, vec![time; 200]).unwrap();
        let search = Search::new(Method::Ss2 { orders: Orders::Sample(1), keep: 3 });
        run_all(&instance, &search, Slicing::Orders(1), &Context::default()).lane_bits
    };
    assert_eq!([640, 650, 40_000_000, 50_000_000].map(lane_bits), [16, 32, 32, 64].map(Some));
}
