use serde::{Deserialize, Serialize};

use crate::problem::{Instance, JobId};

/// What NEH sorts the jobs by, downwards. The lower job number comes first on ties.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::EnumString,
    strum::VariantNames,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Priority {
    /// The sum of a job's times (Nawaz, Enscore and Ham 1983).
    #[default]
    Total,
    /// Their mean plus their standard deviation (Dong, Huang and Chen 2008).
    Spread,
    /// `Spread` plus their absolute skewness (Liu, Jin and Price 2017).
    Skew,
    /// The lesser of two sums weighted by machine number (Kalczynski and Kamburowski).
    Kk1,
    /// The total, less the imbalance between late and early machines (the same authors).
    Kk2,
}

impl Priority {
    pub(super) fn order(self, instance: &Instance) -> Vec<JobId> {
        let scores: Vec<f64> = instance.rows().map(|times| self.score(times)).collect();
        let mut order: Vec<JobId> = instance.job_ids().collect();
        order.sort_by(|a, b| scores[b.index()].total_cmp(&scores[a.index()]));
        order
    }

    fn score(self, times: &[u64]) -> f64 {
        let (machines, total) = (times.len() as f64, times.iter().sum::<u64>() as f64);
        let mean = total / machines;
        // Products, not `powi`, whose rounding differs between platforms.
        let moment = |power| -> f64 {
            times
                .iter()
                .map(|&time| std::iter::repeat_n(time as f64 - mean, power).product::<f64>())
                .sum()
        };
        let spread = || mean + (moment(2) / (machines - 1.0).max(1.0)).sqrt();
        let lesser = |(a, b): (f64, f64)| a.min(b);
        match self {
            Self::Total => total,
            Self::Spread => spread(),
            Self::Skew => match moment(2) / machines {
                0.0 => spread(),
                variance => spread() + (moment(3) / machines / (variance * variance.sqrt())).abs(),
            },
            Self::Kk1 => lesser(kk1_sums(times)),
            Self::Kk2 => lesser(kk2_sums(times)),
        }
    }
}

/// A job's times summed with weights that fall along the line, and with weights that rise.
pub(super) fn kk1_sums(times: &[u64]) -> (f64, f64) {
    let last = times.len() as f64 - 1.0;
    let base = last * (last - 1.0) / 2.0;
    times.iter().zip(0..).fold((0.0, 0.0), |(falling, rising), (&time, machine)| {
        let (time, machine) = (time as f64, f64::from(machine));
        (falling + (base + last - machine) * time, rising + (base + machine) * time)
    })
}

/// A job's total, plus and minus the weighted excess of its early times over its late ones.
pub(super) fn kk2_sums(times: &[u64]) -> (f64, f64) {
    let (half, upper) = (times.len() / 2, times.len().div_ceil(2));
    let term = |x: usize| {
        let weight = (x as f64 - 0.75) / (half as f64 - 0.75) - 1e-6;
        weight * (times[half - x] as f64 - times[upper + x - 1] as f64)
    };
    let (total, excess) = (times.iter().sum::<u64>() as f64, (1..=half).map(term).sum::<f64>());
    (total + excess, total - excess)
}
