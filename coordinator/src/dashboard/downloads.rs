use axum::extract::{Path, State};
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::IntoResponse;
use formats::Schedule;
use frontend::output::to_csv;
use frontend::records::Finding;
use store::Store;

use super::layout::Problem;
use super::pages::find_entry;
use crate::records::findings;

pub(super) async fn results_csv(
    State(store): State<Store>,
    Path(id): Path<String>,
) -> Result<impl IntoResponse, Problem> {
    let (findings, _damaged) = findings(&store, &store.find_campaign(&id).await?, false).await?;
    let records =
        tokio::task::block_in_place(|| findings.iter().map(Finding::record).collect::<Vec<_>>());
    Ok(download(
        to_csv(&records).map_err(|error| Problem::Database(error.to_string()))?.into_bytes(),
    ))
}

pub(super) async fn schedule_csv(
    State(store): State<Store>,
    Path((id, position)): Path<(String, u32)>,
) -> Result<impl IntoResponse, Problem> {
    let (campaign, entry) = find_entry(&store, &id, position).await?;
    let named = store.named_instance(&campaign, &entry).await?;
    let schedule = entry.outcome.best.and_then(|best| Schedule::new(&named, &best.sequence).ok());
    schedule
        .and_then(|schedule| formats::schedule_csv(&[schedule]).ok())
        .map(download)
        .ok_or(Problem::NotFound)
}

fn download(csv: Vec<u8>) -> impl IntoResponse {
    ([(CONTENT_TYPE, "text/csv; charset=utf-8"), (CONTENT_DISPOSITION, "attachment")], csv)
}
