use anyhow::ensure;

use crate::args::{CampaignArgs, FileArgs};
use crate::output::Output;
use crate::records::{Finding, findings};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    campaign: CampaignArgs,

    #[command(flatten)]
    files: FileArgs,
}

impl Args {
    pub(crate) async fn run(self) -> anyhow::Result<()> {
        let (store, campaign) = self.campaign.find().await?;
        let (findings, damaged) = findings(&store, &campaign).await?;
        let printed = report(&findings, &damaged, self.campaign.output());
        self.files.write(&findings).and(printed)
    }
}

pub(super) fn report(
    findings: &[Finding],
    damaged: &[String],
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
