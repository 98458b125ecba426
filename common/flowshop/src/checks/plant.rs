//! Every combination of rules, against the plain evaluation.

use std::time::Duration;

use proptest::prelude::*;

use super::{config, instances, on_every_path, reference, run_all};
use crate::kernel::plant::{Children, Move, Parent, evaluator};
use crate::methods::parts::random::Random;
use crate::{
    Budget, Context, Instance, InstructionSet, JobId, Line, Method, Objective, Orders, Rules,
    Search, SearchError, Setups, Slicing, TieSpace, solve, solve_with,
};

/// These times under each objective, line and kind of set-up, with and without release dates.
fn combinations(plain: &Instance, seed: u64) -> Vec<Instance> {
    let (jobs, machines, mut random) = (plain.jobs(), plain.machines(), Random::keyed(seed, []));
    let (time, span) = (plain.mean_time() as usize + 3, plain.lower_bound() as usize + 3);
    let mut draw =
        |count: usize, top: usize| Vec::from_iter((0..count).map(|_| random.below(top) as u64));
    let mut all = Vec::new();
    for objective in [Objective::Makespan, Objective::FlowTime, Objective::Tardiness] {
        for line in [Line::Buffered, Line::Blocking, Line::NoWait] {
            for (kind, has_release) in (0..6).map(|case| (case / 2, case % 2)) {
                let families = 1 + draw(1, jobs)[0] as usize;
                let setups = match kind {
                    0 => None,
                    1 => Some(Setups::ByJob(draw(jobs * machines, time))),
                    _ => Some(Setups::ByPair {
                        families: draw(jobs, families)
                            .into_iter()
                            .map(|family| family as u16)
                            .collect(),
                        times: draw(families * families * machines, 2 * time),
                    }),
                };
                let date = |(job, date): (usize, u64)| {
                    (job % 5 != 4).then_some(date as i64 - span as i64 / 4)
                };
                let due = draw(jobs, 2 * span).into_iter().enumerate().map(date).collect();
                let (release, weights) = (draw(jobs * has_release, span), draw(jobs, 6));
                all.push(
                    plain
                        .clone()
                        .with_rules(Rules { objective, line, release, due, weights, setups })
                        .unwrap(),
                );
            }
        }
    }
    all
}

fn shuffled(instance: &Instance, random: &mut Random) -> Vec<JobId> {
    let mut jobs: Vec<_> = instance.job_ids().collect();
    (1..jobs.len()).for_each(|last| jobs.swap(last, random.below(last + 1)));
    jobs
}

fn best_of(instance: &Instance, method: Method) -> u64 {
    let best =
        solve_with(instance, &Search::new(method), &Context::default()).unwrap().best.unwrap();
    best.verify(instance).unwrap();
    best.makespan
}

proptest! {
    #![proptest_config(config(8))]

    #[test]
    fn insertions_and_moves_have_their_plain_values(plain in instances(40), seed: u64) {
        let mut random = Random::keyed(seed, []);
        for instance in combinations(&plain, seed).iter().filter(|instance| !instance.is_plain()) {
            on_every_path(|context| drop(context.in_narrowest_lanes(instance, |width, _| {
                let (mut evaluator, mut values) = (evaluator(width), Vec::new());
                let lanes = width.instruction_set.lanes(width.bits) as usize;
                let mut sequence = shuffled(instance, &mut random);
                evaluator.load(&sequence);
                let job = sequence.remove(random.below(sequence.len()));
                assert_eq!(evaluator.load(&sequence), instance.partial_value(&sequence));
                evaluator.insertions(job, &mut values);
                assert_eq!(values, Vec::from_iter(reference::insertions(&sequence, job).map(|own| instance.partial_value(&own))));

                sequence.push(job);
                evaluator.load(&sequence);
                let (jobs, mut found) = (sequence.len(), Vec::new());
                let (at, [first, middle, last]) = (random.below(jobs), [1, 0, 1].map(|least| least + random.below(4)));
                let tried = Move { at, first, middle, last };
                if tried.end() <= jobs {
                    evaluator.try_move(tried, u64::MAX, &mut found);
                    assert_eq!(found.len(), lanes.min(jobs + 1 - tried.end()));
                }
                if !instance.rules().is_sum() && at + first <= jobs {
                    let before = found.len();
                    evaluator.try_shifts(at, first, jobs, u64::MAX, &mut found);
                    assert_eq!(found.len() - before, lanes.min(jobs + 1 - at - first) * (jobs - first));
                }
                for (number, &(chosen, value)) in found.iter().enumerate() {
                    let mut moved = sequence.clone();
                    chosen.apply(&mut moved);
                    assert_eq!(value, instance.partial_value(&moved), "{chosen:?}");
                    assert!(number % 8 > 0 || evaluator.load(&moved) == value, "{chosen:?}");
                }
                Ok(())
            })));
        }
    }

    #[test]
    fn a_beam_scores_children_by_their_plain_heads_and_costs(
        rows in (1..6usize).prop_flat_map(|machines| prop::collection::vec(prop::collection::vec(0..99u64, machines), 2..40)),
        seed: u64,
    ) {
        for instance in &combinations(&Instance::from_rows(rows).unwrap(), seed) {
            let jobs = shuffled(instance, &mut Random::keyed(seed, []));
            let weights: Vec<_> = (1..=instance.machines()).map(|weight| weight as f32).collect();
            let plain = |job: JobId| {
                let mut score = 0;
                instance.walk(&[jobs[0], job], |job, visits| {
                    let cost = instance.rules().tally(0, job, visits[visits.len() - 1].end) * u64::from(instance.rules().is_sum());
                    score = cost + visits.iter().zip(1..).map(|(visit, weight)| visit.leave * weight).sum::<u64>();
                });
                score as f32
            };
            for set in InstructionSet::available() {
                let (mut children, mut head, mut found) = (Children::new(instance, None, &jobs, set), vec![0.0; weights.len()], Vec::new());
                children.append(&mut head, jobs.len(), 0);
                children.set_guide(&weights, &[]);
                children.score(&Parent { head: &head, last: 0, unplaced: &[(1 << jobs.len()) - 2], score: 0.0 }, f32::MAX, &mut found);
                prop_assert_eq!(found, Vec::from_iter(jobs[1..].iter().map(|&job| plain(job)).zip(1..)));
            }
        }
    }

    #[test]
    fn the_tie_methods_are_the_plain_ones(plain in instances(9), seed: u64) {
        for instance in &combinations(&plain, seed) {
            let order = TieSpace::new(instance).first_order().to_vec();
            let orders = Orders::Sample(1);
            let neh = reference::neh(instance, &order);
            let ss2 = reference::ss2(instance, &order, 3, Random::keyed(0, []));
            for (method, expected) in [(Method::NEH, &neh), (Method::Ss1 { orders: orders.clone() }, &neh), (Method::Ss2 { orders, keep: 3 }, &ss2)] {
                let best = run_all(instance, &Search::new(method), Slicing::WHOLE, &Context::default()).best.unwrap();
                prop_assert_eq!((best.makespan, &best.sequence), (instance.partial_value(expected), expected));
            }
        }
    }

    #[test]
    fn auto_finds_and_proves_the_optimum_of_a_few_jobs(plain in instances(7), seed: u64) {
        for instance in &combinations(&plain, seed) {
            let search = Search::new(Method::Auto { time: Duration::from_secs(600) });
            let outcome = solve_with(instance, &search, &Context::default()).unwrap();
            let optimum = reference::optimum(instance);
            prop_assert_eq!((outcome.optimal, outcome.best.map(|best| best.makespan)), (true, optimum));
            prop_assert!(Some(instance.lower_bound()) <= optimum);
        }
    }
}

proptest! {
    #![proptest_config(config(3))]

    #[test]
    fn longer_searches_give_true_values_and_never_lose_to_neh(plain in instances(24), seed: u64) {
        for instance in &combinations(&plain, seed) {
            let neh = best_of(instance, Method::NEH);
            assert!(best_of(instance, Method::Auto { time: Duration::from_millis(10) }) <= neh);
            assert!(best_of(instance, Method::Ig { budget: Budget::Work(8) }) <= neh);
        }
    }
}

#[test]
fn iterations_of_ig_repeat_on_every_path() {
    let plain = crate::taillard::find("ta001").unwrap().load().instance;
    for instance in combinations(&plain, 1).iter().step_by(11) {
        let (search, mut bests) =
            (Search::new(Method::Ig { budget: Budget::Work(32) }), Vec::new());
        on_every_path(|context| bests.push(solve_with(instance, &search, context).unwrap().best));
        assert!(bests.iter().all(|best| *best == bests[0]));
    }
}

#[test]
fn a_method_that_rests_on_the_plain_recurrence_is_refused() {
    let rules = Rules { line: Line::Blocking, ..Rules::default() };
    let instance = Instance::from_rows([[1, 2], [3, 1]]).unwrap().with_rules(rules).unwrap();
    let (beam, guided) =
        (Method::Beam { budget: Budget::Work(1) }, Method::Guided { width: 1, beams: 1 });
    let searches = [beam, guided, Method::Exact { force: true }, Method::Prove { time: None }]
        .map(Search::new);
    for search in searches.into_iter().chain([Search { reverse: true, ..Search::new(Method::NEH) }])
    {
        assert!(matches!(solve(&instance, &search), Err(SearchError::OnlyPlain(_))), "{search:?}");
    }
}
