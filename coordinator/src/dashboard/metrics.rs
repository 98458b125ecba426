use axum::extract::State;
use service::Metrics;
use store::{Campaign, Store, StoreError};

pub(super) async fn metrics(State(store): State<Store>) -> String {
    let (mut metrics, is_up) =
        collect(&store).await.map_or((Metrics::default(), false), |metrics| (metrics, true));
    metrics.gauge("database_up", "Whether PostgreSQL answers.", is_up);
    metrics.into()
}

async fn collect(store: &Store) -> Result<Metrics, StoreError> {
    let (campaigns, workers) = (store.campaigns().await?, store.workers().await?);
    let mut metrics = Metrics::default();
    let situation = store.situation().await?;
    metrics.gauge("dispatcher_up", "Whether a dispatcher is alive.", situation.has_dispatcher);
    metrics.gauge(
        "dispatcher_blocked",
        "Whether the broker keeps it from sending work.",
        situation.trouble.is_some(),
    );
    metrics.gauge("workers", "Live worker processes.", workers.len() as f64);
    metrics.gauge(
        "worker_threads",
        "Their threads.",
        workers.iter().map(|worker| worker.threads).sum::<i32>(),
    );
    let troubled =
        workers.iter().map(|worker| (worker.name.as_str(), worker.trouble.is_some().into()));
    metrics.by_worker("worker_in_trouble", "Whether a live worker cannot work.", troubled);
    let refusals = store.refusals_by_worker().await?;
    let refused = refusals.iter().map(|(worker, refused)| (worker.as_str(), *refused as f64));
    metrics.by_worker("worker_results_refused", "A worker's results that were false.", refused);
    let each = |value: fn(&Campaign) -> f64| {
        campaigns.iter().map(move |campaign| (campaign.name.as_str(), value(campaign)))
    };
    metrics.by_campaign(
        "campaign_slices",
        "A campaign's slices.",
        each(|campaign| campaign.slices_total as f64),
    );
    metrics.by_campaign(
        "campaign_slices_done",
        "Its finished slices.",
        each(|campaign| campaign.slices_done as f64),
    );
    metrics.by_campaign(
        "campaign_slices_failed",
        "Its failed slices.",
        each(|campaign| campaign.slices_failed as f64),
    );
    metrics.by_campaign(
        "campaign_cpu_seconds",
        "The CPU time of its finished slices.",
        each(|campaign| campaign.cpu_seconds),
    );
    Ok(metrics)
}
