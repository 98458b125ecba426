use frontend::failure::bad_input;
use frontend::output::Output;
use service::ServiceArgs;
use store::{Campaign, Store};

/// Of a command that reports on a cluster.
#[derive(clap::Args)]
pub(crate) struct ClusterArgs {
    #[command(flatten)]
    pub(crate) output: Output,

    #[command(flatten)]
    pub(crate) services: ServiceArgs,
}

/// Of a command that reports on one campaign.
#[derive(clap::Args)]
pub(crate) struct CampaignArgs {
    /// A campaign's name or id, or `last`
    campaign: String,

    #[command(flatten)]
    pub(crate) cluster: ClusterArgs,
}

impl ClusterArgs {
    /// The database, whatever its schema.
    pub(crate) fn store(&self) -> anyhow::Result<Store> {
        Ok(Store::for_command(self.services.database_url()?)?)
    }

    /// The database, once its schema is known to be this binary's.
    pub(crate) async fn checked_store(&self) -> anyhow::Result<Store> {
        let store = self.store()?;
        store.check_schema().await?;
        Ok(store)
    }
}

impl CampaignArgs {
    pub(crate) async fn find(&self) -> anyhow::Result<(Store, Campaign)> {
        let store = self.cluster.checked_store().await?;
        let campaign = store.find_campaign(&self.campaign).await?;
        Ok((store, campaign))
    }

    /// As [`Self::find`], for a command that changes the campaign. Someone else may have submitted
    /// one since the user last looked, so `last` must be their own.
    pub(crate) async fn find_own(&self) -> anyhow::Result<(Store, Campaign)> {
        let (store, campaign) = self.find().await?;
        if self.campaign == "last" && !campaign.owner.is(user().as_deref()) {
            let Campaign { name, owner, .. } = campaign;
            return Err(bad_input(format!(
                "the last campaign, {name:?}, belongs to {owner}: give the name of the one that you mean"
            )));
        }
        Ok((store, campaign))
    }

    pub(crate) fn output(&self) -> Output {
        self.cluster.output
    }
}

/// Who is at this machine, which tells apart the people who share a login.
pub(crate) fn user() -> Option<String> {
    let mut names = ["USER", "LOGNAME"].into_iter().filter_map(|name| std::env::var(name).ok());
    names.find(|name| !name.is_empty())
}

pub(crate) fn parse_weight(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|weight| (0.001..=1000.0).contains(weight))
        .ok_or("expected a number from 0.001 to 1000")
}
