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
    metrics.gauge(
        "dispatcher_up",
        "Whether a dispatcher is alive.",
        store.dispatcher_is_alive().await?,
    );
    metrics.gauge("workers", "Live worker processes.", workers.len() as f64);
    metrics.gauge(
        "worker_threads",
        "Their threads.",
        workers.iter().map(|worker| worker.threads).sum::<i32>(),
    );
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
