//! Stores a campaign whole or not at all.

use std::fmt::Write;

use flowshop::{NamedInstance, Plan, Search, Solution};
use sqlx::types::Json;
use sqlx::{Connection, PgConnection, query, query_scalar};
use uuid::Uuid;

use crate::values::job_numbers;
use crate::{InstanceHash, Result, Store, StoreError};

const COPY_CHUNK_BYTES: usize = 1 << 20;
const UNIQUE_VIOLATION: &str = "23505";

pub struct Submission<'a> {
    pub name: &'a str,
    pub search: &'a Search,
    pub weight: f64,
    pub entries: &'a [(NamedInstance, Plan)],
    /// The solutions that the first entries start from.
    pub starts: &'a [Option<Solution>],
}

impl Store {
    /// Returns the new campaign's id.
    pub async fn submit(&self, submission: &Submission<'_>) -> Result<Uuid> {
        let id = Uuid::new_v4();
        let mut connection = self.connect().await?;
        match self.ask(insert_campaign(&mut connection, id, submission)).await {
            Err(error) if error.has_code(UNIQUE_VIOLATION) => {
                Err(StoreError::NameTaken(submission.name.into()))
            }
            stored => stored.map(|()| id),
        }
    }
}

async fn insert_campaign(
    connection: &mut PgConnection,
    id: Uuid,
    submission: &Submission<'_>,
) -> sqlx::Result<()> {
    let mut transaction = connection.begin().await?;
    query("insert into nehive.campaigns (id, name, method, search, weight) values ($1, $2, $3, $4, $5)")
        .bind(id)
        .bind(submission.name)
        .bind(submission.search.method.name())
        .bind(Json(submission.search))
        .bind(submission.weight)
        .execute(&mut *transaction)
        .await?;
    insert_instances(&mut transaction, submission).await?;
    let mut plans = Vec::new();
    for (position, (named, plan)) in (0..).zip(submission.entries) {
        plans.push((insert_entry(&mut transaction, id, position, named, plan).await?, plan));
    }
    for (&(entry, _), start) in plans.iter().zip(submission.starts) {
        if let Some(start) = start {
            set_start(&mut transaction, entry, start).await?;
        }
    }
    let slices: u64 = plans.iter().map(|(_, plan)| plan.slices()).sum();
    copy_slices(&mut transaction, id, plans).await?;
    if slices > 10_000 {
        // Until autovacuum comes by, the planner would take the table for nearly empty.
        query("analyze nehive.slices").execute(&mut *transaction).await?;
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
        query("insert into nehive.instances values ($1, $2, $3, $4) on conflict do nothing")
            .bind(hash)
            .bind(instance.jobs() as i32)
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
    position: i32,
    named: &NamedInstance,
    plan: &Plan,
) -> sqlx::Result<i64> {
    query_scalar(
        "insert into nehive.entries (campaign_id, position, name, hash, job_names, machine_names,
             unit, clock, best_known, lower_bound, slices_total, slice_seconds)
         values ($1, $2, $3, $4, $5, $6, $7::numeric, $8, $9, $10, $11, $12) returning id",
    )
    .bind(campaign)
    .bind(position)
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
    .fetch_one(connection)
    .await
}

async fn set_start(
    connection: &mut PgConnection,
    entry: i64,
    start: &Solution,
) -> sqlx::Result<()> {
    let sql = "with noted as (insert into nehive.improvements (entry_id, makespan, cpu_seconds) values ($1, $2, 0))
               update nehive.entries set makespan = $2, sequence = $3 where id = $1";
    query(sql)
        .bind(entry)
        .bind(start.makespan as i64)
        .bind(job_numbers(&start.sequence))
        .execute(connection)
        .await
        .map(drop)
}

/// Slices are dispatched by id. Instances take turns, so that each has a result early, and so that
/// workers seldom wait for the same entry's lock.
async fn copy_slices(
    connection: &mut PgConnection,
    campaign: Uuid,
    mut plans: Vec<(i64, &Plan)>,
) -> sqlx::Result<()> {
    let sql =
        "copy nehive.slices (campaign_id, entry_id, range_start, range_end, state) from stdin";
    let mut copy = connection.copy_in_raw(sql).await?;
    let mut text = String::new();
    for number in 0.. {
        plans.retain(|(entry, plan)| {
            let Some(slice) = plan.slice(number) else { return false };
            let state = if number > 0 && plan.is_chain() { "waiting" } else { "pending" };
            writeln!(text, "{campaign}\t{entry}\t{}\t{}\t{state}", slice.start, slice.end).is_ok()
        });
        if plans.is_empty() || text.len() >= COPY_CHUNK_BYTES {
            copy.send(text.as_bytes()).await?;
            text.clear();
        }
        if plans.is_empty() {
            break;
        }
    }
    copy.finish().await.map(drop)
}
