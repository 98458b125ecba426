//! `/metrics` and `/healthz`. They name no campaign, so they need no token.

use std::net::SocketAddr;
use std::sync::Arc;

use anyhow::Context;
use axum::Router;
use axum::routing::get;
use service::Metrics;
use tokio::net::TcpListener;

use crate::worker::Worker;

pub(crate) async fn start(worker: Arc<Worker>, address: SocketAddr) -> anyhow::Result<()> {
    let listener =
        TcpListener::bind(address).await.with_context(|| format!("cannot listen on {address}"))?;
    tracing::info!("listening on http://{}", listener.local_addr()?);
    let other = Arc::clone(&worker);
    let router = Router::new()
        .route("/healthz", get(async move || service::health(other.can_work())))
        .route("/metrics", get(async move || metrics(&worker)));
    tokio::spawn(axum::serve(listener, router).into_future());
    Ok(())
}

fn metrics(worker: &Worker) -> String {
    let (running, done) = worker.activity.slices();
    let mut metrics = Metrics::default();
    metrics.gauge("worker_connected", "Whether both services answer.", worker.is_connected());
    metrics.gauge(
        "worker_capacity",
        "The slices that it can run at once.",
        worker.identity.threads,
    );
    metrics.gauge("worker_slices_running", "The slices that it is running.", running as f64);
    metrics.counter("worker_slices_done_total", "The slices that it has finished.", done as f64);
    metrics.gauge(
        "worker_barred",
        "Whether it gets no more work, for its false results.",
        worker.is_barred(),
    );
    metrics.into()
}
