//! What a campaign has found.

use flowshop::{NamedInstance, Outcome, Unit};
use sqlx::query;

use crate::columns::from_row;
use crate::values::{SolutionRow, big};
use crate::{Campaign, InstanceHash, Result, Store};

/// An instance in a campaign, with its result so far.
#[derive(Clone, Debug)]
pub struct Entry {
    pub position: u32,
    pub name: String,
    pub hash: InstanceHash,
    pub jobs: usize,
    pub machines: usize,
    pub unit: Unit,
    pub best_known: Option<u64>,
    /// Of the finished slices, without its makespan counts.
    pub outcome: Outcome,
    pub cpu_seconds: f64,
    pub slices_total: u64,
    pub slices_done: u64,
}

impl Entry {
    pub fn deviation_pct(&self) -> Option<f64> {
        flowshop::percent_above(self.outcome.best.as_ref()?.makespan, self.best_known?)
    }
}

struct EntryRow {
    position: i32,
    name: String,
    hash: InstanceHash,
    jobs: i32,
    machines: i32,
    decimals: i32,
    clock: bool,
    best_known: Option<i64>,
    best: SolutionRow,
    orders_tried: String,
    cpu_seconds: f64,
    slices_total: i64,
    slices_done: i64,
    optimal: bool,
    neh_makespan: Option<i64>,
}

from_row!(EntryRow { position, name, hash, jobs, machines, decimals, clock, best_known, orders_tried, cpu_seconds, slices_total, slices_done, optimal, neh_makespan }, |row| { best: SolutionRow::from_row(row)? });

impl EntryRow {
    fn into_entry(self) -> Result<Entry> {
        let mut outcome = Outcome::default();
        outcome.best = self.best.into_solution()?;
        outcome.orders_tried = big(&self.orders_tried)?;
        outcome.optimal = self.optimal;
        outcome.neh_makespan = self.neh_makespan.map(|makespan| makespan as u64);
        outcome.partial = self.slices_done < self.slices_total;
        Ok(Entry {
            position: self.position as u32,
            name: self.name,
            hash: self.hash,
            jobs: self.jobs as usize,
            machines: self.machines as usize,
            unit: Unit { decimals: self.decimals as u8, clock: self.clock },
            best_known: self.best_known.map(|best| best as u64),
            outcome,
            cpu_seconds: self.cpu_seconds,
            slices_total: self.slices_total as u64,
            slices_done: self.slices_done as u64,
        })
    }
}

impl Store {
    /// A campaign's instances, in the order given.
    pub async fn entries(&self, campaign: &Campaign) -> Result<Vec<Entry>> {
        self.entries_at(campaign, None).await
    }

    pub async fn entry(&self, campaign: &Campaign, position: u32) -> Result<Option<Entry>> {
        Ok(self.entries_at(campaign, Some(position.into())).await?.pop())
    }

    async fn entries_at(&self, campaign: &Campaign, position: Option<i64>) -> Result<Vec<Entry>> {
        let sql = "select position, name, hash, jobs, machines, scale(unit) as decimals, clock, best_known,
                          makespan, order_index::text, sequence, orders_tried::text, cpu_seconds,
                          slices_total, slices_done, optimal, neh_makespan
                   from nehive.entries join nehive.instances using (hash)
                   where campaign_id = $1 and (position = $2 or $2 is null) order by position";
        let rows = self.rows::<EntryRow>(query(sql).bind(campaign.id).bind(position)).await?;
        rows.into_iter().map(EntryRow::into_entry).collect()
    }

    /// The CPU seconds and the makespan of each new best, oldest first.
    pub async fn improvements(
        &self,
        campaign: &Campaign,
        entry: &Entry,
    ) -> Result<Vec<(f64, u64)>> {
        let sql = "select i.cpu_seconds, i.makespan from nehive.improvements i join nehive.entries e on e.id = entry_id
                   where campaign_id = $1 and position = $2 order by i.makespan desc";
        let rows = self
            .rows::<(f64, i64)>(query(sql).bind(campaign.id).bind(entry.position as i32))
            .await?;
        Ok(rows.into_iter().map(|(seconds, makespan)| (seconds, makespan as u64)).collect())
    }

    /// Each makespan, rising, with the number of orders that ended there.
    pub async fn makespan_counts(
        &self,
        campaign: &Campaign,
        entry: &Entry,
    ) -> Result<Vec<(u64, u64)>> {
        let sql = "select t.makespan, orders from nehive.tallies t join nehive.entries e on e.id = entry_id
                   where campaign_id = $1 and position = $2 order by t.makespan";
        let rows = self
            .rows::<(i64, i64)>(query(sql).bind(campaign.id).bind(entry.position as i32))
            .await?;
        Ok(rows.into_iter().map(|(makespan, orders)| (makespan as u64, orders as u64)).collect())
    }

    /// An entry's instance, as it was submitted.
    pub async fn named_instance(
        &self,
        campaign: &Campaign,
        entry: &Entry,
    ) -> Result<NamedInstance> {
        let mut named = NamedInstance::new(&entry.name, self.load_instance(entry.hash).await?);
        let sql = "select job_names, machine_names from nehive.entries where campaign_id = $1 and position = $2";
        (named.job_names, named.machine_names) =
            self.row(query(sql).bind(campaign.id).bind(entry.position as i32)).await?;
        (named.unit, named.best_known) = (entry.unit, entry.best_known);
        Ok(named)
    }
}
