//! `verify`: recomputes what a campaign has stored, or what a file has saved.

mod campaign;
mod file;
mod trees;

use std::path::Path;

use anyhow::{bail, ensure};
use flowshop::proof::Finding;
use flowshop::{Context, Instance, Solution, benchmarks};
use frontend::args::InstanceArgs;
use frontend::failure::bad_input;
use frontend::output::{self, Cell, Record, text};
use service::UrlError;

use crate::args::ClusterArgs;
use crate::audit;

#[derive(clap::Args)]
#[command(mut_arg("instances", |arg| {
    arg.required(false).help("For a file: its instances, if they are no benchmarks and do not lie beside it")
}))]
pub(crate) struct Args {
    /// A campaign's name or id, `last`, or results saved as JSON or CSV
    #[arg(value_name = "CAMPAIGN|FILE")]
    results: String,

    /// Also run this share of the slices again, such as 0.05 or 5%, and every proof
    #[arg(long, value_name = "SHARE", default_value = "0", value_parser = parse_share)]
    rerun: f64,

    #[command(flatten)]
    instances: InstanceArgs,

    #[command(flatten)]
    cluster: ClusterArgs,
}

/// What was found of one instance's result.
#[derive(Default)]
struct Verdict {
    instance: String,
    seed: Option<u64>,
    slices_checked: Option<usize>,
    slices_rerun: Option<usize>,
    /// What became of a claim to be optimal, or of a raised lower bound.
    proof: Option<&'static str>,
    problems: Vec<String>,
}

impl Args {
    pub(crate) async fn run(self) -> anyhow::Result<()> {
        let path = Path::new(&self.results);
        let verdicts = if path.exists() && !path.is_dir() {
            file::verify(path, &self.instances, self.rerun > 0.0)?
        } else if let Err(error @ UrlError::Missing(..)) = self.cluster.services.database_url() {
            return Err(bad_input(format!(
                "there is no file {:?}, and for a campaign {error}",
                self.results
            )));
        } else if !self.instances.is_empty() {
            return Err(bad_input(format!(
                "there is no file {:?}, and a campaign has its own instances",
                self.results
            )));
        } else {
            let store = self.cluster.checked_store().await?;
            campaign::verify(&store, &store.find_campaign(&self.results).await?, self.rerun).await?
        };
        let has_seeds = verdicts.iter().any(|verdict| verdict.seed != verdicts[0].seed);
        let records =
            verdicts.iter().map(Verdict::record).map(|record| record.showing("seed", has_seeds));
        self.cluster.output.list(&records.collect::<Vec<_>>())?;
        let wrong: Vec<_> =
            verdicts.iter().filter(|verdict| !verdict.problems.is_empty()).collect();
        let names: Vec<_> = wrong.iter().map(|verdict| verdict.instance.clone()).collect();
        ensure!(
            wrong.is_empty(),
            "{} of {} results are wrong: {}",
            wrong.len(),
            verdicts.len(),
            text::first_few(&names)
        );
        output::tell(format_args!("nothing is wrong in {} results", verdicts.len()));
        Ok(())
    }
}

impl Verdict {
    fn note(&mut self, checked: anyhow::Result<()>) {
        self.problems.extend(checked.err().map(|problem| format!("{problem:#}")));
    }

    /// For a lower bound that was claimed after so many seconds of search, with this as the best.
    fn test_proof(
        &mut self,
        instance: &Instance,
        bound: u64,
        best: &Solution,
        seconds: f64,
        rerun: bool,
    ) {
        let tested = proof(instance, bound, best, seconds, rerun);
        self.proof = Some(*tested.as_ref().unwrap_or(&"false"));
        self.note(tested.map(drop));
    }

    fn record(&self) -> Record {
        Record::default()
            .column("instance", &*self.instance)
            .column("ok", self.problems.is_empty())
            .column("slices_checked", self.slices_checked)
            .column("slices_rerun", self.slices_rerun)
            .column("proof", self.proof)
            .column(
                "problems",
                Cell::from(self.problems.clone()).shown_as(text::first_few(&self.problems)),
            )
            .data("seed", self.seed)
    }
}

fn proof(
    instance: &Instance,
    bound: u64,
    best: &Solution,
    seconds: f64,
    rerun: bool,
) -> anyhow::Result<&'static str> {
    if bound <= instance.lower_bound() {
        return Ok("by the lower bound");
    }
    let published = benchmarks::recognise(instance).map(|benchmark| benchmark.best_known);
    let least = published.into_iter().fold(best.makespan, u64::min);
    let finding = if least < bound {
        Finding::Refuted(least)
    } else if rerun {
        let mut context = Context::default();
        context.threads = rayon::current_num_threads();
        audit::challenge(instance, bound, best, seconds, &context)
    } else {
        return Ok("not rerun");
    };
    match finding {
        Finding::Confirmed => Ok("confirmed"),
        Finding::Open => Ok("not found again"),
        Finding::Refuted(makespan) if bound == best.makespan => {
            bail!("it is called optimal, and there is a sequence of {makespan}")
        }
        Finding::Refuted(makespan) => {
            bail!("its lower bound is {bound}, and there is a sequence of {makespan}")
        }
    }
}

fn parse_share(text: &str) -> Result<f64, &'static str> {
    let share = match text.strip_suffix('%') {
        Some(percent) => percent.parse().map(|percent: f64| percent / 100.0),
        None => text.parse(),
    };
    share
        .ok()
        .filter(|share| (0.0..=1.0).contains(share))
        .ok_or("expected a share from 0 to 1, such as 0.05 or 5%")
}
