use store::{Campaign, Store};

use crate::args::CampaignArgs;
use crate::output::Output;
use crate::records::{Finding, findings};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    campaign: CampaignArgs,

    #[command(flatten)]
    output: Output,
}

impl Args {
    pub(crate) async fn run(self) -> anyhow::Result<()> {
        let (store, campaign) = self.campaign.find().await?;
        report(&store, &campaign, self.output).await
    }
}

pub(super) async fn report(
    store: &Store,
    campaign: &Campaign,
    output: Output,
) -> anyhow::Result<()> {
    let findings = findings(store, campaign).await?;
    output.detailed_list(&findings.iter().map(Finding::record).collect::<Vec<_>>())
}
