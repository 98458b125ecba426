//! [`check`] passes every true outcome, and refuses what it promises to.

use std::time::Duration;

use proptest::prelude::*;

use super::{config, instances, on_every_path};
use crate::{
    Budget, Context, Method, OrderIndex, Orders, Outcome, Priority, Search, Slice, Slicing,
    TieBreak, TieSpace, check, plan, run, taillard,
};

fn methods(amount: u64) -> [Method; 9] {
    let (orders, order) = (Orders::Sample(amount), OrderIndex::default());
    [
        Method::NEH,
        Method::Neh { priority: Priority::Spread, tie_break: TieBreak::Last, order },
        Method::Ss1 { orders: orders.clone() },
        Method::Ss2 { orders, keep: 3 },
        Method::Exact { force: false },
        Method::Guided { width: amount, beams: 3 },
        Method::Ig { budget: Budget::Work(8 * amount) },
        Method::Beam { budget: Budget::Work(amount) },
        Method::Auto { time: Duration::from_millis(1) },
    ]
}

proptest! {
    #![proptest_config(config(100))]

    /// A rerun on another worker is compared with the first, checkpoint and all.
    #[test]
    fn true_outcomes_pass_merged_or_not_and_repeat_on_every_path(
        instance in instances(16), amount in 1..20u64, parts in 1..4u64, seed: u64, reverse: bool,
    ) {
        let size = u64::try_from(TieSpace::new(&instance).size()).unwrap();
        for method in methods(amount) {
            let slicing = match method {
                Method::Exact { .. } if size > 50_000 => continue,
                Method::Exact { .. } => Slicing::Orders(size.div_ceil(amount)),
                Method::Ss1 { .. } | Method::Ss2 { .. } => Slicing::Orders(2),
                _ => Slicing::Relay(1e-9),
            };
            let search = Search { method, seed, reverse };
            let plan = plan(&instance, &search, slicing).unwrap();
            let slices: Vec<_> = (0..plan.slices()).filter_map(|number| plan.slice(number)).collect();
            let (mut merged, mut checkpoint) = (Outcome::default(), None);
            for group in slices.chunks(if plan.allows_merging() { parts as usize } else { 1 }) {
                let slice = Slice::new(group[0].start.clone(), group[group.len() - 1].end.clone());
                let run_on = |path: &Context<'_>| {
                    let (incumbent, checkpoint) = (merged.best.as_ref(), checkpoint.as_deref());
                    let context = Context { incumbent, checkpoint, ..*path };
                    Outcome { lane_bits: None, ..run(&instance, &search, &slice, &context).unwrap() }
                };
                let outcome = run_on(&Context::default());
                assert_eq!(check(&instance, &search, &slice, &outcome), Ok(()), "{search:?}");
                if search.method.time().is_none() {
                    on_every_path(|path| assert_eq!(run_on(path), outcome, "{search:?}"));
                }
                checkpoint = outcome.checkpoint.clone();
                merged.merge(outcome);
                if merged.optimal {
                    break;
                }
            }
        }
    }
}

#[test]
fn each_false_figure_is_named() {
    type Change = fn(&mut Outcome);
    fn index(outcome: &mut Outcome) -> &mut Option<OrderIndex> {
        &mut outcome.best.as_mut().unwrap().order_index
    }
    let [_, _, ss1, ss2, exact, guided, ig, beam, _] = methods(40);
    let next_index: Change = |outcome| index(outcome).as_mut().unwrap().0 += 1u8;
    let last_index: Change = |outcome| *index(outcome) = Some(OrderIndex(u64::MAX.into()));
    let cases: [(&Method, Change, &str); _] = [
        (&ss1, |outcome| outcome.best.as_mut().unwrap().makespan -= 1, "recomputes to"),
        (&ss1, |outcome| outcome.best.as_mut().unwrap().sequence.truncate(9), "no permutation"),
        (&ss1, |outcome| outcome.best = None, "no sequence"),
        (&ss1, |outcome| outcome.orders_tried += 1u8, "the slice has"),
        (&ss1, |outcome| outcome.optimal = true, "claims a proof"),
        (&ss1, |outcome| _ = outcome.makespan_counts.pop_last(), "do not add up"),
        (&ss1, |outcome| _ = outcome.makespan_counts.insert(1, 0), "do not add up"),
        (&ss1, |outcome| _ = outcome.makespan_counts.insert(u64::MAX, 1), "sum of all times"),
        (&ss1, |outcome| outcome.makespan_counts = [(9, 8)].into(), "not the least"),
        (&ss2, next_index, "order index"),
        (&ss2, |outcome| *index(outcome) = None, "order index"),
        (&exact, last_index, "order index"),
        (&exact, |outcome| outcome.orders_tried += 1u8, "the slice has"),
        (&guided, last_index, "order index"),
        (&guided, |outcome| outcome.orders_tried += 99u8, "more orders"),
        (&ig, |outcome| outcome.optimal = true, "claims a proof"),
        (&ig, last_index, "order index"),
        (&beam, |outcome| outcome.checkpoint = None, "checkpoint"),
        (&beam, |outcome| outcome.checkpoint.as_mut().unwrap()[3] ^= 1, "checkpoint"),
    ];
    let instance = taillard::generate(100, 10, 1);
    for (method, change, complaint) in cases {
        let search = Search::new(method.clone());
        let slicing =
            if method.searches_ties() { Slicing::Orders(8) } else { Slicing::Relay(1e-9) };
        let slice = plan(&instance, &search, slicing).unwrap().slice(0).unwrap();
        let mut outcome = run(&instance, &search, &slice, &Context::default()).unwrap();
        change(&mut outcome);
        let refusal = check(&instance, &search, &slice, &outcome).unwrap_err().to_string();
        assert!(refusal.contains(complaint), "{method:?}: {refusal}");
    }
}
