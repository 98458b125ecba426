//! All that is stored of an entry, as it stood at one moment, for `nehive verify`.

use std::collections::BTreeMap;

use flowshop::proof::Leg;
use flowshop::{BigUint, OrderIndex, Slice, Solution};
use sqlx::postgres::PgRow;
use sqlx::{Connection, FromRow, Row, query, query_as};

use crate::values::{big_column, damaged, order_index, slice, solution, time};
use crate::{Campaign, Entry, Result, Store};

pub struct Ledger {
    pub best: Option<Solution>,
    pub lower_bound: u64,
    pub orders_tried: BigUint,
    pub slices_done: i64,
    pub is_finished: bool,
    pub is_optimal: bool,
    /// The best's makespan each time that it fell, least first.
    pub improvements: Vec<i64>,
    pub makespan_counts: BTreeMap<i64, i64>,
    /// By sample or tree, and by rising range.
    pub results: Vec<SliceResult>,
}

pub struct SliceResult {
    pub slice: Slice,
    pub orders_tried: BigUint,
    pub makespan: Option<u64>,
    pub order_index: Option<OrderIndex>,
    pub worker: String,
    /// Whether any result of that worker was refused.
    pub is_suspect: bool,
    /// Of a search that was given more orders: the earlier sample that it belongs to.
    pub sample: Option<i32>,
    /// In a proof: the number of its tree, and what it walked.
    pub leg: Option<(i32, Leg)>,
}

/// Without its results.
impl FromRow<'_, PgRow> for Ledger {
    fn from_row(row: &PgRow) -> sqlx::Result<Self> {
        let (makespans, counts): (Vec<_>, Vec<_>) =
            (row.try_get("makespans")?, row.try_get("counts")?);
        Ok(Self {
            best: solution(row)?,
            lower_bound: time(row, "lower_bound")?.unwrap_or_default(),
            orders_tried: big_column(row, "orders_tried")?,
            slices_done: row.try_get("slices_done")?,
            is_finished: row.try_get("is_finished")?,
            is_optimal: row.try_get("optimal")?,
            improvements: row.try_get("improvements")?,
            makespan_counts: makespans.into_iter().zip(counts).collect(),
            results: Vec::new(),
        })
    }
}

impl FromRow<'_, PgRow> for SliceResult {
    fn from_row(row: &PgRow) -> sqlx::Result<Self> {
        let slice = slice(row)?;
        let leg = |tree| -> sqlx::Result<_> {
            let number =
                |column| time(row, column)?.ok_or_else(|| damaged(column, "it is missing"));
            let (pivot, below, nodes) = (number("pivot")?, number("below")?, number("nodes")?);
            Ok((
                tree,
                Leg { pivot, below, found: time(row, "makespan")?, end: slice.end.clone(), nodes },
            ))
        };
        Ok(Self {
            leg: row.try_get::<Option<_>, _>("tree")?.map(leg).transpose()?,
            slice,
            sample: row.try_get("sample")?,
            orders_tried: big_column(row, "orders_tried")?,
            makespan: time(row, "makespan")?,
            order_index: order_index(row, "order_index")?,
            worker: row.try_get("worker")?,
            is_suspect: row.try_get("is_suspect")?,
        })
    }
}

impl Store {
    pub async fn ledger(&self, campaign: &Campaign, entry: &Entry) -> Result<Ledger> {
        let totals = "select makespan, order_index::text, sequence, lower_bound, orders_tried::text, slices_done,
                    finished_at is not null as is_finished, optimal,
                    array(select makespan from nehive.improvements where entry_id = e.id order by 1) as improvements,
                    array(select makespan from nehive.tallies where entry_id = e.id order by 1) as makespans,
                    array(select orders from nehive.tallies where entry_id = e.id order by makespan) as counts
             from nehive.entries e where campaign_id = $1 and position = $2";
        let results = "select r.range_start::text, r.range_end::text, r.orders_tried::text, r.makespan,
                    r.order_index::text, r.worker, r.worker in (select worker from nehive.refusals) as is_suspect,
                    r.sample, r.tree, r.pivot, r.below, r.nodes
             from nehive.results r join nehive.entries e on e.id = r.entry_id
             where campaign_id = $1 and position = $2 order by r.sample, r.tree, r.range_start";
        let (campaign, position) = (campaign.id, entry.position as i32);
        let mut connection = self.connect().await?;
        self.ask(async {
            let mut moment = connection.begin().await?;
            query("set transaction isolation level repeatable read").execute(&mut *moment).await?;
            let ledger =
                query_as(totals).bind(campaign).bind(position).fetch_one(&mut *moment).await?;
            let results =
                query_as(results).bind(campaign).bind(position).fetch_all(&mut *moment).await?;
            Ok(Ledger { results, ..ledger })
        })
        .await
    }
}
