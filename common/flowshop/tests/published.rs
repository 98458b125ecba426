//! Results that others have published: Taillard's instances, and the paper's examples.

use std::collections::HashMap;

use flowshop::{
    Context, Instance, JobId, Method, OrderIndex, Orders, Outcome, Search, SearchError, Slicing,
    TieSpace, benchmarks, plan, run, solve, solve_with, taillard,
};

/// Each instance with its row of `taillard_expected.csv`.
fn expected() -> impl Iterator<Item = (Instance, HashMap<&'static str, &'static str>)> {
    let mut lines = include_str!("taillard_expected.csv").lines();
    let header = lines.next().unwrap();
    lines.map(move |line| {
        let row: HashMap<_, _> = header.split(',').zip(line.split(',')).collect();
        (load(row["instance"]), row)
    })
}

fn load(name: &str) -> Instance {
    benchmarks::select(name).unwrap().unwrap()[0].load().instance
}

fn makespan(instance: &Instance, method: Method) -> String {
    let best = solve(instance, &Search::new(method)).unwrap();
    best.verify(instance).unwrap();
    best.makespan.to_string()
}

fn index(index: u32) -> OrderIndex {
    OrderIndex(index.into())
}

#[test]
fn neh_and_the_number_of_tie_orders_are_right_on_all_120_instances() {
    assert_eq!((taillard::all().count(), expected().count()), (120, 120));
    for (instance, row) in expected() {
        assert_eq!(makespan(&instance, Method::NEH), row["neh"], "{row:?}");
        assert_eq!(TieSpace::new(&instance).size().to_string(), row["tie_orders"], "{row:?}");
    }
}

#[test]
fn all_480_vrf_instances_have_the_published_neh_makespan_and_are_known_by_their_times() {
    let rows: Vec<_> = include_str!("vrf_expected.csv").lines().skip(1).collect();
    assert_eq!(rows.len(), 480);
    for (name, neh) in rows.into_iter().filter_map(|row| row.split_once(',')) {
        let instance = load(name);
        assert_eq!(makespan(&instance, Method::NEH), neh, "{name}");
        assert_eq!(benchmarks::recognise(&instance).unwrap().name, name);
    }
}

#[test]
fn ss1_on_all_orders_finds_the_best_tie_order_up_to_50_jobs() {
    for (instance, row) in expected().take(60) {
        let found = makespan(&instance, Method::Ss1 { orders: Orders::All });
        assert_eq!(found, row["best_over_all_tie_orders"], "{row:?}");
    }
}

#[test]
fn exact_finds_the_best_tie_order_up_to_100_jobs() {
    for (instance, row) in expected().take(90) {
        let found = makespan(&instance, Method::Exact { force: false });
        assert_eq!(found, row["best_over_all_tie_orders"], "{row:?}");
    }
}

#[test]
fn every_published_rule_is_right_on_all_120_instances() {
    let mut wrong = Vec::new();
    for (instance, row) in expected() {
        for column in ["total_dong", "total_kk1", "total_kk2", "total_ff", "total_ljp", "skew_ljp"]
        {
            let (priority, tie_break) = column.split_once('_').unwrap();
            let (priority, tie_break) = (priority.parse().unwrap(), tie_break.parse().unwrap());
            if makespan(&instance, Method::Neh { priority, tie_break, order: index(0) })
                != row[column]
            {
                wrong.push((row["instance"], column));
            }
        }
    }
    assert_eq!(wrong, []);
}

#[test]
fn guided_reaches_its_mean_deviations() {
    for (first, limit) in [(100, 2.95), (110, 1.15)] {
        let deviation = |benchmark: taillard::Benchmark| {
            let best = solve(
                &benchmark.load().instance,
                &Search::new(Method::Guided { width: 1024, beams: 1 }),
            );
            flowshop::percent_above(best.unwrap().makespan, benchmark.best_known).unwrap()
        };
        let mean = taillard::all().skip(first).take(10).map(deviation).sum::<f64>() / 10.0;
        assert!(mean <= limit, "{mean}");
    }
}

#[test]
fn no_lower_bound_is_above_the_best_known_makespan() {
    let sets = ["taillard", "vrf-small", "vrf-large"];
    for benchmark in sets.into_iter().flat_map(|set| benchmarks::select(set).unwrap().unwrap()) {
        assert!(benchmark.load().instance.lower_bound() <= benchmark.best_known, "{benchmark:?}");
    }
}

#[test]
fn four_tied_jobs_are_numbered_as_in_the_papers_table_1() {
    let table = "abcd abdc acbd acdb adbc adcb bacd badc bcad bcda bdac bdca \
                 cabd cadb cbad cbda cdab cdba dabc dacb dbac dbca dcab dcba";
    let space = TieSpace::new(&Instance::new(1, vec![7; 4]).unwrap());
    for (number, expected) in (0..).zip(table.split(' ')) {
        let order = space.order(&index(number)).unwrap();
        let letters: String =
            order.iter().map(|job| char::from(b'a' + job.index() as u8)).collect();
        assert_eq!(letters, expected);
    }
    assert!(matches!(space.order(&index(24)), Err(SearchError::NoSuchOrder { .. })));
}

#[test]
fn index_75_of_ta036_is_the_papers_example() {
    let space = TieSpace::new(&load("ta036"));
    let tied: Vec<JobId> = space.groups().flatten().copied().collect();
    let order = space.order(&index(75)).unwrap();
    let numbers: Vec<_> =
        order.iter().filter(|job| tied.contains(job)).map(|job| job.number()).collect();
    assert_eq!(numbers, [13, 7, 14, 6, 10, 42, 39, 12, 29, 41, 40]);
    assert_eq!(*space.size(), 96u8.into());
}

#[test]
fn the_answer_depends_on_neither_threads_nor_slices_and_replays() {
    let instance = load("ta092");
    let methods: [fn(Orders) -> Method; 2] =
        [|orders| Method::Ss1 { orders }, |orders| Method::Ss2 { orders, keep: 3 }];
    for method in methods {
        let search = Search::new(method(Orders::Sample(333))).with_seed(5);
        let best = solve(&instance, &search).unwrap();
        for threads in [1, 2, 5] {
            let mut context = Context::default();
            context.threads = threads;
            let outcome = solve_with(&instance, &search, &context).unwrap();
            assert_eq!((outcome.best, outcome.orders_tried), (Some(best.clone()), 333u32.into()));
        }
        for orders in [1, 7, 100, 1000] {
            let plan = plan(&instance, &search, Slicing::Orders(orders)).unwrap();
            let mut outcome = Outcome::default();
            for slice in (0..plan.slices()).rev().filter_map(|number| plan.slice(number)) {
                outcome.merge(run(&instance, &search, &slice, &Context::default()).unwrap());
            }
            assert_eq!((outcome.best, outcome.orders_tried), (Some(best.clone()), 333u32.into()));
        }
        let replay = Search::new(method(Orders::One(best.order_index.clone().unwrap())));
        assert_eq!(solve(&instance, &replay.with_seed(5)).unwrap(), best);
    }
}
