//! Changes a campaign's course. The database lets only its owner and operators do so.

use sqlx::query;

use crate::{Campaign, Result, Store};

impl Store {
    /// Lets running slices finish, and starts no others.
    pub async fn pause(&self, campaign: &Campaign) -> Result<()> {
        self.set_hold(campaign, Some("paused")).await
    }

    /// Makes workers drop the campaign's slices. Its results stay.
    pub async fn cancel(&self, campaign: &Campaign) -> Result<()> {
        self.set_hold(campaign, Some("cancelled")).await
    }

    pub async fn resume(&self, campaign: &Campaign) -> Result<()> {
        self.set_hold(campaign, None).await
    }

    async fn set_hold(&self, campaign: &Campaign, hold: Option<&str>) -> Result<()> {
        self.execute(query("select nehive.set_hold($1, $2)").bind(campaign.id).bind(hold)).await
    }

    pub async fn set_weight(&self, campaign: &Campaign, weight: f64) -> Result<()> {
        self.execute(query("select nehive.set_weight($1, $2)").bind(campaign.id).bind(weight)).await
    }

    /// Gives failed slices a fresh start.
    pub async fn retry(&self, campaign: &Campaign) -> Result<()> {
        self.execute(query("select nehive.retry_slices($1)").bind(campaign.id)).await
    }

    /// Removes a campaign with its results, and the instances that no other campaign uses.
    pub async fn delete(&self, campaign: &Campaign) -> Result<()> {
        self.cancel(campaign).await?;
        self.execute(query("select nehive.delete_campaign($1)").bind(campaign.id)).await
    }
}
