use anyhow::ensure;

use crate::args::{CampaignArgs, FileArgs};
use crate::output::{Output, Record};
use crate::records::findings;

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
        let (mut findings, damaged) = findings(&store, &campaign).await?;
        self.files.prepare(findings.iter_mut().map(|finding| &mut finding.named))?;
        let printed = report(&self.files.records(&findings)?, &damaged, self.campaign.output());
        self.files.write(&findings).and(printed)
    }
}

pub(super) fn report(records: &[Record], damaged: &[String], output: Output) -> anyhow::Result<()> {
    output.detailed_list(records)?;
    ensure!(
        damaged.is_empty(),
        "left out {}, which the database holds damaged",
        damaged.join(", ")
    );
    Ok(())
}
