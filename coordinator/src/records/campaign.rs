use store::{Campaign, State, Store, StoreError};

use crate::output::{Cell, Record};

pub(crate) const NO_WORKER: &str = "no worker is alive: start one with `nehive-worker`";
pub(crate) const NO_DISPATCHER: &str = "no dispatcher is alive: start one with `nehive serve`";

pub(crate) fn campaign_record(campaign: &Campaign) -> Record {
    Record::default()
        .column("name", &*campaign.name)
        .column("state", campaign.state.to_string())
        .column("method", campaign.search.method.name())
        .column("instances", campaign.instances)
        .column("slices_total", campaign.slices_total)
        .column("slices_done", campaign.slices_done)
        .column("slices_failed", campaign.slices_failed)
        .detail("cpu_seconds", Cell::rounded(campaign.cpu_seconds, 1))
        .column("submitted_at", &*campaign.submitted_at)
        .data("weight", campaign.weight)
        .detail("id", campaign.id.to_string())
}

/// What keeps a campaign from going on, with the command that helps.
pub(crate) async fn obstacles(
    store: &Store,
    campaign: &Campaign,
) -> Result<Vec<String>, StoreError> {
    let mut obstacles = Vec::new();
    if campaign.state == State::Paused {
        obstacles.push("the campaign is paused: `nehive resume` lets it go on");
    }
    if campaign.state == State::Running && !store.has_live_worker().await? {
        obstacles.push(NO_WORKER);
    }
    if campaign.state == State::Running && !store.dispatcher_is_alive().await? {
        obstacles.push(NO_DISPATCHER);
    }
    Ok(obstacles.into_iter().map(String::from).collect())
}
