//! Stores a campaign, or an extension of one: whole or not at all, and only once.

use flowshop::{BigUint, Plan, Search};
use serde_json::{Value, json};
use sqlx::types::Json;
use sqlx::{Connection, PgConnection, query, query_scalar};
use uuid::Uuid;

use crate::insertion::{Remainder, Setting, insert_runs, insert_slices};
use crate::{Campaign, Entry, Result, Run, Store, StoreError};

const UNIQUE_VIOLATION: &str = "23505";

pub struct Submission<'a> {
    pub name: &'a str,
    pub settings: &'a Value,
    pub request: Request<'a>,
    /// By instance. There is at least one.
    pub runs: &'a [Run<'a>],
    /// The campaign whose results the runs start from.
    pub earlier: Option<&'a Campaign>,
    /// The submitter's name on their own machine.
    pub user: Option<&'a str>,
}

pub struct Extension<'a> {
    pub settings: &'a Value,
    /// As the first run would now be submitted.
    pub search: &'a Search,
    /// All that the campaign has.
    pub entries: &'a [Entry],
    pub growths: &'a [Growth<'a>],
    pub runs: &'a [Run<'a>],
    pub earlier: Option<&'a Campaign>,
}

/// More orders or time for a run.
pub struct Growth<'a> {
    pub position: u32,
    pub search: Search,
    /// The new search's plan, and the index from which it is still to do, unless there is nothing.
    pub work: Option<(&'a Plan, BigUint)>,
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

    pub async fn extend(&self, campaign: &Campaign, extension: &Extension<'_>) -> Result<()> {
        self.ask(extend_campaign(&mut self.connect().await?, campaign, extension)).await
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
        let entries = self.entries(campaign).await?;
        if campaign.search != submission.runs[0].search {
            return Ok(Some("another method, seed or setting of the search".into()));
        }
        // The first schema kept no request, so there is none to differ from.
        let sql = "select key from nehive.campaigns, jsonb_each(request) where id = $1 and value <> $2 -> key";
        let flags = query(sql).bind(campaign.id).bind(submission.request.to_json());
        if let Some((flag,)) = self.rows::<(String,)>(flags).await?.pop() {
            return Ok(Some(format!("another {flag}")));
        }
        let mut is_same = entries.len() == submission.runs.len();
        for (entry, Run { named, search, .. }) in entries.iter().zip(submission.runs) {
            is_same &= entry.name == named.name && entry.search == *search;
            if entry.position != entry.place {
                continue;
            }
            let mut stored = self.named_instance(campaign, entry).await?;
            // The first schema kept neither of these.
            stored.time_unit = stored.time_unit.or(named.time_unit);
            stored.due_dates = stored.due_dates.or_else(|| named.due_dates.clone());
            is_same &= stored == **named;
        }
        Ok((!is_same).then(|| "other instances, seeds or bounds".into()))
    }
}

async fn insert_campaign(
    connection: &mut PgConnection,
    submission: &Submission<'_>,
) -> sqlx::Result<()> {
    let Submission { name, settings, ref request, runs, earlier, user } = *submission;
    let (id, mut transaction) = (Uuid::new_v4(), connection.begin().await?);
    query("select nehive.add_campaign($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)")
        .bind(id)
        .bind(name)
        .bind(runs[0].search.method.name())
        .bind(Json(&runs[0].search))
        .bind(request.weight)
        .bind(user)
        .bind(request.to_json())
        .bind(settings)
        .bind(earlier.map(|earlier| &earlier.name))
        .bind(env!("CARGO_PKG_VERSION"))
        .execute(&mut *transaction)
        .await?;
    let setting = Setting {
        campaign: id,
        earlier: earlier.map(|earlier| earlier.id),
        has_fixed_slices: request.slice_orders.is_some(),
    };
    let plans = insert_runs(&mut transaction, &setting, runs, &[]).await?;
    insert_slices(&mut transaction, id, plans).await?;
    transaction.commit().await
}

async fn extend_campaign(
    connection: &mut PgConnection,
    campaign: &Campaign,
    extension: &Extension<'_>,
) -> sqlx::Result<()> {
    let mut transaction = connection.begin().await?;
    query("select nehive.extend_campaign($1, $2, $3, $4)")
        .bind(campaign.id)
        .bind(&campaign.settings)
        .bind(extension.settings)
        .bind(Json(extension.search))
        .execute(&mut *transaction)
        .await?;
    let (mut growths, mut plans) = (Vec::from_iter(extension.growths), Vec::new());
    // Entries are locked in the order that the dispatcher does.
    growths.sort_by_key(|growth| growth.position);
    for Growth { position, search, work } in growths {
        let rest = work.clone().map(|(plan, from)| Remainder::new(plan, from));
        let entry: Option<i64> = query_scalar("select nehive.extend_entry($1, $2, $3, $4, $5)")
            .bind(campaign.id)
            .bind(*position as i32)
            .bind(Json(search))
            .bind(rest.as_ref().map_or(0, |rest| rest.slices() as i64))
            .bind(work.as_ref().map(|(plan, _)| plan.core_seconds()))
            .fetch_one(&mut *transaction)
            .await?;
        plans.extend(entry.zip(rest));
    }
    let (earlier, has_fixed_slices) =
        (extension.earlier.map(|earlier| earlier.id), campaign.slice_orders.is_some());
    let setting = Setting { campaign: campaign.id, earlier, has_fixed_slices };
    plans.extend(insert_runs(&mut transaction, &setting, extension.runs, extension.entries).await?);
    insert_slices(&mut transaction, campaign.id, plans).await?;
    transaction.commit().await
}
