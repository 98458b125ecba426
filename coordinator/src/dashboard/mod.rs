//! The read-only web pages, `/metrics` and `/healthz`.

mod access;
mod charts;
mod downloads;
mod layout;
mod metrics;
mod pages;
mod summaries;
mod workers;

use axum::Router;
use axum::extract::State;
use axum::http::{StatusCode, header::CONTENT_TYPE};
use axum::middleware::from_fn_with_state;
use axum::routing::get;
use store::Store;

pub(crate) use self::access::Access;

pub(crate) fn router(store: Store, access: Access) -> Router {
    Router::new()
        .route("/", get(pages::campaigns))
        .route("/campaigns/{id}", get(pages::campaign))
        .route("/campaigns/{id}/results.csv", get(downloads::results_csv))
        .route("/campaigns/{id}/instances/{position}", get(pages::instance))
        .route("/campaigns/{id}/instances/{position}/schedule.csv", get(downloads::schedule_csv))
        .route("/records", get(summaries::records))
        .route("/compare", get(summaries::compare))
        .route("/workers", get(workers::workers))
        .route("/failures", get(workers::failures))
        .route("/metrics", get(metrics::metrics))
        .route("/style.css", get(([(CONTENT_TYPE, "text/css")], include_str!("style.css"))))
        .fallback(async || layout::Problem::NotFound)
        .layer(from_fn_with_state(access, access::guard))
        .route("/healthz", get(health))
        .with_state(store)
}

/// Open to probes, so it gives no detail.
async fn health(State(store): State<Store>) -> (StatusCode, &'static str) {
    let is_sending = async || store.situation().await.is_ok_and(|now| now.trouble.is_none());
    service::health(store.check_schema().await.is_ok() && is_sending().await)
}
