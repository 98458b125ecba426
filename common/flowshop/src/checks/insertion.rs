//! neh, ss1 and ss2.

use proptest::prelude::*;
use strum::VariantNames;

use super::reference::{neh, ss2};
use super::{config, instances, on_every_path, run_all};
use crate::methods::parts::random::Random;
use crate::{
    Context, Instance, JobId, Method, OrderIndex, Orders, Outcome, Priority, Search, Slicing,
    Solution, TieBreak, TieSpace, plan, run, solve,
};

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
        whole.record(&index, makespan, makespan, || sequence.clone());
        assert_eq!(found, Solution { makespan, order_index: Some(index), sequence });
    }
    let plain = neh(instance, &space.order(&OrderIndex::default()).unwrap());
    whole.neh_makespan = Some(instance.partial_value(&plain));
    on_every_path(|context| {
        let outcome = run_all(instance, search, Slicing::Orders(u64::MAX), context);
        let path = format!("{} in {:?} bits", context.instruction_set, outcome.lane_bits);
        assert_eq!(Outcome { lane_bits: None, ..outcome }, whole, "{path}");
    });
}

proptest! {
    #![proptest_config(config(300))]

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
    fn ss1_equals_the_reference(instance in instances(14), orders in 1..70u64, seed: u64) {
        let search = Search::new(Method::Ss1 { orders: Orders::Sample(orders) }).with_seed(seed);
        assert_equals_reference(&instance, &search, |_, order| neh(&instance, order));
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

proptest! {
    #![proptest_config(config(20))]

    /// Ties are marked in words of 16 positions.
    #[test]
    fn ss2_equals_the_reference_over_several_words(
        times in prop::collection::vec(0..4u64, 2 * 31..=2 * 50),
        keep in 1..=7usize,
    ) {
        let instance = Instance::from_rows(times.chunks_exact(2)).unwrap();
        let search = Search::new(Method::Ss2 { orders: Orders::Sample(5), keep });
        assert_equals_reference(&instance, &search, |index, order| {
            ss2(&instance, order, keep, Random::keyed(0, index.0.iter_u64_digits()))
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
fn lanes_are_as_narrow_as_makespans_allow() {
    let lane_bits = |time: u64| {
        let instance = Instance::new(2, vec![time; 200]).unwrap();
        let search = Search::new(Method::Ss2 { orders: Orders::Sample(1), keep: 3 });
        run_all(&instance, &search, Slicing::Orders(1), &Context::default()).lane_bits
    };
    assert_eq!([640, 650, 40_000_000, 50_000_000].map(lane_bits), [16, 32, 32, 64].map(Some));
}
