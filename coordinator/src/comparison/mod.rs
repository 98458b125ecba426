//! Compares runs as papers do: mean deviation per class, and a test for each pair.

mod caveats;
mod curves;
mod plot;
mod run;
mod statistics;
mod tables;
mod typeset;

use std::collections::{BTreeMap, HashMap, HashSet};

use frontend::failure::bad_input;
use frontend::output::text;

pub(crate) use self::run::Run;
use self::run::{Trial, benchmark};
use self::statistics::{holm, margin, mean, wilcoxon};
pub(crate) use self::tables::Table;
pub(crate) use self::typeset::{latex, markdown};

/// Means that differ by less than this share do so by rounding alone.
const ROUNDING: f64 = 1e-13;

pub(crate) struct Comparison {
    runs: Vec<String>,
    classes: Vec<Class>,
    overall: Class,
    pairs: Vec<Pair>,
    /// For each run that has traces: seconds, and the mean deviation by then.
    curves: Vec<Vec<(f64, f64)>>,
    /// What makes the comparison less than fair.
    pub(crate) notes: Vec<String>,
}

struct Class {
    size: Option<(u64, u64)>,
    instances: usize,
    /// By run: the mean deviation in percent, and half the width of its confidence interval.
    deviations: Vec<(f64, Option<f64>)>,
}

struct Pair {
    runs: [usize; 2],
    /// The first run's wins, ties and losses.
    score: [usize; 3],
    raw_p_value: f64,
    p_value: f64,
}

/// An instance on which every run has a value.
struct Contest<'a> {
    name: &'a str,
    size: Option<(u64, u64)>,
    /// By run.
    trials: Vec<Vec<&'a Trial>>,
    /// What deviations are from, and whether that is a best-known value.
    reference: f64,
    is_known: bool,
}

impl Comparison {
    pub(crate) fn of(runs: &[Run]) -> anyhow::Result<Self> {
        let mut notes = Vec::new();
        let contests = contests(runs, &mut notes);
        if contests.is_empty() {
            notes.insert(0, "no instance has a result in every run".into());
            return Err(bad_input(notes.join("; ")));
        }
        notes.extend(caveats::of(runs, &contests));
        let mut by_size = BTreeMap::<_, Vec<_>>::new();
        contests.iter().for_each(|contest| by_size.entry(contest.size).or_default().push(contest));
        Ok(Self {
            runs: runs.iter().map(|run| run.name.clone()).collect(),
            classes: by_size
                .into_iter()
                .map(|(size, contests)| Class::of(size, &contests))
                .collect(),
            overall: Class::of(None, &Vec::from_iter(&contests)),
            pairs: pairs(runs.len(), &contests),
            curves: (0..runs.len()).map(|run| curves::of(run, &contests)).collect(),
            notes,
        })
    }
}

/// Notes the instances that are left out.
fn contests<'a>(runs: &'a [Run], notes: &mut Vec<String>) -> Vec<Contest<'a>> {
    let (mut names, mut by_name) = (Vec::new(), HashMap::new());
    for (at, run) in runs.iter().enumerate() {
        for trial in run.trials.iter().filter(|trial| trial.value.is_some()) {
            let trials = by_name.entry(&trial.instance).or_insert_with(|| {
                names.push(&trial.instance);
                vec![Vec::new(); runs.len()]
            });
            trials[at].push(trial);
        }
    }
    let mut left_out = BTreeMap::<String, Vec<String>>::new();
    let mut contests = Vec::new();
    for name in names {
        let contest = Contest::of(name, by_name.remove(name).unwrap_or_default());
        let cause = match contest.trials.iter().position(Vec::is_empty) {
            Some(at) => format!("which {} has no result for", runs[at].name),
            None if !contest.is_one_instance() => "whose times differ between the runs".into(),
            None if contest.reference == 0.0
                && contest.all().any(|trial| trial.value > Some(0.0)) =>
            {
                "whose best value is zero".into()
            }
            None => {
                contests.push(contest);
                continue;
            }
        };
        left_out.entry(cause).or_default().push(name.clone());
    }
    let note = |(cause, names): (_, Vec<_>)| {
        format!("the instances differ: left out {}, {cause}", text::first_few(&names))
    };
    notes.extend(left_out.into_iter().map(note));
    contests
}

impl<'a> Contest<'a> {
    fn of(name: &'a str, trials: Vec<Vec<&'a Trial>>) -> Self {
        let all = || trials.iter().flatten();
        let is_makespan =
            all().all(|trial| trial.objective.as_deref().is_none_or(|name| name == "makespan"));
        // A run that knows the instance's times also knows whether they are the benchmark's.
        let benchmark = benchmark(name).filter(|_| all().all(|trial| trial.input_value.is_none()));
        let published =
            benchmark.filter(|_| is_makespan).map(|benchmark| benchmark.best_known as f64);
        let objectives: HashSet<_> = all().filter_map(|trial| trial.objective.as_ref()).collect();
        let known = all()
            .filter_map(|trial| trial.best_known)
            .reduce(f64::min)
            .or(published)
            .filter(|_| objectives.len() <= 1);
        let size = benchmark.map(|benchmark| (benchmark.jobs as u64, benchmark.machines as u64));
        Self {
            name,
            size: all().find_map(|trial| trial.size).or(size),
            reference: known
                .unwrap_or_else(|| all().filter_map(|trial| trial.value).fold(f64::MAX, f64::min)),
            is_known: known.is_some(),
            trials,
        }
    }

    fn all(&self) -> impl Iterator<Item = &Trial> {
        self.trials.iter().flatten().copied()
    }

    fn is_one_instance(&self) -> bool {
        // Trials of other problems differ anyway, and that gets its own note.
        let mut inputs = HashMap::new();
        self.all().all(|trial| {
            let mut is_as_before = |own| *inputs.entry(&trial.objective).or_insert(own) == own;
            trial.size.or(self.size) == self.size && trial.input_value.is_none_or(&mut is_as_before)
        })
    }

    /// Over a run's seeds.
    fn mean(&self, run: usize) -> f64 {
        mean(self.trials[run].iter().filter_map(|trial| trial.value))
    }

    fn percent(&self, excess: f64) -> f64 {
        if excess == 0.0 { 0.0 } else { 100.0 * excess / self.reference }
    }
}

impl Class {
    fn of(size: Option<(u64, u64)>, contests: &[&Contest<'_>]) -> Self {
        let deviation = |run| {
            let each: Vec<_> = contests
                .iter()
                .map(|contest| contest.percent(contest.mean(run) - contest.reference))
                .collect();
            (mean(each.iter().copied()), margin(&each))
        };
        Self {
            size,
            instances: contests.len(),
            deviations: (0..contests[0].trials.len()).map(deviation).collect(),
        }
    }
}

fn pairs(runs: usize, contests: &[Contest<'_>]) -> Vec<Pair> {
    let pair = |[a, b]: [usize; 2]| {
        let difference = |contest: &Contest<'_>| match (contest.mean(a), contest.mean(b)) {
            (a, b) if (a - b).abs() <= ROUNDING * a => 0.0,
            (a, b) => contest.percent(a - b),
        };
        let differences: Vec<_> = contests.iter().map(difference).collect();
        let count = |sign| {
            differences.iter().filter(|difference| difference.total_cmp(&0.0) as i8 == sign).count()
        };
        Pair {
            runs: [a, b],
            score: [-1, 0, 1].map(count),
            raw_p_value: wilcoxon(&differences),
            p_value: 1.0,
        }
    };
    let pairs: Vec<_> =
        (0..runs).flat_map(|a| (a + 1..runs).map(move |b| [a, b])).map(pair).collect();
    let corrected = holm(&Vec::from_iter(pairs.iter().map(|pair| pair.raw_p_value)));
    pairs.into_iter().zip(corrected).map(|(pair, p_value)| Pair { p_value, ..pair }).collect()
}
