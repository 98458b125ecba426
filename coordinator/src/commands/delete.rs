use std::io::{IsTerminal, stdin};

use anyhow::ensure;
use frontend::failure::bad_input;
use frontend::output::{self, Record};
use store::Campaign;

use crate::args::CampaignArgs;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Do not ask
    #[arg(long, short)]
    yes: bool,

    #[command(flatten)]
    campaign: CampaignArgs,
}

impl Args {
    pub(crate) async fn run(self) -> anyhow::Result<()> {
        let (store, campaign) = self.campaign.find_own().await?;
        if !self.yes {
            confirm(&campaign)?;
        }
        store.delete(&campaign).await?;
        self.campaign
            .output()
            .one(&Record::default().column("name", campaign.name).column("state", "deleted"))
    }
}

fn confirm(campaign: &Campaign) -> anyhow::Result<()> {
    if !stdin().is_terminal() {
        return Err(bad_input("there is no terminal to ask on: pass --yes to delete the campaign"));
    }
    let Campaign { name, state, slices_done, .. } = campaign;
    output::tell(format_args!(
        "Delete {name:?} ({state}) with the results of {slices_done} slices? [y/N]"
    ));
    let mut answer = String::new();
    stdin().read_line(&mut answer)?;
    ensure!(matches!(&*answer.trim().to_lowercase(), "y" | "yes"), "nothing was deleted");
    Ok(())
}
