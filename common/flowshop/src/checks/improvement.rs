//! ig, beam and auto.

use std::sync::Mutex;
use std::time::Duration;

use proptest::prelude::*;

use super::{config, instances, on_every_path, reference, run_all};
use crate::{
    Budget, Context, Instance, Method, Outcome, Search, SearchError, Slicing, join, plan, run,
    solve, solve_with, taillard,
};

/// As many slices as the method allows.
const FINEST: Slicing = Slicing::Relay(1e-9);

fn with_work(work: u64) -> [Method; 2] {
    [Method::Ig { budget: Budget::Work(work) }, Method::Beam { budget: Budget::Work(work) }]
}

/// Runs a chain as a campaign does: each slice knows the best so far, and the last checkpoint.
fn relay(instance: &Instance, search: &Search, context: &Context<'_>) -> Outcome {
    let plan = plan(instance, search, FINEST).unwrap();
    let (mut merged, mut checkpoint) = (Outcome::default(), None);
    for slice in (0..plan.slices()).filter_map(|number| plan.slice(number)) {
        let context = Context {
            incumbent: merged.best.as_ref(),
            checkpoint: checkpoint.as_deref(),
            ..*context
        };
        let mut outcome = run(instance, search, &slice, &context).unwrap();
        checkpoint = outcome.checkpoint.take();
        merged.merge(outcome);
        if merged.optimal {
            break;
        }
    }
    merged
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn auto_and_a_wide_beam_prove_the_true_optimum(instance in instances(6), reverse: bool) {
        let optimum = reference::optimum(&instance);
        for method in [Method::Beam { budget: Budget::Work(1024) }, Method::Auto { time: Duration::from_secs(600) }] {
            let search = Search { reverse, ..Search::new(method) };
            on_every_path(|context| {
                let outcome = run_all(&instance, &search, Slicing::WHOLE, context);
                assert_eq!((outcome.best.map(|best| best.makespan), outcome.optimal), (optimum, true));
            });
        }
    }

    #[test]
    fn a_narrow_beam_claims_no_false_proof(instance in instances(7), width in 1..12u64, seed: u64) {
        let search = Search::new(Method::Beam { budget: Budget::Work(width) }).with_seed(seed);
        let outcome = run_all(&instance, &search, Slicing::WHOLE, &Context::default());
        assert!(!outcome.optimal || outcome.best.map(|best| best.makespan) == reference::optimum(&instance));
    }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn a_work_budget_repeats_on_every_path_whole_or_as_a_chain(
        instance in instances(40), work in 1..24u64, seed: u64, reverse: bool,
    ) {
        let neh = solve(&instance, &Search { reverse, ..Search::new(Method::NEH) }).unwrap();
        for method in [Method::Ig { budget: Budget::Work(8 * work) }, Method::Beam { budget: Budget::Work(work) }] {
            let search = Search { reverse, ..Search::new(method).with_seed(seed) };
            let best = solve(&instance, &search).unwrap();
            best.verify(&instance).unwrap();
            assert!(best.makespan <= neh.makespan);
            assert_eq!(run_all(&instance, &search, Slicing::Seconds(1e-9), &Context::default()).best.as_ref(), Some(&best));
            on_every_path(|context| assert_eq!(relay(&instance, &search, context).best.as_ref(), Some(&best), "{search:?}, {}, {} bits", context.instruction_set, context.least_lane_bits));
        }
    }
}

#[test]
fn a_long_chain_on_threads_equals_one_slice_on_one() {
    let instance = taillard::generate(60, 25, 3);
    for method in
        [Method::Ig { budget: Budget::Work(4100) }, Method::Beam { budget: Budget::Work(300) }]
    {
        let search = Search::new(method);
        assert!(plan(&instance, &search, FINEST).unwrap().slices() > 50);
        let whole = solve_with(&instance, &search, &Context::default()).unwrap();
        assert!(!whole.optimal);
        assert_eq!(relay(&instance, &search, &Context { threads: 3, ..Context::default() }), whole);
    }
}

#[test]
fn a_link_refuses_a_missing_or_damaged_checkpoint() {
    let instance = taillard::generate(30, 10, 1);
    for search in with_work(200).map(Search::new) {
        let plan = plan(&instance, &search, FINEST).unwrap();
        let link = |number, checkpoint| {
            run(
                &instance,
                &search,
                &plan.slice(number).unwrap(),
                &Context { checkpoint, ..Context::default() },
            )
        };
        let whole = link(0, None).unwrap().checkpoint.unwrap();
        let (mut job_twice, mut other_format) = (whole.clone(), whole.clone());
        job_twice.copy_within(whole.len() - 2.., whole.len() - 4);
        other_format[0] += 1;
        assert!(link(1, Some(&whole)).is_ok());
        for damaged in
            [None, Some(&whole[..whole.len() - 1]), Some(&job_twice), Some(&other_format)]
        {
            assert_eq!(link(1, damaged), Err(SearchError::NoCheckpoint));
        }
    }
}

#[test]
fn doubling_the_width_never_loses_and_soon_gains() {
    let instance = taillard::generate(100, 20, 5);
    let makespan = |width| {
        solve(&instance, &Search::new(Method::Beam { budget: Budget::Work(width) }))
            .unwrap()
            .makespan
    };
    let makespans = [2, 4, 16, 32, 256].map(makespan);
    assert!(makespans.is_sorted_by(|a, b| a >= b), "{makespans:?}");
    assert!(makespans[0] > makespans[2] && makespans[2] > makespans[4], "{makespans:?}");
}

#[test]
fn timed_slices_cover_the_time_and_join_in_either_direction() {
    let instance = taillard::generate(120, 30, 2);
    for reverse in [false, true] {
        let search =
            Search { reverse, ..Search::new(Method::Auto { time: Duration::from_secs(60) }) };
        let plan = plan(&instance, &search, FINEST).unwrap();
        let slices: Vec<_> = (0..plan.slices()).filter_map(|number| plan.slice(number)).collect();
        assert!(slices.len() > 500 && slices.windows(2).all(|pair| pair[0].end == pair[1].start));
        assert_eq!(
            [&slices[0].start, &slices[slices.len() - 1].end],
            [&0u8.into(), &60_000u16.into()]
        );

        let [first, second] = [0, 1]
            .map(|number| run(&instance, &search, &slices[number], &Context::default()).unwrap());
        let own = second.best.clone().unwrap();
        let latest = Context { checkpoint: first.checkpoint.as_deref(), ..Context::default() };
        let joined = join(&instance, &search, second, &latest).unwrap().best.unwrap();
        joined.verify(&instance).unwrap();
        assert!(joined <= own);
    }
}

#[test]
fn little_memory_narrows_a_timed_search_and_refuses_a_width_that_must_repeat() {
    let (instance, context) = (
        taillard::generate(100, 20, 1),
        Context { memory: 1 << 20, threads: 4, ..Context::default() },
    );
    let solve = |method| solve_with(&instance, &Search::new(method), &context);
    let timed = solve(Method::Auto { time: Duration::from_millis(100) }).unwrap();
    assert!(timed.best.unwrap().makespan <= timed.neh_makespan.unwrap());
    let refused = solve(Method::Beam { budget: Budget::Work(4096) });
    assert!(
        matches!(refused, Err(SearchError::TooLittleMemory { allowed: 0x10_0000, .. })),
        "{refused:?}"
    );
}

#[test]
fn a_time_limit_skips_neh_where_that_would_take_long() {
    let instance = taillard::generate(10_000, 100, 1);
    let budget = Budget::Time(Duration::from_millis(300));
    for method in [Method::Ig { budget }, Method::Beam { budget }] {
        let outcome = solve_with(&instance, &Search::new(method), &Context::default()).unwrap();
        assert_eq!((outcome.neh_makespan, outcome.partial), (None, false));
        outcome.best.unwrap().verify(&instance).unwrap();
    }
}

#[test]
fn progress_never_goes_back() {
    let instance = taillard::generate(50, 15, 1);
    for method in with_work(500) {
        let shares = Mutex::new(Vec::new());
        let on_progress = &|share, _| shares.lock().unwrap().push(share);
        solve_with(&instance, &Search::new(method), &Context { on_progress, ..Context::default() })
            .unwrap();
        let shares = shares.into_inner().unwrap();
        assert!(shares.len() > 3 && shares.is_sorted() && shares.ends_with(&[1.0]), "{shares:?}");
    }
}
