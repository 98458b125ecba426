//! How a campaign scales, with every service and process on this machine.
//!
//! `cargo build --release && cargo bench -p e2e --bench cluster [SECTION]`

#![expect(clippy::print_stdout, reason = "the figures are the output")]

mod simulated;

use std::thread::sleep;
use std::time::{Duration, Instant};

use harness::{Cluster, Postgres, Process, RabbitMq, http, nehive, nehive_worker, run, wait_until};

/// Slices that cost next to nothing to compute: one order of 100 jobs on 5 machines.
const TINY: &str = "ta061 ta062 ta063 ta065 ta066 --method ss1 --slice-orders 1";

const PAGES: [&str; 7] = [
    "/",
    "/campaigns/c",
    "/campaigns/c/instances/0",
    "/campaigns/c/results.csv",
    "/workers",
    "/failures",
    "/metrics",
];

fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let started = Instant::now();
    work();
    started.elapsed().as_secs_f64()
}

fn start_workers(cluster: &Cluster<'_>, count: u64, threads: u32) -> Vec<Process> {
    let start =
        |_| Process::start(&mut cluster.connected(nehive_worker(&format!("--threads {threads}"))));
    let workers = (0..count).map(start).collect();
    cluster.wait_for_rows("nehive.workers", count);
    workers
}

/// Calls `sample` once a second until campaign `c` is done, and returns how long that took.
fn follow(cluster: &Cluster<'_>, mut sample: impl FnMut()) -> f64 {
    let started = Instant::now();
    while cluster.sql("select state from nehive.campaign_progress") == "running" {
        assert!(started.elapsed() < Duration::from_secs(3600), "the campaign does not end");
        sample();
        sleep(Duration::from_secs(1));
    }
    let span =
        "select extract(epoch from max(finished_at) - min(finished_at)) from nehive.slice_results";
    assert_eq!(cluster.sql("select state from nehive.campaign_progress"), "done");
    cluster.sql(span).parse().unwrap()
}

/// A run's elapsed seconds, and the CPU seconds that went to searching.
struct Timing {
    elapsed: f64,
    searching: f64,
}

impl Timing {
    fn share_of_two_cores(&self) -> f64 {
        self.searching / (2.0 * self.elapsed)
    }
}

/// A shared machine's speed drifts by more than the gap between a campaign and `solve`. So the ratio
/// of their times is also taken as two factors that do not drift: the share of the cores that goes to
/// searching, and the CPU time of the same search when both run at once.
fn default_slices(cluster: &Cluster<'_>) {
    const PAIRS: usize = 5;
    let trial = run(&mut nehive("solve ta111 --orders 8192 --threads 2 --format json"));
    let trial_seconds = trial.success().json()[0]["seconds"].as_f64().unwrap();
    let search = format!("ta111-ta120 --orders {:.0}", 8192.0 * 60.0 / trial_seconds / 10.0);
    let (mut by_time, mut by_share) = (Vec::new(), Vec::new());
    for pair in 0..PAIRS {
        let before = pair.is_multiple_of(2).then(|| time_solve(&search));
        let campaign = time_campaign(cluster, &search);
        let solve = before.unwrap_or_else(|| time_solve(&search));
        for (name, timing) in [("solve", &solve), ("campaign", &campaign)] {
            let share = 100.0 * timing.share_of_two_cores();
            println!("{name}: {:.1} s, {share:.1}% of the cores searching", timing.elapsed);
        }
        by_time.push(100.0 * solve.elapsed / campaign.elapsed);
        by_share.push(100.0 * campaign.share_of_two_cores() / solve.share_of_two_cores());
    }
    for (measure, mut percents) in [("time", by_time), ("share of the cores", by_share)] {
        percents.sort_by(f64::total_cmp);
        println!("{search}, by {measure}: median {:.1}% of {percents:.1?}", percents[PAIRS / 2]);
    }
    let (campaign, solve) = std::thread::scope(|scope| {
        let solve = scope.spawn(|| time_solve(&search));
        (time_campaign(cluster, &search), solve.join().unwrap())
    });
    println!("at once, by CPU time: {:.1}%", 100.0 * solve.searching / campaign.searching);
}

fn time_solve(search: &str) -> Timing {
    let solve = Process::start(&mut nehive(&format!("solve {search} --threads 2")));
    let elapsed =
        seconds(|| wait_until("solve ends", || solve.status_field("State").unwrap() == "Z"));
    let searching = solve.cpu_seconds();
    solve.finish().success();
    Timing { elapsed, searching }
}

fn time_campaign(cluster: &Cluster<'_>, search: &str) -> Timing {
    let _processes = (cluster.serve(), start_workers(cluster, 2, 1));
    let elapsed = seconds(|| cluster.run(&format!("submit {search} --name c --wait")).success());
    let searching = cluster.json("status c")["cpu_seconds"].as_f64().unwrap();
    cluster.run("delete c --yes").success();
    cluster.sql("delete from nehive.heartbeats");
    Timing { elapsed, searching }
}

fn tiny_slices(cluster: &Cluster<'_>) {
    let _processes = (cluster.serve(), start_workers(cluster, 2, 4));
    cluster.run(&format!("submit {TINY} --orders 4000 --name c")).success();
    println!(
        "20,000 tiny slices, 2 workers of 4 threads: {:.0} slices/s",
        20_000.0 / follow(cluster, || ())
    );
}

/// Slices whose orders end at hundreds of makespans, as default ones do: each is a row to update.
fn commit_cost(cluster: &Cluster<'_>) {
    cluster.sql(&format!("alter database {} set track_functions = 'all'", cluster.database));
    let workers = start_workers(cluster, 2, 1);
    cluster.run("submit ta101 ta102 --method ss1 --orders 3e5 --name c --wait").success();
    drop(workers);
    sleep(Duration::from_secs(2));
    let cost = cluster.sql(
        "select round((sum(total_time) / max(calls))::numeric, 1) from pg_stat_user_functions
         where funcname in ('claim_slice', 'finish_slice', 'count_reports')",
    );
    let heartbeat = cluster.sql("select round((total_time / calls)::numeric, 2) from pg_stat_user_functions where funcname = 'heartbeat'");
    println!("database time: {cost} ms for a default slice, {heartbeat} ms for a heartbeat");
}

fn many_workers(cluster: &Cluster<'_>) {
    let _processes = (cluster.serve(), start_workers(cluster, 64, 1));
    cluster.run(&format!("submit {TINY} --orders 4000 --name c")).success();
    let sessions =
        "pg_stat_activity where datname = current_database() and application_name = 'nehive'";
    let mut most = 0;
    let rate = 20_000.0 / follow(cluster, || most = most.max(cluster.count(sessions)));
    let took_part = cluster.sql("select count(distinct worker) from nehive.slice_results");
    println!(
        "64 workers: {took_part} took part, {rate:.0} slices/s, at most {most} connections with the coordinator's"
    );
}

fn million_slices(cluster: &Cluster<'_>) {
    let command = |arguments: &str| seconds(|| cluster.run(arguments).success());
    println!("submit: {:.1} s", command(&format!("submit {TINY} --orders 200000 --name c")));
    let (coordinator, _workers) = (cluster.serve(), start_workers(cluster, 2, 4));
    let (queue, mut deepest) = (cluster.queue(), 0);
    let (dashboard, mut slowest) = (http::address(&coordinator), [0.0f64; PAGES.len()]);
    let mut visit = || {
        for (path, slowest) in PAGES.iter().zip(&mut slowest) {
            let load = || assert!(http::get(&dashboard, path).contains(" 200 "), "{path}");
            *slowest = slowest.max(seconds(load));
        }
    };
    let mut samples = 0;
    let span = follow(cluster, || {
        deepest = deepest.max(cluster.rabbitmq.depth(&queue));
        samples += 1;
        if samples % 10 == 0 {
            visit();
        }
    });
    visit();
    for (path, slowest) in PAGES.iter().zip(slowest) {
        println!("slowest load of {path}: {slowest:.3} s");
    }
    let rate = 1e6 / span;
    println!(
        "{} slices at {rate:.0} a second; deepest queue {deepest}",
        cluster.count("nehive.slice_results")
    );
    println!("coordinator's peak memory: {} kB", coordinator.status_field("VmHWM").unwrap());
    println!("status: {:.3} s", command("status c"));
    println!("best_results: {:.3} s", seconds(|| cluster.sql("select * from nehive.best_results")));
    println!(
        "database: {}",
        cluster.sql("select pg_size_pretty(pg_database_size(current_database()))")
    );
    println!("delete: {:.1} s", command("delete c --yes"));
}

/// The instances and the core time of flowshop's `stretch` benchmark, which has the threads' figures.
fn eight_workers_on_one_instance(cluster: &Cluster<'_>) {
    let scale: f64 = std::env::var("NEHIVE_TIME_SCALE").map_or(1.0, |scale| scale.parse().unwrap());
    let _processes = (cluster.serve(), start_workers(cluster, 8, 1));
    for name in ["VFR200_40_1", "VFR300_60_1", "VFR400_40_2", "VFR500_40_1"] {
        let submit =
            format!("submit {name} --method auto --time {:.0}s --name {name}", 48.0 * scale);
        cluster.run(&format!("{submit} --wait")).success();
        let columns = "instance, deviation_pct, round(cpu_seconds), (select count(distinct worker) from nehive.slice_results s where s.campaign = b.campaign)";
        println!(
            "{}",
            cluster.sql(&format!(
                "select {columns} from nehive.best_results b where campaign = '{name}'"
            ))
        );
    }
    println!(
        "mean: {}",
        cluster.sql("select round(avg(deviation_pct), 3) from nehive.best_results")
    );
}

fn main() {
    let wanted = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let (postgres, rabbitmq) = (Postgres::started(), RabbitMq::started());
    let sections: [(_, fn(&Cluster<'_>)); _] = [
        ("default", default_slices),
        ("tiny", tiny_slices),
        ("commit", commit_cost),
        ("workers", many_workers),
        ("eight", eight_workers_on_one_instance),
        ("simulated", simulated::ten_thousand_cores),
        ("million", million_slices),
    ];
    for (name, section) in sections {
        if wanted.as_ref().is_none_or(|wanted| wanted == name) {
            println!("\n{name}");
            let cluster = Cluster::empty(&postgres, &rabbitmq);
            cluster.run("migrate").success();
            section(&cluster);
        }
    }
}
