//! Mean deviation of `auto` from the best-known makespans: by class, and by the number of cores.
//!
//! `cargo bench -p flowshop --bench stretch [classes|width|threads|workers]...`
//!
//! `NEHIVE_TIME_SCALE=2` doubles the times, for a core that is half as fast as that of the docs.

#![expect(clippy::print_stdout, reason = "the figures are the output")]

mod simulation;

use std::time::Duration;

use flowshop::{
    Budget, Context, Instance, Method, Search, Slicing, benchmarks, percent_above, solve_with,
};

use self::simulation::simulate;

const TAILLARD_CLASSES: [&str; 4] = ["ta051-ta060", "ta081-ta090", "ta101-ta110", "ta111-ta120"];
const SCALING: &str = "VFR200_40_1 VFR300_60_1 VFR400_40_2 VFR500_40_1";
const CLASS_SECONDS: f64 = 5.0;
const SCALING_CORE_SECONDS: f64 = 48.0;

fn scaled(seconds: f64) -> Duration {
    let scale = std::env::var("NEHIVE_TIME_SCALE").map_or(1.0, |scale| scale.parse().unwrap());
    Duration::from_secs_f64(seconds * scale)
}

fn solve(instance: &Instance, method: &Method, threads: usize) -> u64 {
    let mut context = Context::default();
    context.threads = threads;
    let best = solve_with(instance, &Search::new(method.clone()), &context).unwrap().best.unwrap();
    best.verify(instance).unwrap();
    best.makespan
}

fn report(title: &str, names: &str, makespan: impl Fn(&Instance) -> u64) {
    let chosen = names.split(' ').flat_map(|name| benchmarks::select(name).unwrap().unwrap());
    let deviations: Vec<_> = chosen
        .map(|benchmark| {
            percent_above(makespan(&benchmark.load().instance), benchmark.best_known).unwrap()
        })
        .collect();
    let mean = deviations.iter().sum::<f64>() / deviations.len() as f64;
    println!("{title}: {mean:.3} of {deviations:.2?}");
}

fn classes() {
    let auto = Method::Auto { time: scaled(CLASS_SECONDS) };
    for class in TAILLARD_CLASSES {
        report(class, class, |instance| solve(instance, &auto, 1));
    }
    let first_two =
        |jobs| [40, 60].map(|machines| format!("VFR{jobs}_{machines}_1-VFR{jobs}_{machines}_2"));
    let vrf = [100, 200, 300, 400, 500].map(first_two).concat().join(" ");
    report("VRF, 100 to 500 jobs on 40 and 60 machines", &vrf, |instance| {
        solve(instance, &auto, 1)
    });
}

fn width() {
    for width in [64, 512, 4096] {
        let beam = Method::Beam { budget: Budget::Work(width) };
        report(&format!("width {width}"), "ta101-ta110", |instance| solve(instance, &beam, 1));
    }
}

fn threads() {
    for threads in [1, 2] {
        let auto = Method::Auto { time: scaled(SCALING_CORE_SECONDS / threads as f64) };
        report(&format!("{threads} threads"), SCALING, |instance| solve(instance, &auto, threads));
    }
}

/// Eight real workers are in the cluster benchmark.
fn workers() {
    let time = scaled(SCALING_CORE_SECONDS);
    // As `nehive submit` cuts one instance.
    let (search, slicing) =
        (Search::new(Method::Auto { time }), Slicing::Relay(time.as_secs_f64() / 1000.0));
    for workers in [64, 512] {
        report(&format!("{workers} simulated workers"), SCALING, |instance| {
            simulate(instance, &search, slicing, workers)
        });
    }
}

fn main() {
    let wanted: Vec<_> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let sections: [(&str, fn()); _] =
        [("classes", classes), ("width", width), ("threads", threads), ("workers", workers)];
    for (name, section) in sections {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            section();
        }
    }
}
