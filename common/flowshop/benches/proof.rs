//! The walk alone, given the optimum, beside a whole proof that must find it first.

use std::time::{Duration, Instant};

use flowshop::proof::{self, Finding};
use flowshop::{Context, Method, Search, solve_with, taillard};

fn seconds(work: impl FnOnce()) -> f64 {
    let started = Instant::now();
    work();
    started.elapsed().as_secs_f64()
}

fn main() {
    let (one, mut all) = (Context::default(), Context::default());
    all.threads = std::thread::available_parallelism().map_or(1, usize::from);
    println!(
        "instance  walk on one thread  whole proof / walk  speed-up on {} threads",
        all.threads
    );
    for benchmark in taillard::all().skip(27).take(3) {
        let instance = benchmark.load().instance;
        let [walk, shared] = [&one, &all].map(|context| {
            let finding = || {
                proof::challenge(
                    &instance,
                    benchmark.best_known,
                    Duration::from_secs(3600),
                    context,
                )
            };
            seconds(|| assert_eq!(finding(), Finding::Confirmed))
        });
        let prove = Search::new(Method::Prove { time: None });
        let whole = seconds(|| {
            assert!(solve_with(&instance, &prove, &one).is_ok_and(|outcome| outcome.optimal))
        });
        println!(
            "{:8}  {walk:16.3} s  {:18.2}  {:21.2}",
            benchmark.load().name,
            whole / walk,
            walk / shared
        );
    }
}
