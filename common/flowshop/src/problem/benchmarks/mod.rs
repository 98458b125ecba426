//! The 600 published instances, by name: Taillard's 120 and the 480 VRF instances.
//!
//! ```
//! let class = flowshop::benchmarks::select("VFR200_40_1-VFR200_40_10").unwrap()?;
//! assert_eq!((class.len(), class[0].load().instance.jobs()), (10, 200));
//! # Ok::<(), flowshop::benchmarks::NameError>(())
//! ```

pub mod taillard;
mod vrf;

use std::ops::Range;
use std::sync::LazyLock;

use super::{Instance, NamedInstance};

const SETS: [(&str, Range<usize>); 3] =
    [("taillard", 0..120), ("vrf-small", 120..360), ("vrf-large", 360..600)];

static ALL: LazyLock<Vec<Benchmark>> = LazyLock::new(|| {
    let taillard = taillard::all().map(|benchmark| {
        let taillard::Benchmark { name, jobs, machines, seed, best_known, .. } = benchmark;
        Benchmark { name, jobs, machines, best_known, seed, generate: taillard::generate }
    });
    taillard.chain(vrf::all()).collect()
});

/// A published instance.
#[derive(Clone, Copy, Debug)]
pub struct Benchmark {
    /// Such as `ta036` or `VFR200_40_1`.
    pub name: &'static str,
    /// The number of jobs.
    pub jobs: usize,
    /// The number of machines.
    pub machines: usize,
    /// The least makespan in the published tables.
    pub best_known: u64,
    seed: u32,
    generate: fn(usize, usize, u32) -> Instance,
}

impl Benchmark {
    /// Generates the instance.
    pub fn load(&self) -> NamedInstance {
        let instance = (self.generate)(self.jobs, self.machines, self.seed);
        NamedInstance {
            best_known: Some(self.best_known),
            ..NamedInstance::new(self.name, instance)
        }
    }
}

/// Why a name of the benchmarks' form stands for none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NameError {
    /// A number is out of range, or a range runs backwards.
    #[error("Taillard's instances run from ta001 up to ta120")]
    Taillard,
    /// There is no such size or number, or a range runs backwards.
    #[error(
        "the VRF instances run from VFR10_5_1 up to VFR800_60_10: ten each of 10, 20 to 60 jobs on \
         5, 10, 15 or 20 machines, and of 100, 200 to 800 jobs on 20, 40 or 60"
    )]
    Vrf,
}

/// The benchmarks that a name, a range such as `ta101-ta120`, or one of the sets `taillard`,
/// `vrf-small` and `vrf-large` stands for, in any letter case. Text of another form gives `None`.
pub fn select(text: &str) -> Option<Result<&'static [Benchmark], NameError>> {
    let text = text.to_ascii_lowercase();
    if let Some((_, set)) = SETS.into_iter().find(|(name, _)| *name == text) {
        return Some(Ok(&ALL[set]));
    }
    let (first, last) = text.split_once('-').unwrap_or((&text, &text));
    let ((first, family), (last, last_family)) = (spell(first)?, spell(last)?);
    let position = |name| ALL.iter().position(|benchmark| benchmark.name == name);
    Some(match (position(first), position(last)) {
        (Some(first), Some(last)) if first <= last && family == last_family => {
            Ok(&ALL[first..=last])
        }
        _ => Err(family),
    })
}

/// A name as the tables spell it, and what to say if they do not have it.
fn spell(name: &str) -> Option<(String, NameError)> {
    if let Some(number) = name.strip_prefix("ta") {
        return Some((format!("ta{:03}", number.parse::<usize>().ok()?), NameError::Taillard));
    }
    // The authors' initials are VRF, and their files are named VFR.
    let numbers = name.strip_prefix("vfr").or(name.strip_prefix("vrf"))?.split('_');
    let numbers: Vec<usize> = numbers.map(|number| number.parse().ok()).collect::<Option<_>>()?;
    let numbers: Vec<_> = numbers.iter().map(usize::to_string).collect();
    Some((format!("VFR{}", numbers.join("_")), NameError::Vrf))
}

/// The benchmark that has exactly these times.
pub fn recognise(instance: &Instance) -> Option<&'static Benchmark> {
    let size = (instance.jobs(), instance.machines());
    let mut same_size = ALL.iter().filter(|benchmark| (benchmark.jobs, benchmark.machines) == size);
    same_size.find(|benchmark| benchmark.load().instance == *instance)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ends(text: &str) -> (&str, &str, usize) {
        let chosen = select(text).unwrap().unwrap();
        (chosen[0].name, chosen[chosen.len() - 1].name, chosen.len())
    }

    #[test]
    fn names_ranges_and_sets_are_read_in_any_case() {
        assert_eq!(ends("TA7"), ("ta007", "ta007", 1));
        assert_eq!(ends("vrf200_40_01"), ("VFR200_40_1", "VFR200_40_1", 1));
        assert_eq!(ends("vfr200_40_1-VFR200_60_10"), ("VFR200_40_1", "VFR200_60_10", 20));
        assert_eq!(ends("Taillard"), ("ta001", "ta120", 120));
        assert_eq!(ends("vrf-small"), ("VFR10_5_1", "VFR60_20_10", 240));
        assert_eq!(ends("VRF-large"), ("VFR100_20_1", "VFR800_60_10", 240));
    }

    #[test]
    fn a_name_that_is_nearly_right_is_an_error_and_any_other_is_no_name() {
        for text in ["ta0", "ta121", "ta9-ta3", "ta120-VFR10_5_1"] {
            assert_eq!(select(text).unwrap().unwrap_err(), NameError::Taillard, "{text}");
        }
        for text in ["VFR200_40", "VFR200_40_11", "VFR900_20_1", "VFR10_5_2-VFR10_5_1"] {
            assert_eq!(select(text).unwrap().unwrap_err(), NameError::Vrf, "{text}");
        }
        for text in ["", "table", "ta001.txt", "VFR200_40_1_Gap.txt", "./ta001", "vrf"] {
            assert!(select(text).is_none(), "{text}");
        }
    }
}
