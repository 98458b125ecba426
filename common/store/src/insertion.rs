//! The rows of new runs, within a transaction.

use std::collections::HashMap;

use flowshop::{BigUint, DueDates, NamedInstance, Plan, Search, Slice, Unit};
use serde_json::Value;
use sqlx::types::Json;
use sqlx::{PgConnection, query, query_scalar};
use uuid::Uuid;

use crate::{Entry, InstanceHash, rules};

const SLICES_PER_STATEMENT: usize = 20_000;
/// Order indexes can have thousands of digits.
const BYTES_PER_STATEMENT: usize = 4 << 20;

/// An instance with a seed.
pub struct Run<'a> {
    pub named: &'a NamedInstance,
    /// The argument and the flags that read the instance.
    pub source: &'a Value,
    pub search: Search,
    pub plan: &'a Plan,
}

/// What the runs of a campaign have in common.
pub(crate) struct Setting {
    pub(crate) campaign: Uuid,
    /// The campaign whose results they start from.
    pub(crate) earlier: Option<Uuid>,
    pub(crate) has_fixed_slices: bool,
}

/// A plan from an index on.
pub(crate) struct Remainder<'a> {
    plan: &'a Plan,
    from: BigUint,
    /// The slices that end before that.
    skipped: u64,
}

impl<'a> Remainder<'a> {
    pub(crate) fn new(plan: &'a Plan, from: BigUint) -> Self {
        let is_done = |&number: &u64| plan.slice(number).is_some_and(|slice| slice.end <= from);
        Self { plan, skipped: (0..).take_while(is_done).count() as u64, from }
    }

    pub(crate) fn slices(&self) -> u64 {
        self.plan.slices() - self.skipped
    }

    fn slice(&self, number: u64) -> Option<Slice> {
        let Slice { start, end } = self.plan.slice(self.skipped + number)?;
        Some(Slice { start: start.max(self.from.clone()), end })
    }
}

/// Adds runs to those that a campaign has. Returns each new entry's id, with the slices that it needs.
pub(crate) async fn insert_runs<'a>(
    connection: &mut PgConnection,
    setting: &Setting,
    runs: &[Run<'a>],
    existing: &[Entry],
) -> sqlx::Result<Vec<(i64, Remainder<'a>)>> {
    let mut places: HashMap<_, _> =
        existing.iter().map(|entry| (&entry.name, entry.place as i32)).collect();
    let hashes = insert_instances(connection, runs).await?;
    let mut plans = Vec::new();
    for (position, run) in (existing.len() as i32..).zip(runs) {
        let place = *places.entry(&run.named.name).or_insert(position);
        let entry =
            insert_entry(connection, setting, run, hashes[&run.named.name], [position, place])
                .await?;
        plans.push((entry, Remainder::new(run.plan, BigUint::ZERO)));
    }
    Ok(plans)
}

/// Goes by rising hash, so that two submissions of the same instances cannot deadlock.
async fn insert_instances<'a>(
    connection: &mut PgConnection,
    runs: &[Run<'a>],
) -> sqlx::Result<HashMap<&'a String, InstanceHash>> {
    let by_name: HashMap<_, _> =
        runs.iter().map(|run| (&run.named.name, &run.named.instance)).collect();
    let mut hashed = Vec::from_iter(
        by_name.into_iter().map(|(name, instance)| (name, InstanceHash::of(instance), instance)),
    );
    hashed.sort_by_key(|(_, hash, _)| hash.0);
    for &(_, hash, instance) in &hashed {
        query("select nehive.add_instance($1, $2, $3, $4)")
            .bind(hash)
            .bind(instance.machines() as i32)
            .bind(instance.rows().flatten().map(|&time| time as i64).collect::<Vec<_>>())
            .bind(rules::encode(instance))
            .execute(&mut *connection)
            .await?;
    }
    Ok(hashed.into_iter().map(|(name, hash, _)| (name, hash)).collect())
}

async fn insert_entry(
    connection: &mut PgConnection,
    setting: &Setting,
    Run { named, source, search, plan }: &Run<'_>,
    hash: InstanceHash,
    [position, place]: [i32; 2],
) -> sqlx::Result<i64> {
    query_scalar(
        "select nehive.add_entry($1, $2, $3, $4, $5, $6, $7::numeric, $8, $9, $10, $11, $12, $13, $14, $15, $16,
                                 $17, $18, $19, $20, $21, $22, $23, $24, $25::numeric)",
    )
    .bind(setting.campaign)
    .bind(position)
    .bind(&named.name)
    .bind(hash)
    .bind(&named.job_names)
    .bind(&named.machine_names)
    .bind(named.unit.number(1))
    .bind(named.unit.clock)
    .bind(named.best_known.map(|best| best as i64))
    .bind(named.instance.lower_bound() as i64)
    .bind(plan.slices() as i64)
    .bind(plan.core_seconds() / plan.slices() as f64)
    .bind(plan.is_chain())
    .bind(search.method.time().is_some() && !search.method.is_proof())
    .bind(plan.allows_merging() && !setting.has_fixed_slices)
    .bind(setting.earlier)
    .bind(named.time_unit.map(|unit| unit.to_string()))
    .bind(if let Some(DueDates::Times(times)) = &named.due_dates { Some(times) } else { None })
    .bind(if let Some(DueDates::Dates(dates)) = &named.due_dates { Some(dates) } else { None })
    .bind(Json(search))
    .bind(place)
    .bind(source)
    .bind(named.instance.rules().objective.to_string())
    .bind(named.instance.rules().summary())
    .bind(Unit { decimals: named.weight_decimals, clock: false }.number(1))
    .fetch_one(connection)
    .await
}

/// Slices are dispatched by id. Instances take turns, so that each has a result early.
pub(crate) async fn insert_slices(
    connection: &mut PgConnection,
    campaign: Uuid,
    mut plans: Vec<(i64, Remainder<'_>)>,
) -> sqlx::Result<()> {
    let slices: u64 = plans.iter().map(|(_, plan)| plan.slices()).sum();
    let mut rows = SliceRows::default();
    for number in 0.. {
        plans.retain(|(entry, plan)| rows.push(*entry, plan, number));
        if plans.is_empty() || rows.is_full() {
            let SliceRows { entries, starts, ends, waits, .. } = std::mem::take(&mut rows);
            let add = query("select nehive.add_slices($1, $2, $3, $4, $5)").bind(campaign);
            add.bind(entries).bind(starts).bind(ends).bind(waits).execute(&mut *connection).await?;
        }
        if plans.is_empty() {
            break;
        }
    }
    if slices > 10_000 {
        query("select nehive.analyze_slices()").execute(connection).await?;
    }
    Ok(())
}

#[derive(Default)]
struct SliceRows {
    entries: Vec<i64>,
    starts: Vec<String>,
    ends: Vec<String>,
    waits: Vec<bool>,
    bytes: usize,
}

impl SliceRows {
    /// Returns whether the plan has a slice of this number.
    fn push(&mut self, entry: i64, rest: &Remainder<'_>, number: u64) -> bool {
        let Some(slice) = rest.slice(number) else { return false };
        let (start, end) = (slice.start.to_string(), slice.end.to_string());
        self.bytes += start.len() + end.len();
        self.entries.push(entry);
        self.starts.push(start);
        self.ends.push(end);
        self.waits.push(number > 0 && rest.plan.is_chain());
        true
    }

    fn is_full(&self) -> bool {
        self.entries.len() >= SLICES_PER_STATEMENT || self.bytes >= BYTES_PER_STATEMENT
    }
}
