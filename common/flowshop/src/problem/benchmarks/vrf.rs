//! The 480 instances of Vallada, Ruiz and Framinan (2015), generated from their seeds.

use super::Benchmark;
use crate::problem::Instance;

/// The 240 small ones, then the 240 large ones.
pub(super) fn all() -> impl Iterator<Item = Benchmark> {
    include_str!("vrf.csv").lines().skip(1).filter_map(parse)
}

fn parse(line: &'static str) -> Option<Benchmark> {
    let mut fields = line.split(',');
    Some(Benchmark {
        name: fields.next()?,
        jobs: fields.next()?.parse().ok()?,
        machines: fields.next()?.parse().ok()?,
        seed: fields.next()?.parse().ok()?,
        best_known: fields.next()?.parse().ok()?,
        generate,
    })
}

fn generate(jobs: usize, machines: usize, mut seed: u32) -> Instance {
    let next_time = || {
        seed = seed.wrapping_mul(134_775_813).wrapping_add(1);
        1 + ((u64::from(seed) * 99) >> 32)
    };
    let times = std::iter::repeat_with(next_time).take(jobs * machines).collect();
    Instance::new(machines, times).expect("the size is within the limits")
}
