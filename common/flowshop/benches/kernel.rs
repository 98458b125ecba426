//! Speed as ratios within one run, against a textbook NEH timed in turn with each search.
//!
//! `cargo bench -p flowshop --bench kernel [SECTION]`

#![expect(clippy::print_stdout, reason = "the figures are the output")]

use std::hint::{black_box, select_unpredictable};
use std::time::Instant;

use flowshop::{Context, Instance, InstructionSet, Method, Orders, Search, solve_with, taillard};

/// Moves a head or a tail past one job.
fn pass<'a>(cells: impl Iterator<Item = (&'a mut i32, i32, i32)>) {
    let mut end = 0;
    for (cell, other, time) in cells {
        end = later(end, other) + time;
        *cell = end;
    }
}

/// A maximum that must not become a branch, since the times are random.
fn later(a: i32, b: i32) -> i32 {
    select_unpredictable(a > b, a, b)
}

/// Scalar NEH with Taillard's acceleration.
fn textbook(instance: &Instance) -> i32 {
    let machines = instance.machines();
    let mut jobs: Vec<Vec<i32>> =
        instance.rows().map(|row| row.iter().map(|&time| time as i32).collect()).collect();
    jobs.sort_by_key(|times| -times.iter().sum::<i32>());
    let mut sequence: Vec<&[i32]> = Vec::new();
    let mut tails = vec![0; (jobs.len() + 1) * machines];
    let mut best = (0, 0);
    for job in &jobs {
        for (position, times) in sequence.iter().enumerate().rev() {
            let (row, next) = tails[position * machines..].split_at_mut(machines);
            let cells = row.iter_mut().zip(&next[..machines]).zip(*times).rev();
            pass(cells.map(|((cell, &next), &time)| (cell, next, time)));
        }
        let mut head = vec![0; machines];
        best = (i32::MAX, 0);
        for (position, tail) in tails.chunks_exact(machines).take(sequence.len() + 1).enumerate() {
            let (mut end, mut makespan) = (0, 0);
            for ((&head, time), tail) in head.iter().zip(job).zip(tail) {
                end = later(end, head) + time;
                makespan = later(makespan, end + tail);
            }
            best = best.min((makespan, position));
            let times = sequence.get(position).copied().unwrap_or(&[]);
            pass(head.iter_mut().zip(times).map(|(cell, &time)| {
                let free = *cell;
                (cell, free, time)
            }));
        }
        sequence.insert(best.1, job);
    }
    best.0
}

fn cells(instance: &Instance) -> f64 {
    (instance.jobs().pow(2) * instance.machines()) as f64 / 2.0
}

fn textbook_seconds(instance: &Instance) -> f64 {
    let runs = (3e7 / cells(instance)).ceil();
    let started = Instant::now();
    (0..runs as usize).for_each(|_| _ = black_box(textbook(black_box(instance))));
    started.elapsed().as_secs_f64() / runs
}

fn ss1(orders: Orders) -> Method {
    Method::Ss1 { orders }
}

fn ss2(orders: Orders) -> Method {
    Method::Ss2 { orders, keep: 3 }
}

/// Of a short search. Narrow vectors get less work, or they would take most of the run.
fn seconds_per_order(
    instance: &Instance,
    method: fn(Orders) -> Method,
    context: &Context<'_>,
) -> f64 {
    let work = 2e9 * (f64::from(context.instruction_set.lanes(16)) / 32.0).powi(2);
    seconds_per_order_over(work, instance, method, context)
}

/// Of a search of about this many cells for each thread.
fn seconds_per_order_over(
    work: f64,
    instance: &Instance,
    method: fn(Orders) -> Method,
    context: &Context<'_>,
) -> f64 {
    let orders =
        ((work / cells(instance)) as u64).max(1).next_multiple_of(32) * context.threads as u64;
    let search = Search::new(method(Orders::Sample(orders)));
    let started = Instant::now();
    let outcome = solve_with(instance, &search, context).unwrap();
    assert_eq!(outcome.orders_tried, orders.into());
    started.elapsed().as_secs_f64() / orders as f64
}

fn median(measure: impl FnMut() -> f64) -> f64 {
    median_of(std::iter::repeat_with(measure).take(5))
}

fn median_of(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn load(name: &str) -> Instance {
    taillard::find(name).unwrap().load().instance
}

fn against_the_textbook() {
    println!(
        "| Instance | Instruction set | ss1 order (µs) | Times the textbook | ss2 order (ss1 orders) |"
    );
    let mut instances: Vec<_> = ["ta091", "ta101", "ta111"].map(|name| (name, load(name))).into();
    instances.push(("800x60", taillard::generate(800, 60, 1)));
    for instruction_set in InstructionSet::available() {
        let mut context = Context::default();
        context.instruction_set = instruction_set;
        for (name, instance) in &instances {
            let neh =
                flowshop::solve(instance, &Search::new(Method::Ss1 { orders: Orders::Sample(1) }));
            assert_eq!(neh.unwrap().makespan, textbook(instance) as u64);
            let order = || seconds_per_order(instance, ss1, &context);
            let speed = median(|| textbook_seconds(instance) / order());
            let cost = median(|| seconds_per_order(instance, ss2, &context) / order());
            println!(
                "| {name} | {instruction_set} | {:.1} | {speed:.1} | {cost:.1} |",
                1e6 * median(order)
            );
        }
    }
}

fn wide_lanes() {
    for name in ["ta101", "ta111"] {
        let instance = load(name);
        let in_seconds =
            Instance::new(20, instance.rows().flatten().map(|time| time * 60).collect()).unwrap();
        let order = |instance| seconds_per_order(instance, ss1, &Context::default());
        let share = median(|| order(&instance) / order(&in_seconds));
        println!("{name}: 32-bit lanes at {:.0}% of the 16-bit speed", 100.0 * share);
    }
}

/// Two searches that share nothing show what this machine's second core is worth.
fn threads() {
    let (one, mut two) = (Context::default(), Context::default());
    two.threads = 2;
    for name in ["ta101", "ta111"] {
        let instance = load(name);
        let order = |context| seconds_per_order_over(1e10, &instance, ss1, context);
        let side_by_side = || {
            std::thread::scope(|scope| {
                let other = scope.spawn(|| order(&one));
                1.0 / (1.0 / order(&one) + 1.0 / other.join().unwrap())
            })
        };
        let round = || [order(&one), order(&two), side_by_side()];
        let rounds: Vec<_> = std::iter::repeat_with(round).take(25).collect();
        for (what, way) in [("two threads", 1), ("two separate searches", 2)] {
            let paired = median_of(rounds.iter().map(|round| round[0] / round[way]));
            println!("{name}: {what} {paired:.2}x");
        }
    }
}

/// Times below 10 keep 5,000 jobs in 16-bit lanes too, so that only the size differs.
fn growth() {
    for machines in [20, 40] {
        let [small, large] = [500, 5000].map(|jobs| {
            let times = taillard::generate(jobs, machines, 1)
                .rows()
                .flatten()
                .map(|time| time % 10)
                .collect();
            Instance::new(machines, times).unwrap()
        });
        let cell =
            |instance| seconds_per_order(instance, ss1, &Context::default()) / cells(instance);
        let cost = median_of(std::iter::repeat_with(|| cell(&large) / cell(&small)).take(9));
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let peak =
            status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap_or("unknown").trim();
        println!(
            "{machines} machines: a cell at 5,000 jobs costs {cost:.2} at 500; peak memory so far {peak}"
        );
    }
}

fn guided() {
    for name in ["ta101", "ta111"] {
        let instance = load(name);
        let seconds = |method| {
            let started = Instant::now();
            solve_with(&instance, &Search::new(method), &Context::default()).unwrap();
            started.elapsed().as_secs_f64()
        };
        let cost = median(|| {
            seconds(Method::Guided { width: 1024, beams: 1 }) / seconds(ss1(Orders::Sample(1024)))
        });
        println!(
            "{name}: guided at width 1,024 takes {cost:.1} times as long as ss1 on 1,024 orders"
        );
    }
}

fn main() {
    let wanted = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let sections: [(&str, fn()); _] = [
        ("growth", growth),
        ("textbook", against_the_textbook),
        ("lanes", wide_lanes),
        ("threads", threads),
        ("guided", guided),
    ];
    for (name, section) in sections {
        if wanted.as_ref().is_none_or(|wanted| wanted == name) {
            println!("\n{name}");
            section();
        }
    }
}
