//! Recomputes saved results: what `--format json` or `csv` printed, or a table of records.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::Path;

use anyhow::{Context as _, ensure};
use flowshop::{Context, JobId, Method, NamedInstance, Outcome, Search, Solution, benchmarks};
use frontend::args::InstanceArgs;
use frontend::failure::bad_input;
use frontend::output::{self, text};
use frontend::records::Finding;

use super::Verdict;
use crate::audit;
use crate::records::Saved;

/// The fields that follow from the instance and the sequence.
const DERIVED: [&str; 23] = [
    "neh_value",
    "input_value",
    "setup_times",
    "blocked_times",
    "value",
    "jobs",
    "machines",
    "makespan",
    "optimal",
    "deviation_pct",
    "lower_bound",
    "gap_pct",
    "neh_makespan",
    "gain_over_neh_pct",
    "input_makespan",
    "gain_over_input_pct",
    "tie_orders",
    "sequence_names",
    "bottleneck",
    "busy_times",
    "idle_times",
    "waiting_times",
    "flow_times",
];

pub(super) fn verify(
    path: &Path,
    given: &InstanceArgs,
    rerun: bool,
) -> anyhow::Result<Vec<Verdict>> {
    let results =
        read(path).map_err(|error| bad_input(format!("{}: {error:#}", path.display())))?;
    let mut loaded = HashMap::new();
    let verify = |saved: &Saved| {
        let name = saved.get("instance").unwrap_or_default();
        let settings =
            saved.get("settings").and_then(|settings| serde_json::from_str(settings).ok());
        let given = settings.map_or_else(|| given.clone(), |settings| given.under(&settings));
        let instances = match loaded.entry(given.source(None).to_string()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(given.load()?),
        };
        let mut candidates: Vec<_> =
            instances.iter().filter(|named| named.name == name).cloned().collect();
        if candidates.is_empty() {
            let benchmark = benchmarks::select(name).and_then(Result::ok);
            candidates
                .extend(benchmark.and_then(|chosen| Some(given.benchmark(&chosen[0]).ok()?.named)));
            candidates.extend(given.near(path, name));
        }
        let named =
            candidates.into_iter().min_by_key(|named| !saved.fits(named)).ok_or_else(|| {
                bad_input(format!(
                    "cannot find the instance {name:?}: name its file after {}",
                    path.display()
                ))
            })?;
        let mut verdict = Verdict {
            instance: name.into(),
            seed: saved.get("seed").and_then(|seed| seed.parse().ok()),
            ..Verdict::default()
        };
        let checked = saved.check(named, rerun, &mut verdict);
        verdict.note(checked);
        Ok(verdict)
    };
    results.iter().map(verify).collect()
}

fn read(path: &Path) -> anyhow::Result<Vec<Saved>> {
    let (results, is_cut_off) = Saved::read(path)?;
    if is_cut_off {
        output::note(format_args!("{} is cut off after {} results", path.display(), results.len()));
    }
    ensure!(
        results.iter().all(|saved| saved.get("instance").is_some())
            && results.iter().any(|saved| saved.get("sequence").is_some()),
        "it holds no results, each with an instance, a makespan and a sequence"
    );
    Ok(results)
}

impl Saved {
    /// Tells instances of one name apart.
    fn fits(&self, named: &NamedInstance) -> bool {
        let as_given = named.value_unit().number(Solution::as_given(&named.instance).makespan);
        self.get("input_value")
            .or(self.get("input_makespan"))
            .is_none_or(|saved| is_same(saved, &as_given))
    }

    fn check(
        &self,
        mut named: NamedInstance,
        rerun: bool,
        verdict: &mut Verdict,
    ) -> anyhow::Result<()> {
        if self.get("makespan").or(self.get("sequence")).is_none() {
            // An instance that a campaign had not reached.
            return Ok(());
        }
        ensure!(self.get("makespan").is_some(), "it has no makespan");
        let best = self.solution(&named)?;
        verdict.note(self.check_origin(&named, &best));
        let mut outcome = Outcome::default();
        outcome.optimal = self.get("optimal") == Some("true");
        let scale = 10f64.powi(named.value_unit().decimals.into());
        let time = |key| match self.get(key)?.parse::<u64>() {
            Ok(whole) if named.value_unit().decimals == 0 => Some(whole),
            _ => Some((self.get(key)?.parse::<f64>().ok()? * scale).round() as u64),
        };
        outcome.lower_bound = time("lower_bound").filter(|_| self.get("method") == Some("prove"));
        let raised = outcome.lower_bound.filter(|&bound| bound > named.instance.lower_bound());
        if let Some(bound) = outcome.optimal.then_some(best.makespan).or(raised) {
            let seconds = self.get("seconds").and_then(|seconds| seconds.parse().ok());
            verdict.test_proof(&named.instance, bound, &best, seconds.unwrap_or(0.0), rerun);
        }
        // Spares the run of NEH where there is nothing to hold it against.
        outcome.partial = self.get("neh_value").or(self.get("neh_makespan")).is_none();
        outcome.best = Some(best);
        // The tables may have changed since, or the user had their own.
        named.best_known = time("best_known");
        let finding = Finding {
            named: named.into(),
            calendar: None,
            search: Search::new(Method::NEH),
            outcome,
            seconds: 0.0,
            origin: Default::default(),
            trace: None,
        };
        let own = Self::of_json(&finding.record().to_json());
        if !finding.named.instance.is_plain() && own.get("lower_bound").is_none() {
            ensure!(
                self.get("lower_bound").is_none(),
                "it has a lower bound, and none is known under its rules"
            );
        }
        for key in DERIVED {
            if let Some((saved, own)) =
                self.get(key).zip(own.get(key)).filter(|(a, b)| !is_same(a, b))
            {
                verdict.problems.push(format!("{key} is given as {saved} but recomputes to {own}"));
            }
        }
        Ok(())
    }

    fn solution(&self, named: &NamedInstance) -> anyhow::Result<Solution> {
        let words = self
            .get("sequence")
            .context("it has no sequence")?
            .trim_matches(['{', '}', '[', ']'])
            .split([' ', ',']);
        let job = |word: &str| {
            word.parse()
                .ok()
                .and_then(JobId::from_number)
                .with_context(|| format!("there is no job {word:?}"))
        };
        let sequence =
            words.filter(|word| !word.is_empty()).map(job).collect::<Result<Vec<_>, _>>()?;
        let makespan = named.instance.value(&sequence).context("the sequence is no permutation")?;
        let order_index = self
            .get("order_index")
            .map(str::parse)
            .transpose()
            .context("its order index is no whole number")?;
        Ok(Solution { makespan, order_index, sequence })
    }

    fn check_origin(&self, named: &NamedInstance, best: &Solution) -> anyhow::Result<()> {
        let (Some(index), Some(method)) = (&best.order_index, self.get("method")) else {
            return Ok(());
        };
        let mut neh = Search::new(Method::NEH);
        neh.reverse = self.get("reverse") == Some("true");
        if method != "ss2" {
            return audit::check_origin(&named.instance, &neh, best, &Context::default());
        }
        // A file does not say what --keep was, but ss2 never loses to NEH on the same order.
        let plain = audit::replay(&named.instance, &neh, index, &Context::default())?;
        ensure!(best.makespan <= plain.makespan, "its order index gives a better sequence");
        Ok(())
    }
}

/// Texts, or numbers with whatever zeros end their fractions.
fn is_same(one: &str, other: &str) -> bool {
    let trimmed = |text: &str| match text.split_once('.') {
        Some((whole, fraction)) => format!("{whole}.{}", fraction.trim_end_matches('0')),
        None => format!("{text}."),
    };
    let unsigned_zero =
        |text: &str| Some(trimmed(text)).filter(|text| text != "-0.").unwrap_or("0.".into());
    unsigned_zero(&text::for_terminal(one)) == unsigned_zero(&text::for_terminal(other))
}
