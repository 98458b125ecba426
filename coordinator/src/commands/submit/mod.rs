mod dry_run;
pub(super) mod slicing;

use std::sync::Arc;

use flowshop::Plan;
use frontend::args::{InstanceArgs, SearchArgs, parse_count};
use frontend::experiment::{Design, Input, Settings};
use frontend::failure::bad_input;
use frontend::output;
use frontend::records::Finding;
use queue::Broker;
use service::LogArgs;
use store::{Campaign, Request, Run, Store, Submission};
use uuid::Uuid;

use super::{status, wait};
use crate::args::{ClusterArgs, parse_weight, user};
use crate::records::findings;

const MAX_NAME_CHARS: usize = 200;

#[derive(clap::Args)]
#[command(mut_arg("instances", |arg| arg.required(false).required_unless_present("start_from")))]
pub(crate) struct Args {
    /// The campaign's name. The same command again joins that campaign
    #[arg(long, required_unless_present = "dry_run", value_parser = parse_name)]
    name: Option<String>,

    /// Tie orders per slice [default: two seconds of one core, or more on a large cluster]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    slice_orders: Option<u64>,

    /// The campaign's share of the workers, against other campaigns' weights
    #[arg(long, default_value_t = 1.0, value_parser = parse_weight)]
    weight: f64,

    /// ig, beam, auto, prove: improve this campaign's results; with no INSTANCE, on all its instances
    #[arg(long, value_name = "CAMPAIGN")]
    start_from: Option<String>,

    /// Wait for the end, dispatching if nothing else does, and print the results
    #[arg(long)]
    wait: bool,

    /// Only say how many slices and core-hours it would take, at this machine's speed; needs no service
    #[arg(long)]
    dry_run: bool,

    #[command(flatten)]
    instances: InstanceArgs,

    #[command(flatten)]
    search: SearchArgs,

    #[command(flatten)]
    cluster: ClusterArgs,

    #[command(flatten)]
    logs: LogArgs,
}

impl Args {
    pub(crate) async fn run(self) -> anyhow::Result<()> {
        self.logs.init(tracing::Level::WARN);
        let design = self.search.design()?;
        let mut inputs = self.instances.inputs()?;
        let earlier = match &self.start_from {
            Some(earlier) => Some(self.earlier(earlier, &design, &mut inputs).await?),
            None => None,
        };
        let plans = slicing::plan(&inputs, &design, self.slice_orders)?;
        let (Some(name), false) = (&self.name, self.dry_run) else {
            return dry_run::report(&inputs, &plans, &design, self.cluster.output);
        };

        let store = self.cluster.store()?;
        store.ensure_schema().await?;
        if self.wait {
            check_broker(&store, &self.cluster).await?;
        }
        let Self { weight, slice_orders, .. } = self;
        let (campaign, is_new) = store
            .submit(&Submission {
                name,
                settings: &Settings::of_design(&design, inputs[0].named.instance.rules()).to_json(),
                request: Request { weight, slice_orders, start_from: self.start_from.as_deref() },
                runs: &runs(&inputs, &plans, &design).collect::<Vec<_>>(),
                earlier: earlier.as_ref(),
                user: user().as_deref(),
            })
            .await?;
        if !is_new {
            output::note(format_args!("{name:?} was submitted already, and is {}", campaign.state));
        }
        if self.wait {
            wait::wait_and_report(&store, &self.cluster, campaign).await
        } else {
            status::report(&store, &campaign, self.cluster.output).await
        }
    }

    /// Finds the campaign to start from. With no instances, takes its.
    async fn earlier(
        &self,
        earlier: &str,
        design: &Design,
        inputs: &mut Vec<Input>,
    ) -> anyhow::Result<Campaign> {
        if design.search.method.searches_ties() {
            return Err(bad_input("--start-from is only for --method ig or beam or auto or prove"));
        }
        let store = self.cluster.checked_store().await?;
        let campaign = store.find_campaign(earlier).await?;
        let (found, _damaged) = findings(&store, &campaign, false).await?;
        if inputs.is_empty() {
            self.instances.clone().inherit_rules(&campaign.name, &campaign.settings)?;
            *inputs = inputs_of(&found);
        }
        for Input { named, .. } in inputs {
            let mut same = found.iter().filter(|finding| finding.named.instance == named.instance);
            if same.all(|finding| finding.outcome.best.is_none()) {
                output::note(format_args!(
                    "{earlier} has no result for {}, which starts afresh",
                    named.name
                ));
            }
        }
        Ok(campaign)
    }
}

/// By instance, and then by seed.
pub(super) fn runs<'a>(
    inputs: &'a [Input],
    plans: &'a [Plan],
    design: &'a Design,
) -> impl Iterator<Item = Run<'a>> {
    inputs.iter().zip(plans).flat_map(move |(Input { named, source }, plan)| {
        let run = move |&seed| Run {
            named,
            source,
            search: design.search_for(&named.instance, seed),
            plan,
        };
        design.seeds.list().iter().map(run)
    })
}

/// The instances of a campaign's findings.
pub(super) fn inputs_of(findings: &[Finding]) -> Vec<Input> {
    let input = |runs: &[Finding]| Input {
        named: Arc::clone(&runs[0].named),
        source: runs[0].origin.source.clone(),
    };
    findings.chunk_by(|a, b| Arc::ptr_eq(&a.named, &b.named)).map(input).collect()
}

/// A command that waits may have to dispatch: better to fail before anything is stored.
pub(super) async fn check_broker(store: &Store, cluster: &ClusterArgs) -> anyhow::Result<()> {
    if !store.situation().await?.has_dispatcher && store.may_dispatch().await? {
        Broker::new(cluster.services.amqp_url()?)?.check().await?;
    }
    Ok(())
}

fn parse_name(name: &str) -> Result<String, String> {
    if name.trim().is_empty() || name.chars().count() > MAX_NAME_CHARS {
        Err(format!("a name has 1 to {MAX_NAME_CHARS} characters"))
    } else if name == "last" || Uuid::try_parse(name).is_ok() {
        Err("`last` and ids already stand for campaigns".into())
    } else {
        Ok(name.to_owned())
    }
}
