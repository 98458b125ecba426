use service::ServiceArgs;
use store::{Campaign, Store};

use crate::output::Output;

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

    pub(crate) fn output(&self) -> Output {
        self.cluster.output
    }
}
