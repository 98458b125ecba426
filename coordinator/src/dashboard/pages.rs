use axum::extract::{Path, State};
use flowshop::Objective;
use formats::Schedule;
use frontend::output::text;
use frontend::records::shown_bound;
use maud::{Markup, html};
use store::{Campaign, Entry, Pace, Store};

use super::charts;
use super::layout::{Page, Problem, figures, page, table};
use super::summaries::class_table;
use super::workers::{MAX_FAILURES, failure_table};
use crate::records::campaign_settings;

/// Past this many operations a chart would weigh megabytes.
const MAX_GANTT_OPERATIONS: usize = 50_000;
const PROOF_HEADINGS: [&str; 3] = ["Lower bound", "Proof", "Core time left"];

pub(super) async fn campaigns(State(store): State<Store>) -> Page {
    let (campaigns, mut rows) = (store.campaigns().await?, Vec::new());
    let notices = store.obstacles(&campaigns).await?;
    for campaign in campaigns.iter().rev() {
        let pace = store.pace(campaign).await?;
        rows.push(html! {
            td { a href={ "/campaigns/" (campaign.id) } { (campaign.name) } }
            td { span.state.(campaign.state) { (campaign.state) } }
            td { (progress(campaign.share_done(), campaign.slices_done as u64, campaign.slices_total as u64)) }
            td { (pace.map(rate).unwrap_or_default()) }
            td { (pace.map(|pace| text::duration(pace.seconds_left)).unwrap_or_default()) }
            td { (campaign.search.method.name()) }
            td.prose { (campaign_settings(campaign).without("method").flags()) }
            td { (campaign.instances) }
            td { (campaign.owner) }
        });
    }
    let headings = [
        "Campaign",
        "State",
        "Slices",
        "Rate",
        "Time left",
        "Method",
        "Settings",
        "Instances",
        "Owner",
    ];
    let if_empty = "No campaign yet. Start one with: nehive submit ta091-ta120 --name large";
    Ok(page(
        "Campaigns",
        true,
        html! { @for notice in notices { p.notice { (notice) } } (table(&headings, rows, if_empty)) },
    ))
}

pub(super) async fn campaign(State(store): State<Store>, Path(id): Path<String>) -> Page {
    let campaign = store.find_campaign(&id).await?;
    let pace = store.pace(&campaign).await?;
    let (entries, classes) = (store.entries(&campaign).await?, store.classes(&campaign).await?);
    let has_seeds = entries.len() as i64 > campaign.instances;
    let row = |entry: &Entry| {
        html! {
            td { a href={ "/campaigns/" (campaign.id) "/instances/" (entry.position) } { (entry.name) } }
            @if has_seeds { td { (entry.search.seed) } }
            td { (value(entry).unwrap_or_default()) }
            td { (deviation(entry).unwrap_or_default()) }
            td { (entry.best_known.map(|best| entry.value_unit.display(best)).unwrap_or_default()) }
            td { (entry.jobs) " × " (entry.machines) }
            td { (progress(entry.share_done(), entry.slices_done, entry.slices_total)) }
            @if entry.proof.is_some() { @for figure in proof_figures(entry) { td { (figure.unwrap_or_default()) } } }
        }
    };
    let rows = entries.iter().map(row).collect();
    let objective = objective(entries.first().map(|entry| entry.objective).unwrap_or_default());
    let mut headings = vec!["Instance", &objective, "Deviation", "Best known", "Size", "Slices"];
    headings.splice(1..1, has_seeds.then_some("Seed"));
    headings.extend(PROOF_HEADINGS.iter().filter(|_| campaign.search.method.is_proof()));
    let (notices, failed) = (
        store.obstacles(std::slice::from_ref(&campaign)).await?,
        store.failed_slices(Some(&campaign), MAX_FAILURES).await?,
    );
    let content = html! {
        @for notice in notices { p.notice { (notice) } }
        (figures(&[
            ("State", Some(campaign.state.to_string())),
            ("Method", Some(campaign.search.method.name().into())),
            ("Slices", Some(format!("{} / {}", campaign.slices_done, campaign.slices_total))),
            ("Rate", pace.map(rate)),
            ("Time left", pace.map(|pace| text::duration(pace.seconds_left))),
            ("CPU time", Some(text::duration(campaign.cpu_seconds))),
            ("Owner", Some(campaign.owner.to_string())),
        ]))
        p { code { (campaign_settings(&campaign).flags()) } }
        h2 { "Classes" } (class_table(&classes))
        h2 { "Instances" a href={ "/campaigns/" (campaign.id) "/results.csv" } { "CSV" } }
        (table(&headings, rows, ""))
        @if !failed.is_empty() { h2 { "Failed slices" } (failure_table(&failed)) }
    };
    Ok(page(
        &campaign.name,
        matches!(campaign.state, store::State::Running | store::State::Paused),
        content,
    ))
}

pub(super) async fn instance(
    State(store): State<Store>,
    Path((id, position)): Path<(String, u32)>,
) -> Page {
    let (campaign, entry) = find_entry(&store, &id, position).await?;
    let named = store.named_instance(&campaign, &entry).await?;
    let (history, counts) = (
        store.traces(&campaign, Some(&entry)).await?.remove(&position).unwrap_or_default(),
        store.makespan_counts(&campaign, &entry).await?,
    );
    let schedule =
        entry.outcome.best.as_ref().and_then(|best| Schedule::new(&named, &best.sequence).ok());
    let [_, proof, left] = proof_figures(&entry);
    let (unit, neh) = (entry.value_unit, entry.outcome.neh_makespan);
    let content = html! {
        p { "In " a href={ "/campaigns/" (campaign.id) } { (campaign.name) } ": " (entry.jobs) " jobs on " (entry.machines) " machines, seed " (entry.search.seed) "." }
        (figures(&[
            (&objective(entry.objective), value(&entry)),
            ("Makespan", entry.makespan.filter(|_| entry.objective != Objective::Makespan).map(|time| entry.unit.display(time))),
            ("Rules", named.instance.rules().summary()),
            ("Deviation", deviation(&entry)),
            ("Best known", entry.best_known.map(|best| unit.display(best))),
            ("Plain NEH", neh.map(|neh| unit.display(neh))),
            ("Lower bound", entry.lower_bound().or(shown_bound(&named.instance, None)).map(|bound| unit.display(bound))),
            ("Proof", proof),
            ("Core time left", left),
            ("Slices", Some(format!("{} / {}", entry.slices_done, entry.slices_total))),
        ]))
        div.charts {
            @if !history.is_empty() { section { h2 { "Best over time" } div.panel { (charts::history(&history, entry.cpu_seconds, unit)) } } }
            @if !counts.is_empty() { section { h2 { @if entry.objective == Objective::Makespan { "Makespans" } @else { "Values" } " over tie orders" } div.panel { (charts::spread(&counts, neh, unit)) } } }
        }
        @if let Some(schedule) = &schedule {
            h2 { "Schedule" a href={ "/campaigns/" (campaign.id) "/instances/" (position) "/schedule.csv" } { "CSV" } }
            @if entry.jobs * entry.machines <= MAX_GANTT_OPERATIONS { div.panel.gantt { (formats::gantt(schedule)) } }
            @else { p.empty { "Too large to draw here: use nehive results --gantt" } }
        } @else { p.empty { "No slice has finished yet." } }
    };
    Ok(page(&entry.name, entry.outcome.partial && campaign.state == store::State::Running, content))
}

pub(super) async fn find_entry(
    store: &Store,
    id: &str,
    position: u32,
) -> Result<(Campaign, Entry), Problem> {
    let campaign = store.find_campaign(id).await?;
    let entry = store.entry(&campaign, position).await?;
    Ok((campaign, entry.ok_or(Problem::NotFound)?))
}

fn proof_figures(entry: &Entry) -> [Option<String>; PROOF_HEADINGS.len()] {
    let target = entry
        .proof
        .and_then(|proof| proof.target)
        .map(|target| format!("proving {}", entry.value_unit.display(target)));
    [
        entry.lower_bound().map(|bound| entry.value_unit.display(bound)),
        entry.outcome.optimal.then(|| "optimal".into()).or(target),
        entry.proof.and_then(|proof| proof.core_seconds_left).map(text::duration),
    ]
}

fn progress(share: f64, done: u64, total: u64) -> Markup {
    html! { progress value=(share) {} " " (done) " / " (total) }
}

fn rate(pace: Pace) -> String {
    match pace.orders_per_second {
        1.0.. => format!("{} orders/s", text::magnitude(&format!("{:.0}", pace.orders_per_second))),
        _ => format!("{:.1} slices/s", pace.slices_per_second),
    }
}

fn value(entry: &Entry) -> Option<String> {
    entry.outcome.best.as_ref().map(|best| entry.value_unit.display(best.makespan))
}

/// As a heading.
fn objective(objective: Objective) -> String {
    let name = objective.to_string().replace('-', " ");
    name[..1].to_uppercase() + &name[1..]
}

fn deviation(entry: &Entry) -> Option<String> {
    entry.deviation_pct().map(|percent| format!("{percent:.2}%"))
}
