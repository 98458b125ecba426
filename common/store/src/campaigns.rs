//! Finds campaigns and reports on them.

use std::fmt;

use flowshop::Search;
use serde_json::Value;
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
    /// Of its first run.
    pub search: Search,
    /// Every flag that shapes its runs.
    pub settings: Value,
    pub started_from: Option<String>,
    pub slice_orders: Option<u64>,
    /// Of the nehive that submitted it.
    pub version: String,
    pub weight: f64,
    pub instances: i64,
    pub slices_total: i64,
    pub slices_done: i64,
    pub slices_failed: i64,
    pub cpu_seconds: f64,
    pub core_seconds_left: f64,
    pub owner: Owner,
    /// In RFC 3339, UTC.
    pub submitted_at: String,
}

from_row!(Campaign { id, name, settings, started_from, version, weight, instances, slices_total, slices_done, slices_failed, cpu_seconds, core_seconds_left, submitted_at }, |row| { slice_orders: row.try_get::<Option<Value>, _>("slice_orders")?.and_then(|orders| orders.as_u64()), owner: Owner::from_row(row)?, state: State::parse(row.try_get("state")?)?, search: row.try_get::<sqlx::types::Json<_>, _>("search")?.0 });

impl Campaign {
    pub fn share_done(&self) -> f64 {
        let whole = self.cpu_seconds + self.core_seconds_left;
        if whole > 0.0 { self.cpu_seconds / whole } else { 1.0 }
    }
}

/// Who submitted a campaign.
#[derive(Clone, Debug)]
pub struct Owner {
    pub login: String,
    /// Their name on their own machine, if it was known.
    pub user: Option<String>,
    is_this_login: bool,
}

from_row!(Owner { login, is_this_login }, |row| { user: row.try_get("submitted_by")? });

impl Owner {
    /// Whether that is the login in use, and this user as far as can be told.
    pub fn is(&self, user: Option<&str>) -> bool {
        self.is_this_login
            && self.user.as_deref().zip(user).is_none_or(|(owner, user)| owner == user)
    }
}

impl fmt::Display for Owner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.user {
            Some(user) if *user != self.login => write!(f, "{user} (login {})", self.login),
            _ => f.write_str(&self.login),
        }
    }
}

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
                      slices_failed, cpu_seconds, core_seconds_left, settings, started_from, version, slice_orders,
                      owner as login, submitted_by, owner = session_user as is_this_login,
                      to_char(submitted_at at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS"Z"') as submitted_at
               from nehive.campaign_progress p
               join (select id, settings, started_from, version,
                            request -> '--slice-orders' as slice_orders
                     from nehive.campaigns) c using (id) "#,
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
        // The longest chain cannot be shared out, however many workers there are.
        let sql = "select slices / span as slices_per_second, least(orders, 1e300)::float8 / span as orders_per_second,
                          greatest($2 * span / spent, longest_chain) as seconds_left
            from (select sum(r.slices)::float8 as slices, sum(r.orders) as orders, sum(r.spent) as spent,
                         extract(epoch from least(greatest(max(r.ended), now() - max(r.longest)) - min(r.began),
                                                  interval '1 minute'))::float8 + 0.001 as span,
                         max((slices_total - slices_done) * cpu_seconds / (slices_done + slices_merged))
                             filter (where is_chain and slices_done > 0) as longest_chain
                  from nehive.entries e,
                  lateral (select count(*) as slices, sum(orders_tried) as orders, sum(cpu_seconds) as spent,
                                  min(started_at) as began, max(finished_at) as ended,
                                  max(finished_at - started_at) as longest
                           from nehive.results
                           where entry_id = e.id and finished_at > now() - interval '1 minute') r
                  where e.campaign_id = $1) recent
            where spent > 0";
        Ok(self.rows(query(sql).bind(campaign.id).bind(campaign.core_seconds_left)).await?.pop())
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
}
