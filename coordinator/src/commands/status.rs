use flowshop::Objective;
use frontend::estimate;
use frontend::output::{self, Cell, Output, Record};
use store::{Campaign, Entry, Store, StoreError};

use crate::args::CampaignArgs;
use crate::records::campaign_record;

pub(super) async fn run(args: CampaignArgs) -> anyhow::Result<()> {
    let (store, campaign) = args.find().await?;
    report(&store, &campaign, args.output()).await
}

pub(super) async fn report(
    store: &Store,
    campaign: &Campaign,
    output: Output,
) -> anyhow::Result<()> {
    let pace = store.pace(campaign).await?;
    let entries = store.entries(campaign).await?;
    let has_seeds = entries.len() as i64 > campaign.instances;
    let best = entries.iter().map(best_so_far).map(|record| record.showing("seed", has_seeds));
    let is_unsurveyed = |entry: &Entry| {
        entry.outcome.partial && entry.proof.is_some_and(|proof| proof.core_seconds_left.is_none())
    };
    let core_seconds_left =
        Some(campaign.core_seconds_left).filter(|_| !entries.iter().any(is_unsurveyed));
    let record = campaign_record(campaign)
        .detail("slices_per_second", Cell::rounded(pace.map(|pace| pace.slices_per_second), 2))
        .detail("orders_per_second", Cell::rounded(pace.map(|pace| pace.orders_per_second), 0))
        .detail("seconds_left", Cell::duration(pace.map(|pace| pace.seconds_left)))
        .detail("core_seconds_left", Cell::duration(core_seconds_left));
    output.one_with_list(record, "best", &best.collect::<Vec<_>>())?;
    let open_proofs = entries.iter().filter(|entry| entry.proof.is_some() && entry.outcome.partial);
    estimate::proof_caveat(open_proofs.map(|entry| entry.jobs)).into_iter().for_each(output::note);
    store.obstacles(std::slice::from_ref(campaign)).await?.into_iter().for_each(output::note);
    failures(store, campaign).await?.into_iter().for_each(output::note);
    Ok(())
}

fn best_so_far(entry: &Entry) -> Record {
    let value = Cell::time(entry.value_unit, entry.outcome.best.as_ref().map(|best| best.makespan));
    let record = Record::default()
        .column("instance", &*entry.name)
        .data("seed", entry.search.seed)
        .column("slices_total", entry.slices_total)
        .column("slices_done", entry.slices_done)
        .column("makespan", Cell::time(entry.unit, entry.makespan))
        .column("value", value.shown_if(entry.objective != Objective::Makespan))
        .column("deviation_pct", Cell::rounded(entry.deviation_pct(), 2));
    let Some(proof) = entry.proof else { return record };
    record
        .column("lower_bound", Cell::time(entry.unit, entry.lower_bound()))
        .flag("optimal", entry.outcome.optimal)
        .column("proving", Cell::time(entry.unit, proof.target))
        .column("done_pct", Cell::rounded(100.0 * entry.share_done(), 1))
        .column("core_seconds_left", Cell::duration(proof.core_seconds_left))
}

/// The reasons of the first few failed slices.
pub(super) async fn failures(
    store: &Store,
    campaign: &Campaign,
) -> Result<Vec<String>, StoreError> {
    let failed = store.failed_slices(Some(campaign), 3).await?.into_iter();
    Ok(failed
        .map(|slice| {
            format!("a slice of {} failed {} times: {}", slice.instance, slice.tries, slice.reason)
        })
        .collect())
}
