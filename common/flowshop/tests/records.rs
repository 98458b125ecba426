//! The sequences that the docs publish.

use std::collections::HashSet;

use flowshop::{JobId, benchmarks};

#[test]
fn every_record_recomputes_and_lies_below_the_table() {
    let mut lines = include_str!("../../../docs/records.csv").lines();
    assert_eq!(lines.next(), Some("instance,makespan,sequence"));
    let mut names = HashSet::new();
    for line in lines {
        let [name, makespan, sequence] = line.split(',').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let benchmark = benchmarks::select(name).unwrap().unwrap()[0];
        let job = |number: &str| JobId::from_number(number.parse().unwrap()).unwrap();
        let sequence: Vec<_> = sequence.split(' ').map(job).collect();
        let recomputed = benchmark.load().instance.makespan(&sequence).unwrap();
        assert_eq!(recomputed.to_string(), makespan, "{name}");
        assert!(recomputed < benchmark.best_known && names.insert(name), "{name}");
    }
    assert!(names.len() >= 60, "{}", names.len());
}
