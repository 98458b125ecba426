use frontend::experiment::Settings;
use frontend::output::{Cell, Record};
use store::Campaign;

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
        .detail("weight", campaign.weight)
        .detail("id", campaign.id.to_string())
        .column("owner", Cell::from(&*campaign.owner.login).shown_as(campaign.owner.to_string()))
        .data("submitted_by", campaign.owner.user.clone())
        .column("settings", campaign_settings(campaign).to_cell())
        .detail("version", &*campaign.version)
}

pub(crate) fn campaign_settings(campaign: &Campaign) -> Settings {
    Settings::stored(&campaign.settings).with("start_from", campaign.started_from.clone())
}
