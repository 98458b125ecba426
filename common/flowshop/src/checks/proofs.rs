//! prove: whole, span by span, and turn by turn.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use proptest::prelude::*;

use super::{config, instances, on_every_path, reference, run_all};
use crate::kernel::branching::{Path, Span};
use crate::methods::parts::proof::{Goal, Survey, Tree, Walked};
use crate::proof::{self, Brief, Finding, Handover, Leg};
use crate::{
    BigUint, Context, Instance, JobId, Method, Outcome, Search, Slice, Slicing, Solution, plan,
    solve, solve_with, taillard,
};

const PROVE: Method = Method::Prove { time: None };

/// In some, a few jobs are copies of the one before.
fn with_twins(max_jobs: usize) -> impl Strategy<Value = Instance> {
    (instances(max_jobs), prop_oneof![Just(0), any::<u64>()]).prop_map(|(instance, copies)| {
        let row = |job: usize| {
            instance.times(JobId::at(job - (copies >> job & 1).min(job as u64) as usize))
        };
        Instance::from_rows((0..instance.jobs()).map(row)).unwrap()
    })
}

/// The whole tree, cut at these thousandths of its leaves.
fn spans(tree: &Tree<'_>, cuts: &[u32]) -> Vec<Span> {
    let jobs = tree.instance.jobs();
    let leaves = tree.whole().end.index(jobs);
    let mut edges: Vec<_> =
        cuts.iter().chain(&[0, 1000]).map(|&cut| &leaves * cut / 1000u32).collect();
    edges.sort();
    edges.dedup();
    let path = |index: &BigUint| Path::at(index.clone(), jobs);
    edges.windows(2).map(|edge| Span { start: path(&edge[0]), end: path(&edge[1]) }).collect()
}

fn survey(width: usize, seed: u64) -> Survey<'static> {
    Survey { width, most_nodes: f64::INFINITY, seed, should_stop: &|| false }
}

fn least(walked: &Walked) -> Option<u64> {
    walked.found.as_ref().map(|found| found.makespan)
}

proptest! {
    #![proptest_config(config(120))]

    #[test]
    fn prove_ends_at_the_true_optimum(instance in with_twins(8), reverse: bool, threads in 1..4usize) {
        let (optimum, search) = (reference::optimum(&instance), Search { reverse, ..Search::new(PROVE) });
        on_every_path(|context| {
            let outcome = run_all(&instance, &search, Slicing::WHOLE, &Context { threads, ..*context });
            let best = outcome.best.unwrap();
            best.verify(&instance).unwrap();
            assert_eq!((Some(best.makespan), outcome.lower_bound, outcome.optimal), (optimum, optimum, true));
        });
    }

    /// No search helps here: the walks alone must find the optimum, however they are cut and paused.
    #[test]
    fn any_splitting_finds_the_optimum_and_nothing_below(
        instance in with_twins(8), cuts in prop::collection::vec(0..1000u32, 0..6), above in 0..3u64, slack in 0..3u64,
    ) {
        let (tree, optimum) = (Tree::new(&instance), reference::optimum(&instance).unwrap());
        assert!(tree.bound <= optimum);
        let below = optimum + above * above * optimum / 40 + above.min(1);
        let goal = Goal { pivot: below + slack * optimum / 8, below };
        on_every_path(|context| {
            let (mut left, mut found) = (spans(&tree, &cuts), Vec::new());
            while let Some(span) = left.pop() {
                let walked = tree.walk(goal, &span, context, |_, _| left.len() % 2 == 1);
                found.extend(least(&walked));
                let edges: Vec<_> = [walked.end].into_iter().chain(walked.fork).chain([span.end]).collect();
                let rest = edges.windows(2).map(|edge| Span { start: edge[0].clone(), end: edge[1].clone() });
                left.extend(rest.filter(|rest| rest.start < rest.end));
            }
            assert_eq!(found.into_iter().min(), (above > 0).then_some(optimum));
        });
    }

    /// Jobs enough for several vectors, and for slots that are refilled.
    #[test]
    fn a_leg_has_the_nodes_of_the_plain_code_on_every_path(
        instance in with_twins(45), cuts in prop::collection::vec(0..1000u32, 0..3), above in 0..2u64, stop in 0..2u64,
    ) {
        let (tree, neh) = (Tree::new(&instance), solve(&instance, &Search::new(Method::NEH)).unwrap().makespan);
        let goal = Goal { pivot: neh + 1, below: neh + above };
        for span in spans(&tree, &cuts) {
            let first = tree.walk(goal, &span, &Context::default(), |nodes, found| nodes < stop && !found);
            let leg = Span { end: first.end.clone(), ..span };
            assert_eq!(survey(usize::MAX, 0).run(&tree, goal, &leg).nodes(), first.nodes as f64);
            on_every_path(|context| {
                let again = tree.walk(goal, &leg, context, |_, _| true);
                assert_eq!((again.nodes, least(&again)), (first.nodes, least(&first)));
            });
        }
    }

    #[test]
    fn turns_pass_their_checks_and_cover_the_tree(instance in with_twins(8), reverse: bool, above in 0..2u64) {
        let search = Search { reverse, ..Search::new(PROVE) };
        let whole = plan(&instance, &search, Slicing::WHOLE).unwrap().slice(0).unwrap();
        let mut best = Solution::as_given(&instance);
        let (pivot, mut left, mut legs) = (best.makespan.saturating_sub(above), vec![whole.clone()], Vec::new());
        while let Some(slice) = left.pop() {
            let context = Context { incumbent: Some(&best), ..Context::default() };
            let (outcome, handover) = proof::take_turn(&instance, &search, &slice, &brief(pivot), &|| false, &context).unwrap();
            assert_eq!(crate::check(&instance, &search, &slice, &outcome), Ok(()));
            assert_eq!(handover.check(&slice, &outcome, Some(pivot), Some(best.makespan)), Ok(()));
            let Handover::Walked { leg, pieces } = handover else { panic!("{handover:?}") };
            assert_eq!(proof::repeat(&instance, &search, &slice.start, &leg, &context), Ok(true));
            let edges: Vec<_> = pieces.into_iter().map(|piece| piece.start).chain([slice.end]).collect();
            left.extend(edges.windows(2).rev().map(|edge| Slice::new(edge[0].clone(), edge[1].clone())));
            legs.push((slice.start, leg));
            best = outcome.best.unwrap_or(best);
        }
        let reached = legs.iter().try_fold(&whole.start, |reached, (start, leg)| (reached == start).then_some(&leg.end));
        assert_eq!(reached, Some(&whole.end));
        assert_eq!(legs.iter().map(|(_, leg)| leg.bound()).min(), reference::optimum(&instance).min(Some(pivot)));
    }
}

/// For the shortest turn that there can be.
fn brief(pivot: u64) -> Brief {
    let (seconds, seconds_spent, pivot) = (1e-12, 0.0, Some(pivot));
    Brief {
        pivot,
        abandoned: None,
        lower_bound: 0,
        seconds,
        is_for_search: false,
        pieces: 3,
        threads: 1,
        seconds_spent,
        repeat: None,
    }
}

fn with_optimum(jobs: usize, machines: usize) -> (Instance, Solution) {
    let instance = taillard::generate(jobs, machines, 7);
    let optimum = solve(&instance, &Search::new(PROVE)).unwrap();
    (instance, optimum)
}

#[test]
fn each_false_figure_of_a_turn_is_named() {
    type Change = fn(&mut Outcome, &mut Leg, &mut Vec<proof::Piece>);
    let ((instance, best), search) = (with_optimum(14, 15), Search::new(PROVE));
    let slice = plan(&instance, &search, Slicing::WHOLE).unwrap().slice(0).unwrap();
    let context = Context { incumbent: Some(&best), ..Context::default() };
    let turn =
        proof::take_turn(&instance, &search, &slice, &brief(best.makespan), &|| false, &context);
    let Ok((outcome, Handover::Walked { leg, pieces })) = turn else { panic!("{turn:?}") };
    let cases: [(Change, &str); _] = [
        (|outcome, _, _| outcome.optimal = true, "claims a proof"),
        (|_, leg, _| leg.pivot += 1, "another tree"),
        (|_, leg, _| leg.below -= 1, "not the best"),
        (|_, leg, _| leg.found = Some(1), "not the one that it has found"),
        (|_, leg, _| leg.end *= u64::MAX, "beyond its slice"),
        (|_, leg, _| leg.end -= 1u8, "do not add up"),
        (|_, _, pieces| pieces.clear(), "do not add up"),
        (|_, _, pieces| pieces.push(pieces[0].clone()), "do not add up"),
        (|_, _, pieces| pieces[0].seconds = -1.0, "no number of seconds"),
    ];
    for (change, complaint) in cases {
        let (mut outcome, mut leg, mut pieces) = (outcome.clone(), leg.clone(), pieces.clone());
        change(&mut outcome, &mut leg, &mut pieces);
        let known = Some(best.makespan);
        let refusal =
            Handover::Walked { leg, pieces }.check(&slice, &outcome, known, known).unwrap_err();
        assert!(refusal.to_string().contains(complaint), "{refusal}");
    }
    for false_leg in
        [Leg { end: slice.end.clone(), ..leg.clone() }, Leg { nodes: leg.nodes + 1, ..leg }]
    {
        assert_eq!(
            proof::repeat(&instance, &search, &slice.start, &false_leg, &context),
            Ok(false)
        );
    }
}

#[test]
fn surveys_are_right_on_average_and_cut_evenly() {
    let (instance, best) = with_optimum(15, 20);
    let (tree, goal) = (Tree::new(&instance), Goal::below(best.makespan));
    let nodes = |span: &Span| tree.walk(goal, span, &Context::default(), |_, _| true).nodes as f64;
    let whole = nodes(&tree.whole());
    let mean =
        (0..100).map(|seed| survey(32, seed).run(&tree, goal, &tree.whole()).nodes()).sum::<f64>()
            / 100.0;
    assert!(whole > 1e4 && (mean / whole - 1.0).abs() < 0.1, "{mean} for {whole}");

    let pieces = survey(1000, 0).run(&tree, goal, &tree.whole()).pieces(&tree.whole(), 4);
    let edges: Vec<_> = pieces.into_iter().map(|piece| piece.0).chain([tree.whole().end]).collect();
    for edge in edges.windows(2) {
        let share = nodes(&Span { start: edge[0].clone(), end: edge[1].clone() }) / whole;
        assert!((0.2..0.3).contains(&share), "{share}");
    }
}

#[test]
fn a_proof_that_is_stopped_gives_a_true_bound() {
    let benchmark = taillard::find("ta023").unwrap();
    let instance = benchmark.load().instance;
    let asked = AtomicU64::new(0);
    let interrupted =
        Context { should_stop: &|| asked.fetch_add(1, Relaxed) > 20_000, ..Context::default() };
    let timed = Method::Prove { time: Some(Duration::from_millis(500)) };
    for (method, context, partial) in
        [(timed, Context::default(), false), (PROVE, interrupted, true)]
    {
        let outcome = solve_with(&instance, &Search::new(method), &context).unwrap();
        assert_eq!((outcome.optimal, outcome.partial), (false, partial));
        let bound = outcome.lower_bound.unwrap();
        assert!(bound >= instance.lower_bound() && bound < benchmark.best_known, "{bound}");
    }
}

#[test]
fn a_challenge_confirms_the_optimum_and_refutes_what_is_above() {
    let (instance, best) = with_optimum(12, 12);
    let challenge =
        |bound| proof::challenge(&instance, bound, Duration::from_secs(600), &Context::default());
    assert_eq!(challenge(best.makespan), Finding::Confirmed);
    assert_eq!(challenge(best.makespan + 1), Finding::Refuted(best.makespan));
}

#[test]
fn auto_proves_a_workshop_long_before_its_time_is_up() {
    for (jobs, machines) in [(8, 30), (12, 10), (15, 20)] {
        let (instance, best) = with_optimum(jobs, machines);
        let auto = Search::new(Method::Auto { time: Duration::from_secs(100_000) });
        let outcome = solve_with(&instance, &auto, &Context::default()).unwrap();
        assert_eq!((outcome.optimal, outcome.best.unwrap().makespan), (true, best.makespan));
    }
}
