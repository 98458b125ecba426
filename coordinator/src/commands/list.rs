use service::ServiceArgs;

use crate::args::open_store;
use crate::output::{self, Output};
use crate::records::campaign_record;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    services: ServiceArgs,
}

impl Args {
    pub(crate) async fn run(self) -> anyhow::Result<()> {
        let campaigns = open_store(&self.services).await?.campaigns().await?;
        if campaigns.is_empty() {
            output::note("there is no campaign yet: `nehive submit` starts one");
        }
        self.output.list(&campaigns.iter().map(campaign_record).collect::<Vec<_>>())
    }
}
