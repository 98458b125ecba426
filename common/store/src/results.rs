//! What a campaign has found.

use std::collections::HashMap;

use flowshop::{DueDates, NamedInstance, Objective, Outcome, Search, Unit};
use serde_json::Value;
use sqlx::postgres::PgRow;
use sqlx::types::Json;
use sqlx::{FromRow, Row, query};

use crate::values::{big_column, damaged, solution, time};
use crate::{Campaign, InstanceHash, Result, Store};

/// A run of a campaign: an instance and a seed, with its result so far.
#[derive(Clone, Debug)]
pub struct Entry {
    pub position: u32,
    /// The position of the instance's first entry.
    pub place: u32,
    pub name: String,
    pub search: Search,
    /// The argument and the flags that read the instance, if they were kept.
    pub source: Option<Value>,
    pub hash: InstanceHash,
    pub jobs: usize,
    pub machines: usize,
    pub unit: Unit,
    pub objective: Objective,
    /// Of the objective's values, which the outcome calls makespans.
    pub value_unit: Unit,
    /// Of the best sequence.
    pub makespan: Option<u64>,
    pub best_known: Option<u64>,
    /// Of the finished slices, without its makespan counts.
    pub outcome: Outcome,
    pub cpu_seconds: f64,
    pub slices_total: u64,
    pub slices_done: u64,
    /// The planned slices that ran as part of another.
    pub slices_merged: u64,
    pub proof: Option<Proof>,
}

/// How a proof stands.
#[derive(Clone, Copy, Debug)]
pub struct Proof {
    /// The bound that its open tree is to prove.
    pub target: Option<u64>,
    /// Until it or its time ends, once there is an estimate.
    pub core_seconds_left: Option<f64>,
}

impl Entry {
    pub fn share_done(&self) -> f64 {
        let (done, whole) = match self.proof {
            _ if !self.outcome.partial => return 1.0,
            Some(Proof { core_seconds_left: left, .. }) => {
                (self.cpu_seconds, self.cpu_seconds + left.unwrap_or(f64::INFINITY))
            }
            None => (
                (self.slices_done + self.slices_merged) as f64,
                (self.slices_total + self.slices_merged) as f64,
            ),
        };
        done / whole
    }

    /// The highest that is on record.
    pub fn lower_bound(&self) -> Option<u64> {
        let optimum = self.outcome.best.as_ref().filter(|_| self.outcome.optimal);
        optimum.map(|best| best.makespan).or(self.outcome.lower_bound)
    }

    pub fn deviation_pct(&self) -> Option<f64> {
        flowshop::percent_above(self.outcome.best.as_ref()?.makespan, self.best_known?)
    }
}

impl FromRow<'_, PgRow> for Entry {
    fn from_row(row: &PgRow) -> sqlx::Result<Self> {
        let small = |column| row.try_get::<i32, _>(column);
        let unit = |column| {
            sqlx::Result::<_>::Ok(Unit {
                decimals: small(column)? as u8,
                clock: row.try_get("clock")?,
            })
        };
        let count = |column| row.try_get::<i64, _>(column).map(|count| count as u64);
        let (slices_total, slices_done) = (count("slices_total")?, count("slices_done")?);
        let mut outcome = Outcome::default();
        outcome.best = solution(row)?;
        outcome.orders_tried = big_column(row, "orders_tried")?;
        outcome.optimal = row.try_get("optimal")?;
        outcome.neh_makespan = time(row, "neh_makespan")?;
        outcome.partial = slices_done < slices_total;
        let is_proof: bool = row.try_get("is_proof")?;
        outcome.lower_bound = time(row, "lower_bound")?.filter(|_| is_proof);
        let proof = Proof {
            target: time(row, "target")?,
            core_seconds_left: row.try_get("core_seconds_left")?,
        };
        Ok(Self {
            proof: is_proof.then_some(proof),
            position: small("position")? as u32,
            place: small("place")? as u32,
            search: row.try_get::<Json<_>, _>("search")?.0,
            source: row.try_get("source")?,
            name: row.try_get("name")?,
            hash: row.try_get("hash")?,
            jobs: small("jobs")? as usize,
            machines: small("machines")? as usize,
            unit: unit("decimals")?,
            objective: row
                .try_get::<&str, _>("objective")?
                .parse()
                .map_err(|error| damaged("objective", error))?,
            value_unit: unit("value_decimals")?,
            makespan: time(row, "true_makespan")?,
            best_known: time(row, "best_known")?,
            outcome,
            cpu_seconds: row.try_get("cpu_seconds")?,
            slices_total,
            slices_done,
            slices_merged: count("slices_merged")?,
        })
    }
}

impl Store {
    /// A campaign's runs: by instance, in the order given.
    pub async fn entries(&self, campaign: &Campaign) -> Result<Vec<Entry>> {
        self.entries_at(campaign, None).await
    }

    pub async fn entry(&self, campaign: &Campaign, position: u32) -> Result<Option<Entry>> {
        Ok(self.entries_at(campaign, Some(position.into())).await?.pop())
    }

    async fn entries_at(&self, campaign: &Campaign, position: Option<i64>) -> Result<Vec<Entry>> {
        let sql = "select position, place, search, source, name, hash, jobs, machines, scale(unit) as decimals, clock, best_known,
                          objective, scale(value_unit) as value_decimals, coalesce(sequence_makespan, makespan) as true_makespan,
                          makespan, order_index::text, sequence, orders_tried::text, cpu_seconds,
                          slices_total, slices_done, slices_merged, optimal, neh_makespan, lower_bound,
                          $3 as is_proof, case when pivot is not null then least(pivot, makespan) end as target,
                          case when finished_at is null then proof_seconds_left end as core_seconds_left
                   from nehive.entries join nehive.instances using (hash)
                   where campaign_id = $1 and (position = $2 or $2 is null) order by place, position";
        let is_proof = campaign.search.method.is_proof();
        self.rows(query(sql).bind(campaign.id).bind(position).bind(is_proof)).await
    }

    /// The CPU seconds and the makespan of each new best, oldest first: of one entry or of all, by position.
    pub async fn traces(
        &self,
        campaign: &Campaign,
        entry: Option<&Entry>,
    ) -> Result<HashMap<u32, Vec<(f64, u64)>>> {
        let sql = "select position, i.cpu_seconds, i.makespan
                   from nehive.improvements i join nehive.entries e on e.id = entry_id
                   where campaign_id = $1 and (position = $2 or $2 is null) order by i.makespan desc";
        let select = query(sql).bind(campaign.id).bind(entry.map(|entry| entry.position as i32));
        let mut traces = HashMap::<_, Vec<_>>::new();
        for (position, seconds, makespan) in self.rows::<(i32, f64, i64)>(select).await? {
            traces.entry(position as u32).or_default().push((seconds, makespan as u64));
        }
        Ok(traces)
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
        let sql = "select job_names, machine_names, time_unit, due_times, due_dates
                   from nehive.entries where campaign_id = $1 and position = $2";
        let (time_unit, times, dates): (Option<String>, Option<_>, Option<_>);
        (named.job_names, named.machine_names, time_unit, times, dates) =
            self.row(query(sql).bind(campaign.id).bind(entry.position as i32)).await?;
        (named.unit, named.best_known) = (entry.unit, entry.best_known);
        named.weight_decimals = entry.value_unit.decimals.saturating_sub(entry.unit.decimals);
        named.time_unit = time_unit.and_then(|unit| unit.parse().ok());
        named.due_dates = times.map(DueDates::Times).or(dates.map(DueDates::Dates));
        Ok(named)
    }
}
