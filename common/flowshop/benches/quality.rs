//! Mean deviation against time for every method, on one thread and the first five instances of a class.
//!
//! `cargo bench -p flowshop --bench quality [CLASS...]` prints a line per run, and draws 200x20 in
//! `docs/quality.svg`.

#![expect(clippy::print_stdout, reason = "the figures are the output")]

use std::fmt::Write;
use std::time::{Duration, Instant};

use flowshop::{Budget, Context, Method, Orders, Search, percent_above, solve_with, taillard};

const CLASSES: [(usize, usize); 4] = [(50, 20), (100, 20), (200, 20), (500, 20)];
const CHARTED: (usize, usize) = (200, 20);
const COLOURS: [&str; 7] =
    ["#555555", "#8c6d31", "#e08214", "#7b3294", "#1b7837", "#2166ac", "#b2182b"];

/// Seconds, and mean deviation in percent.
type Point = (f64, f64);

/// Each method at rising budgets. Only the charted class runs all of them.
fn ladders() -> Vec<Vec<Method>> {
    let times = [50, 500, 5000].map(Duration::from_millis);
    vec![
        vec![Method::NEH],
        [64, 1024, 16_384].map(|orders| Method::Ss1 { orders: Orders::Sample(orders) }).into(),
        [16, 256, 4096]
            .map(|orders| Method::Ss2 { orders: Orders::Sample(orders), keep: 3 })
            .into(),
        [32, 512, 8192].map(|width| Method::Guided { width, beams: 1 }).into(),
        times.map(|time| Method::Ig { budget: Budget::Time(time) }).into(),
        [8, 128, 2048].map(|width| Method::Beam { budget: Budget::Work(width) }).into(),
        times.map(|time| Method::Auto { time }).into(),
    ]
}

fn measure(class: (usize, usize), method: &Method) -> Point {
    let (mut seconds, mut deviation) = (0.0, 0.0);
    for benchmark in
        taillard::all().filter(|benchmark| (benchmark.jobs, benchmark.machines) == class).take(5)
    {
        let (instance, started) = (benchmark.load().instance, Instant::now());
        let outcome =
            solve_with(&instance, &Search::new(method.clone()), &Context::default()).unwrap();
        seconds += started.elapsed().as_secs_f64() / 5.0;
        let best = outcome.best.unwrap();
        assert!(
            !outcome.optimal || best.makespan <= benchmark.best_known,
            "a false proof on {}",
            benchmark.name
        );
        if best.makespan < benchmark.best_known {
            println!("{} has a new record: {best:?}", benchmark.name);
        }
        deviation += percent_above(best.makespan, benchmark.best_known).unwrap() / 5.0;
    }
    println!("{}x{} {}: {deviation:.2} in {seconds:.3} s", class.0, class.1, method.name());
    (seconds, deviation)
}

fn chart(curves: &[(&str, Vec<Point>)]) -> Result<String, std::fmt::Error> {
    let (x, y) = (
        |seconds: f64| 60.0 + (seconds.log10() + 3.3) * 140.0,
        |deviation: f64| 340.0 - deviation * 60.0,
    );
    let mut svg = String::from(concat!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 740 375" font-family="sans-serif" font-size="13">"#,
        r#"<rect width="740" height="375" fill="white"/>"#,
        r#"<text x="60" y="22" font-weight="bold">Mean deviation on ta101-ta105 against time on one core</text>"#,
    ));
    for (percent, y) in (0..=5).map(|percent| (percent, y(percent.into()))) {
        writeln!(
            svg,
            r##"<path d="M60 {y}H665" stroke="#ddd"/><text x="28" y="{}">{percent}%</text>"##,
            y + 4.0
        )?;
    }
    for seconds in [0.001, 0.01, 0.1, 1.0, 10.0] {
        writeln!(
            svg,
            r#"<text x="{:.0}" y="362" text-anchor="middle">{seconds} s</text>"#,
            x(seconds)
        )?;
    }
    for (((name, points), colour), row) in curves.iter().zip(COLOURS).zip(0..) {
        let line: Vec<_> =
            points.iter().map(|point| format!("{:.0},{:.0}", x(point.0), y(point.1))).collect();
        writeln!(
            svg,
            r#"<polyline points="{}" fill="none" stroke="{colour}" stroke-width="2"/>"#,
            line.join(" ")
        )?;
        for point in points {
            writeln!(
                svg,
                r#"<circle cx="{:.0}" cy="{:.0}" r="3.5" fill="{colour}"/>"#,
                x(point.0),
                y(point.1)
            )?;
        }
        writeln!(
            svg,
            r#"<text x="675" y="{}" fill="{colour}" font-weight="bold">{name}</text>"#,
            70 + 22 * row
        )?;
    }
    Ok(svg + "</svg>\n")
}

fn main() {
    let wanted: Vec<_> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for class in CLASSES.into_iter().filter(|(jobs, machines)| {
        wanted.is_empty() || wanted.contains(&format!("{jobs}x{machines}"))
    }) {
        let curve = |ladder: &Vec<Method>| {
            let skipped = if class == CHARTED { 0 } else { ladder.len() - 1 };
            (
                ladder[0].name(),
                ladder[skipped..].iter().map(|method| measure(class, method)).collect(),
            )
        };
        let curves: Vec<_> = ladders().iter().map(curve).collect();
        if class == CHARTED {
            std::fs::write(
                concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/quality.svg"),
                chart(&curves).unwrap(),
            )
            .unwrap();
        }
    }
}
