//! Stores a campaign whole or not at all, and only once.

use flowshop::{DueDates, NamedInstance, Plan, Search};
use serde_json::{Value, json};
use sqlx::types::Json;
use sqlx::{Connection, PgConnection, query, query_scalar};
use uuid::Uuid;

use crate::{Campaign, InstanceHash, Result, Store, StoreError};

const SLICES_PER_STATEMENT: usize = 20_000;
/// Order indexes can have thousands of digits.
const BYTES_PER_STATEMENT: usize = 4 << 20;
const UNIQUE_VIOLATION: &str = "23505";

pub struct Submission<'a> {
    pub name: &'a str,
    pub search: &'a Search,
    pub request: Request<'a>,
    pub entries: &'a [(NamedInstance, Plan)],
    /// The campaign whose results the entries start from.
    pub earlier: Option<Uuid>,
    /// The submitter's name on their own machine.
    pub user: Option<&'a str>,
}

/// The flags that are no part of the search, as they were given.
pub struct Request<'a> {
    pub weight: f64,
    pub slice_orders: Option<u64>,
    pub start_from: Option<&'a str>,
}

impl Request<'_> {
    fn to_json(&self) -> Value {
        json!({
            "--weight": self.weight.to_string(),
            "--slice-orders": self.slice_orders,
            "--start-from": self.start_from,
        })
    }
}

impl Store {
    /// Returns the campaign, and whether it is new. It is not if the same was submitted before.
    pub async fn submit(&self, submission: &Submission<'_>) -> Result<(Campaign, bool)> {
        let mut connection = self.connect().await?;
        let is_new = match self.ask(insert_campaign(&mut connection, submission)).await {
            Err(error) if error.has_code(UNIQUE_VIOLATION) => false,
            stored => stored.map(|()| true)?,
        };
        drop(connection);
        let campaign = self.find_campaign(submission.name).await?;
        if !is_new && let Some(other) = self.difference(&campaign, submission).await? {
            return Err(StoreError::NameTaken { name: campaign.name, other });
        }
        Ok((campaign, is_new))
    }

    /// What a campaign has that a submission does not.
    async fn difference(
        &self,
        campaign: &Campaign,
        submission: &Submission<'_>,
    ) -> Result<Option<String>> {
        if !campaign.owner.is(submission.user) {
            return Ok(Some(format!("another owner, {}", campaign.owner)));
        }
        if campaign.search != *submission.search {
            return Ok(Some("another method, seed or setting of the search".into()));
        }
        // The first schema kept no request, so there is none to differ from.
        let sql = "select key from nehive.campaigns, jsonb_each(request) where id = $1 and value <> $2 -> key";
        let flags = query(sql).bind(campaign.id).bind(submission.request.to_json());
        if let Some((flag,)) = self.rows::<(String,)>(flags).await?.pop() {
            return Ok(Some(format!("another {flag}")));
        }
        let entries = self.entries(campaign).await?;
        let mut is_same = entries.len() == submission.entries.len();
        for (entry, (named, _)) in entries.iter().zip(submission.entries) {
            let mut stored = self.named_instance(campaign, entry).await?;
            // The first schema kept neither of these.
            stored.time_unit = stored.time_unit.or(named.time_unit);
            stored.due_dates = stored.due_dates.or_else(|| named.due_dates.clone());
            is_same &= stored == *named;
        }
        Ok((!is_same).then(|| "other instances or bounds".into()))
    }
}

async fn insert_campaign(
    connection: &mut PgConnection,
    submission: &Submission<'_>,
) -> sqlx::Result<()> {
    let (id, mut transaction) = (Uuid::new_v4(), connection.begin().await?);
    query("select nehive.add_campaign($1, $2, $3, $4, $5, $6, $7)")
        .bind(id)
        .bind(submission.name)
        .bind(submission.search.method.name())
        .bind(Json(submission.search))
        .bind(submission.request.weight)
        .bind(submission.user)
        .bind(submission.request.to_json())
        .execute(&mut *transaction)
        .await?;
    insert_instances(&mut transaction, submission).await?;
    let mut plans = Vec::new();
    for (position, (_, plan)) in submission.entries.iter().enumerate() {
        plans.push((insert_entry(&mut transaction, id, submission, position).await?, plan));
    }
    let slices: u64 = plans.iter().map(|(_, plan)| plan.slices()).sum();
    insert_slices(&mut transaction, id, plans).await?;
    if slices > 10_000 {
        query("select nehive.analyze_slices()").execute(&mut *transaction).await?;
    }
    transaction.commit().await
}

/// Goes by rising hash, so that two submissions of the same instances cannot deadlock.
async fn insert_instances(
    connection: &mut PgConnection,
    submission: &Submission<'_>,
) -> sqlx::Result<()> {
    let instances = submission.entries.iter().map(|(named, _)| &named.instance);
    let mut hashed: Vec<_> =
        instances.map(|instance| (InstanceHash::of(instance), instance)).collect();
    hashed.sort_by_key(|(hash, _)| hash.0);
    for (hash, instance) in hashed {
        query("select nehive.add_instance($1, $2, $3)")
            .bind(hash)
            .bind(instance.machines() as i32)
            .bind(instance.rows().flatten().map(|&time| time as i64).collect::<Vec<_>>())
            .execute(&mut *connection)
            .await?;
    }
    Ok(())
}

async fn insert_entry(
    connection: &mut PgConnection,
    campaign: Uuid,
    submission: &Submission<'_>,
    position: usize,
) -> sqlx::Result<i64> {
    let (named, plan) = &submission.entries[position];
    query_scalar(
        "select nehive.add_entry($1, $2, $3, $4, $5, $6, $7::numeric, $8, $9, $10, $11, $12, $13, $14, $15, $16,
                                 $17, $18, $19)",
    )
    .bind(campaign)
    .bind(position as i32)
    .bind(&named.name)
    .bind(InstanceHash::of(&named.instance))
    .bind(&named.job_names)
    .bind(&named.machine_names)
    .bind(named.unit.number(1))
    .bind(named.unit.clock)
    .bind(named.best_known.map(|best| best as i64))
    .bind(named.instance.lower_bound() as i64)
    .bind(plan.slices() as i64)
    .bind(plan.core_seconds() / plan.slices() as f64)
    .bind(plan.is_chain())
    .bind(submission.search.method.time().is_some() && !submission.search.method.is_proof())
    .bind(plan.allows_merging() && submission.request.slice_orders.is_none())
    .bind(submission.earlier)
    .bind(named.time_unit.map(|unit| unit.to_string()))
    .bind(if let Some(DueDates::Times(times)) = &named.due_dates { Some(times) } else { None })
    .bind(if let Some(DueDates::Dates(dates)) = &named.due_dates { Some(dates) } else { None })
    .fetch_one(connection)
    .await
}

/// Slices are dispatched by id. Instances take turns, so that each has a result early.
async fn insert_slices(
    connection: &mut PgConnection,
    campaign: Uuid,
    mut plans: Vec<(i64, &Plan)>,
) -> sqlx::Result<()> {
    let mut rows = SliceRows::default();
    for number in 0.. {
        plans.retain(|&(entry, plan)| rows.push(entry, plan, number));
        if plans.is_empty() || rows.is_full() {
            let SliceRows { entries, starts, ends, waits, .. } = std::mem::take(&mut rows);
            let add = query("select nehive.add_slices($1, $2, $3, $4, $5)").bind(campaign);
            add.bind(entries).bind(starts).bind(ends).bind(waits).execute(&mut *connection).await?;
        }
        if plans.is_empty() {
            break;
        }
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
    fn push(&mut self, entry: i64, plan: &Plan, number: u64) -> bool {
        let Some(slice) = plan.slice(number) else { return false };
        let (start, end) = (slice.start.to_string(), slice.end.to_string());
        self.bytes += start.len() + end.len();
        self.entries.push(entry);
        self.starts.push(start);
        self.ends.push(end);
        self.waits.push(number > 0 && plan.is_chain());
        true
    }

    fn is_full(&self) -> bool {
        self.entries.len() >= SLICES_PER_STATEMENT || self.bytes >= BYTES_PER_STATEMENT
    }
}
