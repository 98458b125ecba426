//! Rows of the views that sum up, with their numbers as SQL prints them.

use sqlx::query;

use crate::columns::from_row;
use crate::{Campaign, Result, Store};

/// A campaign's runs on the instances of one size.
pub struct Class {
    pub jobs: i32,
    pub machines: i32,
    pub instances: i64,
    pub runs: i64,
    pub runs_finished: i64,
    /// Of each instance's best run, and of its mean.
    pub best_deviation_pct: Option<f64>,
    pub mean_deviation_pct: Option<f64>,
    pub cpu_seconds: f64,
}

from_row!(Class {
    jobs,
    machines,
    instances,
    runs,
    runs_finished,
    best_deviation_pct,
    mean_deviation_pct,
    cpu_seconds
});

/// The best result of an instance over all campaigns.
pub struct Best {
    pub instance: String,
    pub jobs: i32,
    pub machines: i32,
    /// The objective and the rules, in words.
    pub problem: String,
    pub value: String,
    pub best_known: Option<String>,
    pub deviation_pct: Option<f64>,
    /// Below, at or above the best known: -1, 0 or 1.
    pub standing: Option<i32>,
    pub campaign: String,
    pub campaign_id: uuid::Uuid,
    pub method: String,
}

from_row!(Best {
    instance,
    jobs,
    machines,
    problem,
    value,
    best_known,
    deviation_pct,
    standing,
    campaign,
    campaign_id,
    method
});

impl Store {
    pub async fn classes(&self, campaign: &Campaign) -> Result<Vec<Class>> {
        let sql = "select jobs, machines, count(*) as instances, sum(runs)::bigint as runs,
                          sum(finished)::bigint as runs_finished, avg(best)::float8 as best_deviation_pct,
                          avg(mean)::float8 as mean_deviation_pct, sum(spent) as cpu_seconds
                   from (select hash, count(*) as runs, count(finished_at) as finished, min(deviation) as best,
                                avg(deviation) as mean, sum(cpu_seconds) as spent
                         from nehive.entries,
                         lateral (select 100.0 * (makespan - best_known) / nullif(best_known, 0) as deviation) d
                         where campaign_id = $1 group by place, hash) e
                   join nehive.instances using (hash) group by jobs, machines order by jobs, machines";
        self.rows(query(sql).bind(campaign.id)).await
    }

    /// Those below the best known first.
    pub async fn records(&self) -> Result<Vec<Best>> {
        let sql = "select instance, jobs, machines, concat_ws(', ', objective, rules) as problem, value::text,
                          best_known::text, deviation_pct::float8,
                          sign(value - best_known)::integer as standing, campaign, c.id as campaign_id, r.method
                   from nehive.records r join nehive.campaigns c on c.name = campaign
                   order by standing, jobs, machines, length(instance), instance";
        self.rows(query(sql)).await
    }
}
