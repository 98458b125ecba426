//! Finds campaigns, reports on them and steers them.

use std::fmt;

use flowshop::Search;
use sqlx::query;
use uuid::Uuid;

use crate::columns::from_row;
use crate::{Result, Store, StoreError};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Running,
    Paused,
    Done,
    Cancelled,
    /// Only failed slices remain.
    Failed,
}

impl State {
    fn parse(name: &str) -> sqlx::Result<Self> {
        let states = [Self::Running, Self::Paused, Self::Done, Self::Cancelled, Self::Failed];
        let state = states.into_iter().find(|state| state.to_string() == name);
        state.ok_or_else(|| sqlx::Error::Decode(format!("there is no state {name:?}").into()))
    }
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

#[derive(Clone, Debug)]
pub struct Campaign {
    pub id: Uuid,
    pub name: String,
    pub state: State,
    pub search: Search,
    pub weight: f64,
    pub instances: i64,
    pub slices_total: i64,
    pub slices_done: i64,
    pub slices_failed: i64,
    pub cpu_seconds: f64,
    /// In RFC 3339, UTC.
    pub submitted_at: String,
}

from_row!(Campaign { id, name, weight, instances, slices_total, slices_done, slices_failed, cpu_seconds, submitted_at }, |row| { state: State::parse(row.try_get("state")?)?, search: row.try_get::<sqlx::types::Json<_>, _>("search")?.0 });

/// How fast a campaign went in the last minute.
#[derive(Clone, Copy, Debug)]
pub struct Pace {
    pub slices_per_second: f64,
    pub orders_per_second: f64,
    pub seconds_left: f64,
}

from_row!(Pace { slices_per_second, orders_per_second, seconds_left });

#[derive(Clone, Debug)]
pub struct FailedSlice {
    pub campaign: String,
    pub instance: String,
    pub index_start: String,
    pub index_end: String,
    pub tries: i32,
    pub reason: String,
}

from_row!(FailedSlice { campaign, instance, index_start, index_end, tries, reason });

macro_rules! select_campaigns {
    ($clauses:literal) => {
        query(concat!(
            r#"select id, campaign as name, state, search, weight, instances, slices_total, slices_done,
                      slices_failed, cpu_seconds,
                      to_char(submitted_at at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS"Z"') as submitted_at
               from nehive.campaign_progress p "#,
            $clauses
        ))
    };
}

impl Store {
    /// Oldest first.
    pub async fn campaigns(&self) -> Result<Vec<Campaign>> {
        self.rows(select_campaigns!("order by p.submitted_at")).await
    }

    /// The campaign with this name or id, or the newest for `last`.
    pub async fn find_campaign(&self, reference: &str) -> Result<Campaign> {
        let find = select_campaigns!(
            "where id = (select id from nehive.campaigns where name = $1 or id = $2 or $1 = 'last'
                         order by submitted_at desc limit 1)"
        );
        let found =
            self.rows(find.bind(reference).bind(Uuid::try_parse(reference).ok())).await?.pop();
        found.ok_or_else(|| StoreError::NoSuchCampaign(reference.into()))
    }

    /// The same campaign as it stands now.
    pub async fn refresh(&self, campaign: &Campaign) -> Result<Campaign> {
        let found = self.rows(select_campaigns!("where id = $1").bind(campaign.id)).await?.pop();
        found.ok_or_else(|| StoreError::NoSuchCampaign(campaign.name.clone()))
    }

    /// There is no pace unless the campaign is running and has lately finished a slice.
    pub async fn pace(&self, campaign: &Campaign) -> Result<Option<Pace>> {
        if campaign.state != State::Running {
            return Ok(None);
        }
        let sql = "select slices / span as slices_per_second, least(orders, 1e300)::float8 / span as orders_per_second,
                          left_over * span / done as seconds_left
            from (select sum(r.slices)::float8 as slices, sum(r.orders) as orders,
                         sum(r.slices * e.slice_seconds) as done,
                         sum((e.slices_total - e.slices_done) * e.slice_seconds) as left_over,
                         greatest(extract(epoch from now() - min(r.began)), 0.001)::float8 as span
                  from nehive.entries e,
                  lateral (select count(*) as slices, sum(orders_tried) as orders,
                                  min(finished_at - cpu_seconds * interval '1 second') as began
                           from nehive.results
                           where entry_id = e.id and finished_at > now() - interval '1 minute') r
                  where e.campaign_id = $1) recent
            where done > 0";
        Ok(self.rows(query(sql).bind(campaign.id)).await?.pop())
    }

    /// At most `limit` failed slices, of one campaign or of all.
    pub async fn failed_slices(
        &self,
        campaign: Option<&Campaign>,
        limit: u32,
    ) -> Result<Vec<FailedSlice>> {
        let sql = "select campaign, instance, index_start::text, index_end::text, tries, reason
                   from nehive.failed_slices where campaign = $1 or $1 is null limit $2";
        self.rows(query(sql).bind(campaign.map(|campaign| &campaign.name)).bind(i64::from(limit)))
            .await
    }

    /// Lets running slices finish, and starts no others.
    pub async fn pause(&self, campaign: &Campaign) -> Result<()> {
        self.set_hold(campaign, Some("paused")).await
    }

    /// Makes workers drop the campaign's slices. Its results stay.
    pub async fn cancel(&self, campaign: &Campaign) -> Result<()> {
        self.set_hold(campaign, Some("cancelled")).await
    }

    pub async fn resume(&self, campaign: &Campaign) -> Result<()> {
        self.set_hold(campaign, None).await
    }

    /// Workers drop the messages of a held campaign, so its queued slices are pending again.
    async fn set_hold(&self, campaign: &Campaign, hold: Option<&str>) -> Result<()> {
        let sql = "with changed as (
                update nehive.campaigns set hold = $2 where id = $1 and hold is distinct from $2 returning id)
            update nehive.slices set state = 'pending'
            where state = 'queued' and campaign_id = (select id from changed)";
        self.execute(query(sql).bind(campaign.id).bind(hold)).await
    }

    /// Gives failed slices a fresh start.
    pub async fn retry(&self, campaign: &Campaign) -> Result<()> {
        let sql =
            "update nehive.slices set state = 'pending', failures = 0, losses = 0, reason = null
                   where state = 'failed' and campaign_id = $1";
        self.execute(query(sql).bind(campaign.id)).await
    }

    /// Removes a campaign with its results, and the instances that no other campaign uses.
    pub async fn delete(&self, campaign: &Campaign) -> Result<()> {
        const FOREIGN_KEY_VIOLATION: &str = "23503";
        self.cancel(campaign).await?;
        let sql = "with gone as (delete from nehive.entries where campaign_id = $1)
                   delete from nehive.campaigns where id = $1";
        self.execute(query(sql).bind(campaign.id)).await?;
        let unused = "delete from nehive.instances i where not exists (select from nehive.entries where hash = i.hash)";
        match self.execute(query(unused)).await {
            // A submission has just taken one of them up; the next delete clears the others.
            Err(error) if error.has_code(FOREIGN_KEY_VIOLATION) => Ok(()),
            cleared => cleared,
        }
    }
}
