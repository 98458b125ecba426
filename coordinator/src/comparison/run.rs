//! One side of a comparison: a campaign, or a file of results.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context as _, bail, ensure};
use flowshop::{Solution, benchmarks};
use frontend::experiment::Settings;
use frontend::output::text;
use serde_json::Value;
use store::{Campaign, Store, StoreError};

use crate::records::{Saved, findings};

pub(crate) struct Run {
    pub(crate) name: String,
    pub(super) trials: Vec<Trial>,
    /// Results are missing from it, and nobody knows which.
    pub(super) is_incomplete: bool,
}

/// The result of one instance and seed, in the user's unit.
#[derive(Default)]
pub(super) struct Trial {
    pub(super) instance: String,
    pub(super) size: Option<(u64, u64)>,
    /// That of the jobs as given, which tells apart instances of one name.
    pub(super) input_value: Option<f64>,
    /// With any other rules.
    pub(super) objective: Option<String>,
    pub(super) best_known: Option<f64>,
    /// In words, which are equal for equal budgets.
    pub(super) budget: Option<String>,
    pub(super) value: Option<f64>,
    pub(super) is_partial: bool,
    pub(super) seconds: Option<f64>,
    /// The seconds and the value of each new best.
    pub(super) trace: Vec<(f64, f64)>,
}

impl Run {
    pub(crate) async fn of_campaign(
        store: &Store,
        campaign: &Campaign,
    ) -> Result<Self, StoreError> {
        let (findings, damaged) = findings(store, campaign, true).await?;
        let mut trials = Vec::new();
        for runs in findings.chunk_by(|a, b| a.named.name == b.named.name) {
            let named = &runs[0].named;
            let number = |time| named.value_unit().number(time).parse().unwrap_or(f64::NAN);
            let rules = named.instance.rules();
            let input_value = Some(number(Solution::as_given(&named.instance).makespan));
            trials.extend(
                runs.iter().map(|finding| Trial {
                    instance: canonical(&named.name),
                    size: Some((named.instance.jobs() as u64, named.instance.machines() as u64)),
                    input_value,
                    objective: Some(problem(
                        &rules.objective.to_string(),
                        rules.summary().as_deref(),
                    )),
                    best_known: named.best_known.map(number),
                    budget: budget(&Settings::of_run(&finding.search, &finding.origin).to_json()),
                    value: finding.outcome.best.as_ref().map(|best| number(best.makespan)),
                    is_partial: finding.outcome.partial,
                    seconds: Some(finding.seconds),
                    trace: finding
                        .trace
                        .iter()
                        .flatten()
                        .map(|&(at, value)| (at, number(value)))
                        .collect(),
                }),
            );
        }
        Ok(Self { name: campaign.name.clone(), trials, is_incomplete: !damaged.is_empty() })
    }

    pub(crate) fn of_file(path: &Path) -> anyhow::Result<Self> {
        let (rows, is_incomplete) = Saved::read(path)?;
        ensure!(
            rows.iter().any(|row| row
                .get("instance")
                .and(row.get("value").or(row.get("makespan")))
                .is_some()),
            "it holds no results: expected what `nehive solve --format json` prints, or CSV headed instance,seed,value"
        );
        let (mut trials, mut places) = (Vec::<Trial>::new(), HashMap::new());
        for (number, row) in (1..).zip(&rows) {
            let trial = Trial::of_row(row).with_context(|| format!("result {number}"))?;
            let seed = row.get("seed").map(str::trim);
            let place = *places.entry((trial.instance.clone(), seed)).or_insert(trials.len());
            let Some(earlier) = trials.get_mut(place) else {
                trials.push(trial);
                continue;
            };
            if row.get("sequence").is_some() || !earlier.go_on_to(&trial) {
                let seed = seed.map_or("no seed".into(), |seed| format!("seed {seed}"));
                bail!("it has {} twice with {seed}", trial.instance);
            }
        }
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { name, trials, is_incomplete })
    }
}

impl Trial {
    fn of_row(row: &Saved) -> anyhow::Result<Self> {
        let number = |key: &str| {
            let parse = |text: &str| {
                let number =
                    text.trim().parse().ok().filter(|number| (0.0..1e100).contains(number));
                number.with_context(|| format!("its {key} is {text:?}, and no number from 0 up"))
            };
            row.get(key).map(parse).transpose()
        };
        let instance = canonical(row.get("instance").context("it names no instance")?.trim());
        let (value, is_partial) =
            (number("value")?.or(number("makespan")?), row.get("partial") == Some("true"));
        ensure!(value.is_some() || is_partial, "it has no value");
        let size = number("jobs")?
            .zip(number("machines")?)
            .map(|(jobs, machines)| (jobs as u64, machines as u64));
        let points = row.get("trace").unwrap_or_default().split(['(', ')']);
        let point = |point: &str| {
            point.split_once(' ').and_then(|(at, value)| at.parse().ok().zip(value.parse().ok()))
        };
        Ok(Self {
            instance,
            size,
            input_value: number("input_value")?.or(number("input_makespan")?),
            objective: row
                .get("objective")
                .or(row.get("makespan").and(Some("makespan")))
                .map(|objective| problem(objective, row.get("rules"))),
            best_known: number("best_known")?,
            budget: row
                .get("settings")
                .and_then(|settings| budget(&serde_json::from_str(settings).ok()?)),
            value,
            is_partial,
            seconds: number("seconds")?,
            trace: points
                .filter_map(point)
                .filter(|&(at, value): &(f64, f64)| (at + value).is_finite())
                .collect(),
        })
    }

    /// Takes in the next row of a trace, if that is one.
    fn go_on_to(&mut self, next: &Self) -> bool {
        let points = self.seconds.zip(self.value).zip(next.seconds.zip(next.value));
        let Some((last, new)) = points.filter(|(last, new)| last.0 <= new.0 && new.1 < last.1)
        else {
            return false;
        };
        self.trace.extend(self.trace.is_empty().then_some(last).into_iter().chain([new]));
        (self.seconds, self.value) = (next.seconds, next.value);
        true
    }
}

/// The benchmark of this name, in any letter case.
pub(super) fn benchmark(name: &str) -> Option<&'static benchmarks::Benchmark> {
    benchmarks::select(name)?.ok().filter(|chosen| chosen.len() == 1)?.first()
}

fn problem(objective: &str, rules: Option<&str>) -> String {
    rules.map_or(objective.into(), |rules| format!("{objective} with {rules}"))
}

fn canonical(name: &str) -> String {
    benchmark(name).map_or(name, |benchmark| benchmark.name).to_owned()
}

fn budget(settings: &Value) -> Option<String> {
    if let Some(seconds) = settings["time"].as_f64() {
        return Some(format!(
            "{:.3} s of one core",
            seconds * settings["threads"].as_f64().unwrap_or(1.0)
        ));
    }
    let amount =
        ["orders", "width", "iterations"].into_iter().find(|name| !settings[name].is_null());
    settings.is_object().then(|| {
        amount
            .map_or("no limit".into(), |name| format!("--{name} {}", text::plain(&settings[name])))
    })
}
