use anyhow::ensure;

use crate::args::{CampaignArgs, FileArgs};
use crate::output::Output;
use crate::records::{Finding, Report, findings};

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
        let (mut findings, damaged) =
            findings(&store, &campaign, self.files.trace.is_some()).await?;
        self.files.prepare(findings.iter_mut().map(|finding| &mut finding.named))?;
        report(findings, &damaged, &self.files, self.campaign.output())
    }
}

pub(super) fn report(
    findings: Vec<Finding>,
    damaged: &[String],
    files: &FileArgs,
    output: Output,
) -> anyhow::Result<()> {
    let has_seeds = findings.windows(2).any(|pair| pair[0].search.seed != pair[1].search.seed);
    let mut report = Report::new(output, files, has_seeds)?;
    let added = findings
        .into_iter()
        .enumerate()
        .try_for_each(|(place, finding)| report.add(place, finding));
    report.finish().and(added)?;
    ensure!(
        damaged.is_empty(),
        "left out {}, which the database holds damaged",
        damaged.join(", ")
    );
    Ok(())
}
