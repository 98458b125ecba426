//! Results summed up: a campaign's classes, the records, and a comparison.

use axum::extract::{Query, State};
use frontend::output::text;
use maud::{Markup, html};
use store::{Best, Class, Store};

use super::layout::{Page, figures, page, table};
use crate::comparison::{Comparison, Run, Table};
use crate::records::campaign_settings;

pub(super) fn class_table(classes: &[Class]) -> Markup {
    let row = |class: &Class| {
        html! {
            td { (class.jobs) " × " (class.machines) }
            td { (class.instances) }
            td { (percent(class.mean_deviation_pct)) }
            td { (percent(class.best_deviation_pct)) }
            td { (class.runs_finished) " / " (class.runs) }
            td { (text::duration(class.cpu_seconds)) }
        }
    };
    let headings =
        ["Size", "Instances", "Mean deviation", "Of the best seeds", "Runs finished", "CPU time"];
    table(&headings, classes.iter().map(row).collect(), "")
}

pub(super) async fn records(State(store): State<Store>) -> Page {
    let records = store.records().await?;
    let row = |best: &Best| {
        html! {
            td { (best.instance) }
            td { (best.jobs) " × " (best.machines) }
            td { (best.problem) }
            td { (best.value) }
            td { (best.best_known.as_deref().unwrap_or_default()) }
            td { (percent(best.deviation_pct)) @if best.standing == Some(-1) { " " span.state.done { "record" } } }
            td { a href={ "/campaigns/" (best.campaign_id) } { (best.campaign) } }
            td { (best.method) }
        }
    };
    let count = |standing| {
        Some(records.iter().filter(|best| best.standing == Some(standing)).count().to_string())
    };
    let headings =
        ["Instance", "Size", "Problem", "Value", "Best known", "Deviation", "Campaign", "Method"];
    let content = html! {
        (figures(&[("Below the best known", count(-1)), ("Equal to it", count(0)), ("Above it", count(1))]))
        (table(&headings, records.iter().map(row).collect(), "No campaign has a result yet."))
    };
    Ok(page("Records", false, content))
}

pub(super) async fn compare(
    State(store): State<Store>,
    Query(query): Query<Vec<(String, String)>>,
) -> Page {
    let (mut chosen, mut runs) = (Vec::new(), Vec::new());
    for (_, reference) in query.iter().filter(|(key, _)| key == "run") {
        let campaign = store.find_campaign(reference).await?;
        if !chosen.contains(&campaign.id) {
            chosen.push(campaign.id);
            runs.push(Run::of_campaign(&store, &campaign).await?);
        }
    }
    let choices = store.campaigns().await?.into_iter().map(|campaign| {
        html! {
            td { label { input type="checkbox" name="run" value=(campaign.id) checked[chosen.contains(&campaign.id)]; " " (campaign.name) } }
            td { span.state.(campaign.state) { (campaign.state) } }
            td.prose { (campaign_settings(&campaign).flags()) }
        }
    });
    let comparison =
        (!runs.is_empty()).then(|| tokio::task::block_in_place(|| Comparison::of(&runs)));
    let content = html! {
        @match comparison {
            Some(Ok(comparison)) => {
                @for note in &comparison.notes { p.notice { (note) } }
                @for own in comparison.tables() { h2 { (own.title) } (marked_table(&own)) }
                h2 { "Plots" } div.panel { (comparison.plot()) }
            }
            Some(Err(error)) => p.notice { (error) },
            None => {}
        }
        h2 { "Campaigns to compare" }
        form action="/compare" {
            (table(&["Campaign", "State", "Settings"], choices.collect(), "No campaign yet."))
            p { button { "Compare" } }
        }
    };
    Ok(page("Compare", false, content))
}

fn marked_table(own: &Table) -> Markup {
    let row = |row: &Vec<(String, bool)>| html! { @for (text, is_marked) in row { td { @if *is_marked { b { (text) } } @else { (text) } } } };
    table(
        &Vec::from_iter(own.headings.iter().map(String::as_str)),
        own.rows.iter().map(row).collect(),
        "",
    )
}

fn percent(percent: Option<f64>) -> String {
    percent.map(|percent| format!("{percent:.2}%")).unwrap_or_default()
}
