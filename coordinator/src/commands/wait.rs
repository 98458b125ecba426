use std::time::{Duration, Instant};

use anyhow::{anyhow, bail};
use frontend::args::FileArgs;
use frontend::output::{self, Progress, text};
use queue::Broker;
use service::{Backoff, LogArgs, ServiceArgs, UrlError, retry_while};
use store::{Campaign, Obstacle, State, Store, StoreError};

use super::{results, status};
use crate::args::{CampaignArgs, ClusterArgs};
use crate::dispatcher;
use crate::records::findings;

const POLL: Duration = Duration::from_millis(100);
/// How often to look at more than the counters. It also gives workers time to start.
const REVIEW: Duration = Duration::from_secs(2);

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    campaign: CampaignArgs,

    #[command(flatten)]
    logs: LogArgs,
}

impl Args {
    pub(crate) async fn run(self) -> anyhow::Result<()> {
        self.logs.init(tracing::Level::WARN);
        let (store, campaign) = self.campaign.find().await?;
        wait_and_report(&store, &self.campaign.cluster, campaign).await
    }
}

pub(super) async fn wait_and_report(
    store: &Store,
    args: &ClusterArgs,
    campaign: Campaign,
) -> anyhow::Result<()> {
    let campaign = tokio::select! {
        ended = until_ended(store, &args.services, campaign.clone()) => ended?,
        () = service::termination()? => return Err(farewell(store, &campaign).await),
    };
    let (findings, damaged) =
        retry_while(StoreError::may_pass, || findings(store, &campaign, false)).await?;
    let reported = results::report(findings, &damaged, &FileArgs::default(), args.output);
    verdict(store, &campaign).await.and(reported)
}

/// This command may have been the only dispatcher, and then leaves the campaign stranded.
async fn farewell(store: &Store, campaign: &Campaign) -> anyhow::Error {
    let look = async {
        // Long enough for a standby to take over.
        tokio::time::sleep(dispatcher::STANDBY_TICK + 2 * POLL).await;
        store.obstacles(&[store.refresh(campaign).await?]).await
    };
    match tokio::time::timeout(REVIEW, look).await {
        Ok(Ok(obstacles)) if obstacles.is_empty() => output::note("the campaign goes on"),
        Ok(Ok(obstacles)) => obstacles.into_iter().for_each(output::note),
        _ => output::note(
            "the campaign goes on only while a dispatcher is alive, such as `nehive serve`",
        ),
    }
    anyhow!(
        "interrupted: `nehive wait` takes {:?} up again, and dispatches it if nothing else does",
        campaign.name
    )
}

/// Waits through outages, and stands by as a dispatcher if it knows the broker and has the right.
async fn until_ended(
    store: &Store,
    services: &ServiceArgs,
    campaign: Campaign,
) -> anyhow::Result<Campaign> {
    let broker = match services.amqp_url() {
        Err(UrlError::Missing(..)) => None,
        url => Some(Broker::new(url?)?),
    };
    let (Some(broker), true) = (broker, store.may_dispatch().await?) else {
        return Ok(watch(store.for_service(1), campaign).await?);
    };
    tokio::select! {
        biased;
        ended = watch(store.for_service(1), campaign) => Ok(ended?),
        error = dispatcher::run(store, &broker) => Err(error),
    }
}

/// An error, unless every slice of the campaign is done.
async fn verdict(store: &Store, campaign: &Campaign) -> anyhow::Result<()> {
    match campaign.state {
        State::Done => Ok(()),
        State::Failed => {
            status::failures(store, campaign).await?.into_iter().for_each(output::note);
            bail!(
                "{} of {} slices failed: `nehive retry` runs them again",
                campaign.slices_failed,
                campaign.slices_total
            )
        }
        state => bail!("the campaign is {state}: `nehive resume` lets it go on"),
    }
}

async fn watch(store: Store, campaign: Campaign) -> Result<Campaign, StoreError> {
    let progress = Progress::new(&campaign.name);
    let mut watch = Watch {
        store,
        campaign,
        progress,
        reviewed: Instant::now(),
        time_left: String::new(),
        said: Vec::new(),
    };
    let mut backoff = Backoff::default();
    while matches!(watch.campaign.state, State::Running | State::Paused) {
        tokio::time::sleep(POLL).await;
        match watch.look().await {
            Err(error) if error.may_pass() => backoff.after(error).await,
            looked => looked.map(|()| backoff.reset())?,
        }
    }
    Ok(watch.campaign)
}

struct Watch {
    store: Store,
    campaign: Campaign,
    progress: Progress,
    reviewed: Instant,
    time_left: String,
    /// The obstacles at the last review, so that each is said once.
    said: Vec<Obstacle>,
}

impl Watch {
    async fn look(&mut self) -> Result<(), StoreError> {
        self.campaign = self.store.refresh(&self.campaign).await?;
        if self.reviewed.elapsed() >= REVIEW {
            self.review().await?;
        }
        let Campaign { slices_done, slices_total, .. } = self.campaign;
        let message = format!("{slices_done}/{slices_total} slices{}", self.time_left);
        self.progress.update(self.campaign.share_done(), message);
        Ok(())
    }

    async fn review(&mut self) -> Result<(), StoreError> {
        self.reviewed = Instant::now();
        let pace = self.store.pace(&self.campaign).await?;
        self.time_left = pace
            .map(|pace| format!(", {} left", text::duration(pace.seconds_left)))
            .unwrap_or_default();
        let obstacles = self.store.obstacles(std::slice::from_ref(&self.campaign)).await?;
        for obstacle in obstacles.iter().filter(|obstacle| !self.said.contains(obstacle)) {
            self.progress.note(obstacle);
        }
        self.said = obstacles;
        Ok(())
    }
}
