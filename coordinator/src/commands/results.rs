use std::sync::Arc;

use anyhow::ensure;
use frontend::args::{ClockArgs, FileArgs};
use frontend::failure::bad_input;
use frontend::output::Output;
use frontend::records::{Finding, Report};

use crate::args::CampaignArgs;
use crate::records::findings;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    campaign: CampaignArgs,

    #[command(flatten)]
    files: FileArgs,

    #[command(flatten)]
    clock: ClockArgs,
}

impl Args {
    pub(crate) async fn run(self) -> anyhow::Result<()> {
        let (store, campaign) = self.campaign.find().await?;
        let (mut findings, damaged) =
            findings(&store, &campaign, self.files.trace.is_some()).await?;
        for Finding { named, calendar, .. } in &mut findings {
            match (named.time_unit, self.clock.unit) {
                (Some(own), Some(given)) if own != given => {
                    return Err(bad_input(format!(
                        "{}: its times were read as {own}, and --unit says {given}",
                        named.name
                    )));
                }
                (None, given @ Some(_)) => Arc::make_mut(named).time_unit = given,
                _ => {}
            }
            *calendar = self.clock.calendar(named)?.or(calendar.take());
        }
        self.files.check(findings.iter().map(|finding| &*finding.named))?;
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
    let mut report = Report::new(Some(output), files, has_seeds)?;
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
