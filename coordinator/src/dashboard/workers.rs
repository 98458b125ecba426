//! The pages on workers, and on what went wrong with them.

use axum::extract::State;
use frontend::output::text;
use maud::{Markup, html};
use store::{FailedSlice, Obstacle, Refusal, Store, Worker};

use super::layout::{Page, page, table};

pub(super) const MAX_FAILURES: u32 = 100;

pub(super) async fn workers(State(store): State<Store>) -> Page {
    let row = |worker: Worker| {
        html! {
            td { (worker.name) }
            td.prose { (worker.trouble.unwrap_or_else(|| text::first_few(&worker.running))) }
            td { (worker.running_since.unwrap_or_default()) }
            td { (worker.threads) } td { (worker.instruction_set) }
            td { (text::magnitude(&format!("{:.0}", worker.orders_per_second))) }
            td { (worker.slices_done) } td { (worker.results_refused) } td { (worker.last_seen) }
        }
    };
    let headings = [
        "Worker",
        "Running",
        "Since",
        "Threads",
        "Instruction set",
        "Orders a second",
        "Slices done",
        "Refused",
        "Last seen",
    ];
    let rows = store.workers().await?.into_iter().map(row).collect();
    let notices = store
        .worker_obstacles()
        .await?
        .into_iter()
        .filter(|obstacle| *obstacle != Obstacle::NoWorker);
    let content = html! {
        @for notice in notices { p.notice { (notice) } }
        (table(&headings, rows, "No worker is alive. Start one with: nehive-worker"))
    };
    Ok(page("Workers", true, content))
}

pub(super) async fn failures(State(store): State<Store>) -> Page {
    let row = |refusal: Refusal| {
        html! {
            td { (refusal.worker) } td { (refusal.campaign.unwrap_or_default()) }
            td { (refusal.instance.unwrap_or_default()) } td.prose { (refusal.reason) }
        }
    };
    let refused = store.refusals(MAX_FAILURES).await?.into_iter().map(row).collect();
    let content = html! {
        h2 { "Failed slices" }
        (failure_table(&store.failed_slices(None, MAX_FAILURES).await?))
        h2 { "Refused results" }
        (table(&["Worker", "Campaign", "Instance", "Reason"], refused, "No result has been refused."))
    };
    Ok(page("Failures", true, content))
}

pub(super) fn failure_table(failed: &[FailedSlice]) -> Markup {
    let row = |slice: &FailedSlice| {
        html! {
            td { (slice.campaign) } td { (slice.instance) } td { (text::magnitude(&slice.index_start)) }
            td { (slice.tries) } td.prose { (slice.reason) }
        }
    };
    html! {
        (table(&["Campaign", "Instance", "From index", "Tries", "Reason"], failed.iter().map(row).collect(), "No slice has failed."))
        @if failed.len() == MAX_FAILURES as usize { p { "The view nehive.failed_slices has the rest." } }
    }
}
