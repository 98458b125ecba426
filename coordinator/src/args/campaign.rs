use service::ServiceArgs;
use store::{Campaign, Store};

#[derive(clap::Args)]
pub(crate) struct CampaignArgs {
    /// A campaign's name or id, or `last`
    campaign: String,

    #[command(flatten)]
    pub(crate) services: ServiceArgs,
}

impl CampaignArgs {
    pub(crate) async fn find(&self) -> anyhow::Result<(Store, Campaign)> {
        let store = open_store(&self.services).await?;
        let campaign = store.find_campaign(&self.campaign).await?;
        Ok((store, campaign))
    }
}

/// The database, once its schema is known to be this binary's.
pub(crate) async fn open_store(services: &ServiceArgs) -> anyhow::Result<Store> {
    let store = Store::for_command(services.database_url()?)?;
    store.check_schema().await?;
    Ok(store)
}
