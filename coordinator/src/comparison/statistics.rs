//! The tests and intervals of a comparison. The expected values of the tests below are SciPy's.

use std::f64::consts::{FRAC_2_PI, SQRT_2};

/// Up to so many differences, the signed-rank test counts every pattern of signs.
const MOST_EXACT: usize = 50;
/// Sizes that differ by less than this share do so by rounding alone.
const ROUNDING: f64 = 1e-9;

pub(super) fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

/// The two-sided p-value of Wilcoxon's signed-rank test. Zeros are dropped, and ties share their mean rank.
pub(super) fn wilcoxon(differences: &[f64]) -> f64 {
    let mut sorted: Vec<_> =
        differences.iter().copied().filter(|&difference| difference != 0.0).collect();
    sorted.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    // Doubled, the ranks are whole.
    let mut ranks = Vec::new();
    for tied in sorted.chunk_by(|a, b| b.abs() - a.abs() <= ROUNDING * b.abs()) {
        ranks.extend(std::iter::repeat_n(2 * ranks.len() + tied.len() + 1, tied.len()));
    }
    let total: usize = ranks.iter().sum();
    let positive: usize =
        ranks.iter().zip(&sorted).filter(|pair| *pair.1 > 0.0).map(|pair| pair.0).sum();
    let lesser = positive.min(total - positive);
    if ranks.len() > MOST_EXACT {
        let spread = ranks.iter().map(|&rank| (rank as f64).powi(2)).sum::<f64>().sqrt() / 2.0;
        return libm::erfc((total as f64 / 2.0 - lesser as f64) / spread / SQRT_2);
    }
    let mut chances = vec![0.0; lesser + 1];
    chances[0] = 1.0;
    for rank in ranks {
        for sum in (0..=lesser).rev() {
            chances[sum] =
                (chances[sum] + sum.checked_sub(rank).map_or(0.0, |rest| chances[rest])) / 2.0;
        }
    }
    (2.0 * chances.iter().sum::<f64>()).min(1.0)
}

/// The p-values of several tests, corrected by Holm's method.
pub(super) fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut rising: Vec<_> = (0..p_values.len()).collect();
    rising.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut corrected, mut highest) = (p_values.to_vec(), 0f64);
    for (before, at) in rising.into_iter().enumerate() {
        highest = highest.max((p_values.len() - before) as f64 * p_values[at]);
        corrected[at] = highest.min(1.0);
    }
    corrected
}

/// Half the width of the 95% confidence interval of a mean, by Student's t. One value has none.
pub(super) fn margin(values: &[f64]) -> Option<f64> {
    let freedom = values.len().checked_sub(1).filter(|&freedom| freedom > 0)?;
    let centre = mean(values.iter().copied());
    let variance =
        values.iter().map(|value| (value - centre).powi(2)).sum::<f64>() / freedom as f64;
    let (mut low, mut high) = (1.9, 13.0);
    for _ in 0..40 {
        let middle = f64::midpoint(low, high);
        *if share_within(middle, freedom) < 0.95 { &mut low } else { &mut high } = middle;
    }
    Some(high * (variance / values.len() as f64).sqrt())
}

/// The chance that Student's t lies within this of zero, by its finite series.
fn share_within(t: f64, freedom: usize) -> f64 {
    let angle = (t / (freedom as f64).sqrt()).atan();
    let (sine, cosine) = angle.sin_cos();
    let (mut term, mut sum) = (cosine.powi(freedom as i32 % 2), 0.0);
    for power in (freedom % 2..freedom - 1).step_by(2) {
        sum += term;
        term *= cosine * cosine * (power + 1) as f64 / (power + 2) as f64;
    }
    if freedom.is_multiple_of(2) { sine * sum } else { FRAC_2_PI * (angle + sine * sum) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_close(own: f64, expected: f64) {
        assert!((own / expected - 1.0).abs() < 1e-9, "{own} for {expected}");
    }

    /// With zeros and ties if the modulus is small.
    fn sample(count: u64, modulus: u64) -> Vec<f64> {
        (1..=count).map(|at| (at * at * 37 % modulus) as f64 - (modulus / 3) as f64).collect()
    }

    #[test]
    fn the_signed_rank_test_is_exact_with_ties_and_normal_beyond_fifty() {
        for (count, modulus, expected) in [
            (10, 10007, 5.859375000000e-03),
            (50, 10007, 5.060520369321e-02),
            (13, 13, 6.567382812500e-02),
            (14, 11, 3.076171875000e-01),
            (120, 10007, 3.607888618250e-06),
            (120, 13, 1.113665464359e-08),
        ] {
            assert_close(wilcoxon(&sample(count, modulus)), expected);
        }
        assert_eq!(
            [wilcoxon(&[]), wilcoxon(&[0.0, 0.0]), wilcoxon(&[-1.0]), wilcoxon(&[2.0; 6])],
            [1.0, 1.0, 1.0, 1.0 / 32.0]
        );
        assert_eq!(
            wilcoxon(&[0.1 + 0.2, -0.3, 1.0, 2.0, -3.0]),
            wilcoxon(&[0.3, -0.3, 1.0, 2.0, -3.0])
        );
    }

    #[test]
    fn holm_keeps_the_order_of_the_p_values() {
        assert_eq!(holm(&[0.25, 0.0625, 0.75, 0.0625, 0.5]), [0.75, 0.3125, 1.0, 0.3125, 1.0]);
    }

    #[test]
    fn margins_follow_students_t() {
        for (count, expected) in [
            (2, 63.53102368087),
            (3, 21.22448191308),
            (4, 40.53456843974),
            (10, 19.54276279673),
            (31, 10.96102684574),
        ] {
            assert_close(margin(&sample(count, 101)).unwrap(), expected);
        }
        assert_eq!(margin(&[1.0]), None);
    }
}
