use anyhow::ensure;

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
        report(findings(&store, &campaign).await?, self.output)
    }
}

pub(super) fn report(
    (findings, damaged): (Vec<Finding>, Vec<String>),
    output: Output,
) -> anyhow::Result<()> {
    output.detailed_list(&findings.iter().map(Finding::record).collect::<Vec<_>>())?;
    ensure!(
        damaged.is_empty(),
        "left out {}, which the database holds damaged",
        damaged.join(", ")
    );
    Ok(())
}
