//! The walk alone, given the optimum, beside a whole proof that must find it first.
//!
//! With the argument `open`: the trees of Taillard's open instances, by ever wider surveys.

#![expect(clippy::print_stdout, reason = "the figures are the output")]

use std::time::{Duration, Instant};

use flowshop::proof::{self, Finding};
use flowshop::{Context, Method, Search, solve_with, taillard};

fn seconds(work: impl FnOnce()) -> f64 {
    let started = Instant::now();
    work();
    started.elapsed().as_secs_f64()
}

fn main() {
    if std::env::args().any(|argument| argument == "open") { open_trees() } else { walks() }
}

fn open_trees() {
    const YEAR: f64 = 365.25 * 86_400.0;
    println!("instance  core-years to prove the best known, by surveys of 1 and 16 s");
    for number in [51, 54, 55, 59, 60, 81, 85, 86, 87, 88, 89, 102] {
        let Some(benchmark) = taillard::all().nth(number - 1) else { continue };
        let named = benchmark.load();
        let estimate = |seconds| {
            proof::estimate(&named.instance, benchmark.best_known, Duration::from_secs(seconds))
        };
        let years = [1, 16].map(|seconds| format!("{:8.1e}", estimate(seconds).seconds / YEAR));
        println!("{:8}  {}", named.name, years.join("  "));
    }
}

fn walks() {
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
