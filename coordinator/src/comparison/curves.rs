//! A run's mean deviation against time.

use super::{Contest, Trial, mean};

const POINTS: u32 = 120;
/// Time is drawn on a logarithmic scale, over at most this factor.
const WIDEST: f64 = 1e4;
const EARLIEST_SECONDS: f64 = 1e-6;

/// From when every trace has a value, since a mean over fewer would mislead. Empty without traces.
pub(super) fn of(run: usize, contests: &[Contest<'_>]) -> Vec<(f64, f64)> {
    let trials = || contests.iter().flat_map(|contest| &contest.trials[run]);
    // A trace of one row reads as a plain result.
    let first_point =
        |trial: &Trial| trial.trace.first().copied().or(trial.seconds.zip(trial.value));
    let starts: Option<Vec<_>> = trials().map(|trial| Some(first_point(trial)?.0)).collect();
    let Some(starts) = starts.filter(|_| trials().any(|trial| !trial.trace.is_empty())) else {
        return Vec::new();
    };
    let ends =
        trials().flat_map(|trial| trial.trace.iter().map(|point| point.0).chain(trial.seconds));
    let end = ends.fold(EARLIEST_SECONDS, f64::max);
    let start = starts.into_iter().fold(end / WIDEST, f64::max);
    let deviation = |contest: &Contest<'_>, at: f64| {
        let value = |trial: &&Trial| {
            trial.trace.iter().copied().rfind(|point| point.0 <= at).or(first_point(trial))
        };
        contest.percent(
            mean(contest.trials[run].iter().filter_map(value).map(|point| point.1))
                - contest.reference,
        )
    };
    let times = (0..POINTS)
        .map(|step| start * (end / start).powf(f64::from(step) / f64::from(POINTS)))
        .chain([end]);
    times.map(|at| (at, mean(contests.iter().map(|contest| deviation(contest, at))))).collect()
}
