//! ig, beam and auto.

use std::sync::Mutex;
use std::time::Duration;

use proptest::prelude::*;

use super::{config, instances, on_every_path, reference, run_all};
use crate::{Budget, Context, Method, Search, Slicing, solve, solve_with, taillard};

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn auto_and_a_wide_beam_prove_the_true_optimum(instance in instances(6), reverse: bool) {
        // Beyond this, the beam's floats are no longer exact, and it proves nothing.
        prop_assume!(instance.lower_bound() < 1 << 20);
        let optimum = reference::optimum(&instance);
        for method in [Method::Beam { budget: Budget::Work(1024) }, Method::Auto { time: Duration::from_secs(600) }] {
            let search = Search { reverse, ..Search::new(method) };
            let outcome = run_all(&instance, &search, Slicing::WHOLE, &Context::default());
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
}

#[test]
fn progress_never_goes_back() {
    let instance = taillard::generate(30, 10, 1);
    let budget = Budget::Work(4000);
    for method in [Method::Ig { budget }, Method::Beam { budget }] {
        let shares = Mutex::new(Vec::new());
        let on_progress = &|share, _| shares.lock().unwrap().push(share);
        solve_with(&instance, &Search::new(method), &Context { on_progress, ..Context::default() })
            .unwrap();
        let shares = shares.into_inner().unwrap();
        assert!(shares.len() > 3 && shares.is_sorted() && shares.ends_with(&[1.0]), "{shares:?}");
    }
}
