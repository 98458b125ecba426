//! What a reader of the table should know before believing it.

use frontend::output::text;

use super::{Contest, Run, Trial};

pub(super) fn of(runs: &[Run], contests: &[Contest<'_>]) -> Vec<String> {
    let mut notes = Vec::new();
    for Run { name, trials, is_incomplete } in runs {
        let unfinished = trials.iter().filter(|trial| trial.is_partial).count();
        if unfinished > 0 {
            notes.push(format!(
                "{name} is unfinished in {unfinished} of its {} runs: their values so far count",
                trials.len()
            ));
        }
        notes.extend(
            is_incomplete.then(|| {
                format!("{name} is unfinished: it is cut off or damaged, and lacks results")
            }),
        );
    }
    notes.extend(difference("the objectives", runs, contests, |trials| {
        joined(trials, |trial| &trial.objective)
    }));
    notes.extend(difference("the budgets", runs, contests, |trials| {
        joined(trials, |trial| &trial.budget)
    }));
    notes.extend(difference("the numbers of seeds", runs, contests, |trials| {
        Some(trials.len().to_string())
    }));
    let is_silent = |run: &&Run| run.trials.iter().all(|trial| trial.budget.is_none());
    let silent: Vec<_> = runs.iter().filter(is_silent).map(|run| run.name.clone()).collect();
    if (1..runs.len()).contains(&silent.len()) {
        notes.push(format!("the budget of {} is not known", text::first_few(&silent)));
    }
    let unknown: Vec<_> = contests
        .iter()
        .filter(|contest| !contest.is_known)
        .map(|contest| contest.name.to_owned())
        .collect();
    if !unknown.is_empty() {
        notes.push(format!(
            "no best value is known for {}: there, deviations are from the best of these runs",
            text::first_few(&unknown)
        ));
    }
    notes
}

/// Names the first instance on which the runs that can be described differ.
fn difference(
    what: &str,
    runs: &[Run],
    contests: &[Contest<'_>],
    describe: impl Fn(&[&Trial]) -> Option<String>,
) -> Option<String> {
    contests.iter().find_map(|contest| {
        let described = runs
            .iter()
            .zip(&contest.trials)
            .filter_map(|(run, trials)| Some((&run.name, describe(trials)?)));
        let described: Vec<_> = described.collect();
        let each: Vec<_> =
            described.iter().map(|(name, own)| format!("{name} has {own}")).collect();
        let differs = described.iter().any(|(_, own)| *own != described[0].1);
        differs.then(|| format!("{what} differ, as on {}: {}", contest.name, each.join(", ")))
    })
}

fn joined(trials: &[&Trial], field: fn(&Trial) -> &Option<String>) -> Option<String> {
    let mut texts: Vec<_> = trials.iter().filter_map(|trial| field(trial).as_deref()).collect();
    texts.sort_unstable();
    texts.dedup();
    (!texts.is_empty()).then(|| texts.join(" or "))
}
