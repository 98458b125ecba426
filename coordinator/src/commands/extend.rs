//! `extend`: more instances, seeds, orders or time for a campaign.

use std::collections::HashMap;
use std::time::Duration;

use flowshop::{BigUint, Instance, Method, Orders, Search, Slicing, TieSpace};
use frontend::args::{InstanceArgs, parse_orders, parse_time, parse_time_per_cell, refusal};
use frontend::experiment::{Design, Input, Seeds, Settings, with_time};
use frontend::failure::bad_input;
use frontend::output;
use service::LogArgs;
use store::{Campaign, Entry, Extension, Growth, Run};

use super::submit::{check_broker, inputs_of, runs, slicing};
use super::{status, wait};
use crate::args::CampaignArgs;
use crate::records::findings;

#[derive(clap::Args)]
#[command(mut_arg("instances", |arg| arg.required(false).help("Instances to add, as for submit")))]
#[command(group = clap::ArgGroup::new("more").required(true).multiple(true)
    .args(["instances", "seeds", "orders", "time", "time_per_cell"]))]
pub(crate) struct Args {
    #[command(flatten)]
    campaign: CampaignArgs,

    #[command(flatten)]
    instances: InstanceArgs,

    /// Seeds to add; those that it has are passed over
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    seeds: Option<Seeds>,

    /// ss1, ss2: the new total of tie orders for each run
    #[arg(long, value_name = "K", value_parser = parse_orders)]
    orders: Option<Orders>,

    /// The new total time for each run
    #[arg(long, value_name = "DURATION", value_parser = parse_time)]
    time: Option<Duration>,

    /// The same, as jobs x machines x this
    #[arg(long, value_name = "DURATION", value_parser = parse_time_per_cell, conflicts_with = "time")]
    time_per_cell: Option<Duration>,

    /// Wait for the end, dispatching if nothing else does, and print the results
    #[arg(long)]
    wait: bool,

    #[command(flatten)]
    logs: LogArgs,
}

impl Args {
    pub(crate) async fn run(mut self) -> anyhow::Result<()> {
        self.logs.init(tracing::Level::WARN);
        let (store, campaign) = self.campaign.find_own().await?;
        let ((found, damaged), entries) =
            (findings(&store, &campaign, false).await?, store.entries(&campaign).await?);
        anyhow::ensure!(damaged.is_empty(), "the database holds {} damaged", damaged.join(", "));
        self.instances.inherit_rules(&campaign.name, &campaign.settings)?;
        let design = self.design(&campaign, &entries)?;
        let inputs = joined(inputs_of(&found), self.instances.inputs()?)?;
        let plans = slicing::plan(&inputs, &design, campaign.slice_orders)?;

        let known: HashMap<_, _> =
            entries.iter().map(|entry| ((&entry.name, entry.search.seed), entry)).collect();
        let (mut added, mut growths) = (Vec::new(), Vec::new());
        for run in runs(&inputs, &plans, &design) {
            match known.get(&(&run.named.name, run.search.seed)) {
                Some(entry) => growths.extend(growth(entry, run)?),
                None => added.push(run),
            }
        }
        if self.wait {
            check_broker(&store, &self.campaign.cluster).await?;
        }
        if added.is_empty() && growths.is_empty() {
            output::note("the campaign has all of that already");
        } else {
            let earlier = match &campaign.started_from {
                Some(name) if !added.is_empty() => Some(store.find_campaign(name).await?),
                _ => None,
            };
            let extension = Extension {
                settings: &Settings::of_design(&design, inputs[0].named.instance.rules()).to_json(),
                search: &design.any_search(&inputs[0].named.instance),
                entries: &entries,
                growths: &growths,
                runs: &added,
                earlier: earlier.as_ref(),
            };
            store.extend(&campaign, &extension).await?;
        }
        let campaign = store.refresh(&campaign).await?;
        match self.wait {
            true => wait::wait_and_report(&store, &self.campaign.cluster, campaign).await,
            false => status::report(&store, &campaign, self.campaign.output()).await,
        }
    }

    /// The campaign's, with what is asked for.
    fn design(&self, campaign: &Campaign, entries: &[Entry]) -> anyhow::Result<Design> {
        let mut search = campaign.search.clone();
        let mut time_per_cell = Settings::stored(&campaign.settings).time("time_per_cell");
        if let Some(time) = self.time.or(self.time_per_cell) {
            if search.method.time().is_none() {
                return Err(bad_input(format!("{:?} has no time limit to raise", campaign.name)));
            }
            (search.method, time_per_cell) = (with_time(&search.method, time), self.time_per_cell);
        }
        if let Some(more) = &self.orders {
            match &mut search.method {
                Method::Ss1 { orders } | Method::Ss2 { orders, .. }
                    if !matches!(orders, Orders::One(_)) =>
                {
                    orders.clone_from(more)
                }
                _ => {
                    return Err(bad_input(format!(
                        "{:?} draws no sample of tie orders to add to",
                        campaign.name
                    )));
                }
            }
        }
        let seeds = Seeds::one(search.seed).and(entries.iter().map(|entry| entry.search.seed));
        let seeds = seeds.and(self.seeds.iter().flat_map(Seeds::list).copied());
        Ok(Design { search, seeds, time_per_cell })
    }
}

fn joined(mut inputs: Vec<Input>, more: Vec<Input>) -> anyhow::Result<Vec<Input>> {
    for input in more {
        match inputs.iter().find(|known| known.named.name == input.named.name) {
            None => inputs.push(input),
            Some(known)
                if (&known.named.instance, known.named.unit)
                    == (&input.named.instance, input.named.unit) => {}
            Some(_) => {
                return Err(bad_input(format!(
                    "the campaign has another instance called {}: rename the file",
                    input.named.name
                )));
            }
        }
    }
    Ok(inputs)
}

/// What turns an entry into the wanted run, if it is not that yet.
fn growth<'a>(
    entry: &Entry,
    Run { named, mut search, plan, .. }: Run<'a>,
) -> anyhow::Result<Option<Growth<'a>>> {
    let refuse = |cause: &str| Err(bad_input(format!("{}: {cause}", named.name)));
    let from = match (entry.search.method.time(), search.method.time()) {
        (Some(old), Some(new)) if new < old => return refuse("its time can rise, but not fall"),
        (Some(old), Some(new)) if new.as_millis() == old.as_millis() => return Ok(None),
        (Some(_), _) if search.method.is_proof() => Some(BigUint::ZERO),
        (Some(old), _) => Some(old.as_millis().into()),
        _ => {
            let Some(((old, _, earlier), (new, keep, _))) =
                sampling(&entry.search).zip(sampling(&search))
            else {
                return Ok(None);
            };
            let [done, wanted] = [old, new].map(|orders| sample_size(orders, &named.instance));
            if wanted < done {
                return refuse("its orders can rise, but not fall");
            } else if old == new {
                return Ok(None);
            } else if wanted > done && entry.outcome.partial {
                return refuse(
                    "a run gets more orders only once it has ended: `nehive wait` first",
                );
            }
            let earlier =
                Vec::from_iter(earlier.iter().copied().chain((wanted > done).then_some(done)));
            if !earlier.is_empty() {
                search.method = Method::Resample { orders: new.clone(), keep, earlier };
                flowshop::plan(&named.instance, &search, Slicing::WHOLE)
                    .map_err(|error| refusal(named, error))?;
            }
            (wanted > done).then_some(BigUint::ZERO)
        }
    };
    Ok(Some(Growth { position: entry.position, search, work: from.map(|from| (plan, from)) }))
}

/// The orders of ss1 or ss2, what it keeps, and the sizes of its earlier samples.
fn sampling(search: &Search) -> Option<(&Orders, Option<usize>, &[u64])> {
    match &search.method {
        Method::Ss1 { orders } => Some((orders, None, &[])),
        Method::Ss2 { orders, keep } => Some((orders, Some(*keep), &[])),
        Method::Resample { orders, keep, earlier } => Some((orders, *keep, earlier)),
        _ => None,
    }
}

fn sample_size(orders: &Orders, instance: &Instance) -> u64 {
    let all = TieSpace::new(instance).size().try_into().unwrap_or(u64::MAX);
    if let Orders::Sample(count) = *orders { count.min(all) } else { all }
}
