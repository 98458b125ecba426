use std::collections::HashMap;
use std::sync::Arc;

use frontend::args::ClockArgs;
use frontend::experiment::{Origin, Settings};
use frontend::records::Finding;
use serde_json::Value;
use store::{Campaign, Store, StoreError};

/// A campaign's findings so far, by instance and then by seed, and the names of the instances that
/// the database holds damaged.
pub(crate) async fn findings(
    store: &Store,
    campaign: &Campaign,
    with_traces: bool,
) -> Result<(Vec<Finding>, Vec<String>), StoreError> {
    let (mut findings, mut damaged) = (Vec::new(), Vec::new());
    let entries = store.entries(campaign).await?;
    let mut traces = if with_traces { store.traces(campaign, None).await? } else { HashMap::new() };
    let origin = Origin {
        time_per_cell: Settings::stored(&campaign.settings).time("time_per_cell"),
        started_from: campaign.started_from.clone(),
        version: campaign.version.clone(),
        ..Origin::default()
    };
    for runs in entries.chunk_by(|a, b| a.place == b.place) {
        let named = match store.named_instance(campaign, &runs[0]).await {
            Err(StoreError::Damaged(_)) => {
                damaged.push(runs[0].name.clone());
                continue;
            }
            named => Arc::new(named?),
        };
        let clock = ClockArgs::stored(runs[0].source.as_ref().unwrap_or(&Value::Null));
        let calendar = clock.calendar(&named).unwrap_or_default();
        findings.extend(runs.iter().map(|entry| Finding {
            calendar: calendar.clone(),
            named: Arc::clone(&named),
            search: entry.search.clone(),
            outcome: entry.outcome.clone(),
            seconds: entry.cpu_seconds,
            origin: Origin { source: entry.source.clone().unwrap_or_default(), ..origin.clone() },
            trace: with_traces.then(|| traces.remove(&entry.position).unwrap_or_default()),
        }));
    }
    Ok((findings, damaged))
}
