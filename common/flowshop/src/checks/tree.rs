//! exact and guided.

use proptest::prelude::*;

use super::reference::neh;
use super::{config, instances, on_every_path, run_all};
use crate::{Context, Instance, Method, Orders, Search, Slicing, TieSpace, solve};

proptest! {
    #![proptest_config(config(300))]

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
