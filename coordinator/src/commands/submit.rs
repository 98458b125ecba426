use std::time::Duration;

use flowshop::{Method, NamedInstance, Plan, Search, Slicing, Solution};
use queue::Broker;
use service::LogArgs;
use store::Submission;
use uuid::Uuid;

use super::{status, wait};
use crate::args::{ClusterArgs, InstanceArgs, SearchArgs, parse_count, refusal};
use crate::failure::bad_input;
use crate::output::{self, Cell, Record};
use crate::records::findings;

const SLICE_SECONDS: f64 = 2.0;
const TIMED_SLICES: f64 = 1000.0;
const MAX_SLICES: u64 = 2_000_000;
const MAX_NAME_CHARS: usize = 200;

#[derive(clap::Args)]
#[command(mut_arg("instances", |arg| arg.required(false).required_unless_present("start_from")))]
pub(crate) struct Args {
    /// The campaign's name, which must be new
    #[arg(long, required_unless_present = "dry_run", value_parser = parse_name)]
    name: Option<String>,

    /// Tie orders per slice [default: about two seconds of one core]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    slice_orders: Option<u64>,

    /// The campaign's share of the workers, against other campaigns' weights
    #[arg(long, default_value_t = 1.0, value_parser = parse_weight)]
    weight: f64,

    /// ig, beam, auto: improve this campaign's results; with no INSTANCE, on all its instances
    #[arg(long, value_name = "CAMPAIGN")]
    start_from: Option<String>,

    /// Wait for the end, dispatching if nothing else does, and print the results
    #[arg(long)]
    wait: bool,

    /// Only say how many slices and core-hours it would take; needs no service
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
        let search = self.search.search()?;
        let mut instances = self.instances.load()?;
        let starts = match &self.start_from {
            Some(earlier) => self.starts(earlier, &search, &mut instances).await?,
            None => Vec::new(),
        };
        let entries = self.plan(instances, &search)?;
        let (Some(name), false) = (&self.name, self.dry_run) else {
            return self.cluster.output.one(&estimate(&entries));
        };

        let store = self.cluster.store()?;
        store.ensure_schema().await?;
        if self.wait && !store.dispatcher_is_alive().await? {
            // This command will have to dispatch: better to fail before anything is stored.
            Broker::new(self.cluster.services.amqp_url()?)?.check().await?;
        }
        let id = store
            .submit(&Submission {
                name,
                search: &search,
                weight: self.weight,
                entries: &entries,
                starts: &starts,
            })
            .await?;
        let campaign = store.find_campaign(&id.to_string()).await?;
        if self.wait {
            wait::wait_and_report(&store, &self.cluster, campaign).await
        } else {
            status::report(&store, &campaign, self.cluster.output).await
        }
    }

    /// An earlier campaign's best for each instance, told by its times. With no instances, takes its.
    async fn starts(
        &self,
        earlier: &str,
        search: &Search,
        instances: &mut Vec<NamedInstance>,
    ) -> anyhow::Result<Vec<Option<Solution>>> {
        if search.method.searches_ties() {
            return Err(bad_input("--start-from is only for --method ig or beam or auto"));
        }
        let store = self.cluster.checked_store().await?;
        let (found, _damaged) = findings(&store, &store.find_campaign(earlier).await?).await?;
        if instances.is_empty() {
            instances.extend(found.iter().map(|finding| finding.named.clone()));
        }
        let start = |named: &NamedInstance| {
            let same = found.iter().filter(|finding| finding.named.instance == named.instance);
            let best = same.filter_map(|finding| finding.outcome.best.clone()).min();
            if best.is_none() {
                output::note(format_args!(
                    "{earlier} has no result for {}, which starts afresh",
                    named.name
                ));
            }
            best.map(|best| Solution { order_index: None, ..best })
        };
        Ok(instances.iter().map(start).collect())
    }

    fn plan(
        &self,
        instances: Vec<NamedInstance>,
        search: &Search,
    ) -> anyhow::Result<Vec<(NamedInstance, Plan)>> {
        let seconds = slice_seconds(&search.method, instances.len());
        let slicing = self.slice_orders.map_or(Slicing::Relay(seconds), Slicing::Orders);
        let mut entries = Vec::new();
        for named in instances {
            let plan = flowshop::plan(&named.instance, search, slicing)
                .map_err(|error| refusal(&named, error))?;
            entries.push((named, plan));
        }
        match slices(&entries) {
            ..=MAX_SLICES => Ok(entries),
            slices => Err(bad_input(format!(
                "the campaign would have {slices} slices, and the limit is {MAX_SLICES}: \
                 make them larger with --slice-orders, or split the campaign"
            ))),
        }
    }
}

/// Workers pool their gains between slices. The fewer the instances, the more workers share each,
/// so a timed campaign is cut finer until it has enough slices.
fn slice_seconds(method: &Method, instances: usize) -> f64 {
    let share = |time: Duration| time.as_secs_f64() * instances as f64 / TIMED_SLICES;
    method.time().map_or(SLICE_SECONDS, |time| share(time).min(SLICE_SECONDS))
}

fn slices(entries: &[(NamedInstance, Plan)]) -> u64 {
    entries.iter().fold(0, |sum, (_, plan)| sum.saturating_add(plan.slices()))
}

fn estimate(entries: &[(NamedInstance, Plan)]) -> Record {
    let seconds: f64 = entries.iter().map(|(_, plan)| plan.core_seconds()).sum();
    Record::default()
        .column("instances", entries.len())
        .column("slices_total", slices(entries))
        .column("core_hours", Cell::rounded(seconds / 3600.0, 4))
        .column("core_seconds", Cell::rounded(seconds, 1))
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

fn parse_weight(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|weight| (0.001..=1000.0).contains(weight))
        .ok_or("expected a number from 0.001 to 1000")
}
