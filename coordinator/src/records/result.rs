use flowshop::{NamedInstance, Outcome, Search, TieSpace, percent_above};
use store::{Campaign, Store, StoreError};

use super::job_numbers;
use crate::output::{Cell, Record};

/// What a search found for an instance, here or in a campaign.
pub(crate) struct Finding {
    pub(crate) named: NamedInstance,
    pub(crate) search: Search,
    pub(crate) outcome: Outcome,
    /// Elapsed for a local search; the slices' CPU time for a campaign.
    pub(crate) seconds: f64,
}

impl Finding {
    pub(crate) fn record(&self) -> Record {
        let Self { named, search, outcome, seconds } = self;
        let best = outcome.best.as_ref();
        let makespan = best.map(|best| best.makespan);
        let tie_orders = TieSpace::new(&named.instance).size().clone();
        Record::default()
            .column("instance", &*named.name)
            .column("jobs", named.instance.jobs())
            .column("machines", named.instance.machines())
            .column("method", search.method.name())
            .column("makespan", Cell::time(named.unit, makespan))
            .flag("partial", outcome.partial)
            .column("best_known", Cell::time(named.unit, named.best_known))
            .column(
                "deviation_pct",
                Cell::rounded(makespan.and_then(|m| percent_above(m, named.best_known?)), 2),
            )
            .detail("tie_orders", Cell::count(Some(&tie_orders)))
            .column("orders_tried", Cell::count(Some(&outcome.orders_tried)))
            .flag(
                "exhaustive",
                outcome.orders_tried == tie_orders
                    && best.is_some_and(|best| best.order_index.is_some()),
            )
            .detail("order_index", best.and_then(|best| best.order_index.clone()).map(String::from))
            .data("seed", search.seed)
            .flag("reverse", search.reverse)
            .column("seconds", Cell::rounded(*seconds, 3))
            .detail("sequence", best.map(|best| job_numbers(&best.sequence)))
    }
}

/// A campaign's findings so far, in the order of its instances, and the names of the instances that
/// the database holds damaged.
pub(crate) async fn findings(
    store: &Store,
    campaign: &Campaign,
) -> Result<(Vec<Finding>, Vec<String>), StoreError> {
    let (mut findings, mut damaged) = (Vec::new(), Vec::new());
    for entry in store.entries(campaign).await? {
        match store.named_instance(campaign, &entry).await {
            Err(StoreError::Damaged(_)) => damaged.push(entry.name),
            named => findings.push(Finding {
                named: named?,
                search: campaign.search.clone(),
                outcome: entry.outcome,
                seconds: entry.cpu_seconds,
            }),
        }
    }
    Ok((findings, damaged))
}
