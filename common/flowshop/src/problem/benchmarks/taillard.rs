//! Taillard's 120 benchmark instances (1993), generated from their seeds.

use crate::problem::{Instance, NamedInstance};

/// One of `ta001` to `ta120`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Benchmark {
    /// Such as `ta036`.
    pub name: &'static str,
    /// The number of jobs.
    pub jobs: usize,
    /// The number of machines.
    pub machines: usize,
    pub(super) seed: u32,
    /// The best makespan known in 1993.
    pub upper_bound_1993: u64,
    /// The best makespan known today. Several from `ta051` on are not proven optimal.
    pub best_known: u64,
}

impl Benchmark {
    /// Generates the instance.
    pub fn load(&self) -> NamedInstance {
        let instance = generate(self.jobs, self.machines, self.seed);
        NamedInstance {
            best_known: Some(self.best_known),
            ..NamedInstance::new(self.name, instance)
        }
    }

    fn parse(line: &'static str) -> Option<Self> {
        let mut fields = line.split(',');
        Some(Self {
            name: fields.next()?,
            jobs: fields.next()?.parse().ok()?,
            machines: fields.next()?.parse().ok()?,
            seed: fields.next()?.parse().ok()?,
            upper_bound_1993: fields.next()?.parse().ok()?,
            best_known: fields.next()?.parse().ok()?,
        })
    }
}

/// All 120, in order.
pub fn all() -> impl Iterator<Item = Benchmark> {
    include_str!("taillard.csv").lines().skip(1).filter_map(Benchmark::parse)
}

/// The benchmark with this name.
pub fn find(name: &str) -> Option<Benchmark> {
    all().find(|benchmark| benchmark.name == name)
}

/// Taillard's generator: times from 1 to 99.
///
/// # Panics
/// If [`Instance::check_size`] refuses the size.
pub fn generate(jobs: usize, machines: usize, seed: u32) -> Instance {
    const MODULUS: u64 = 2_147_483_647;
    let mut state = u64::from(seed);
    let mut times = vec![0; jobs * machines];
    for machine in 0..machines {
        for job in 0..jobs {
            state = state * 16_807 % MODULUS;
            times[job * machines + machine] = 1 + state * 99 / MODULUS;
        }
    }
    Instance::new(machines, times).expect("the size is within the limits")
}
