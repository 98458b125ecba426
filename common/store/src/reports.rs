//! What workers say of their slices, and what the dispatcher makes of it.

use flowshop::{OrderIndex, Outcome, Solution};
use sqlx::postgres::PgRow;
use sqlx::{FromRow, Row, query};

use crate::columns::transparent;
use crate::values::{Best, big_column, damaged, order_index, solution, time};
use crate::{Result, SliceId, Store, Task};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ReportId(i64);

transparent!(ReportId(i64));

/// What a slice with reports waits for.
#[derive(Clone, Copy, Debug)]
pub enum Stage {
    /// A check of its newest report.
    Reported,
    /// A run by the dispatcher itself.
    Doubted,
}

/// A slice with its reports.
#[derive(Clone, Debug)]
pub struct Case {
    pub task: Task,
    /// The instance in its campaign.
    pub entry: i64,
    /// Oldest first. All but the last have passed their checks, and wait for another run to agree.
    pub reports: Vec<Report>,
    /// The entry's, which has been checked.
    pub neh_makespan: Option<u64>,
    /// The makespan and the order index of the entry's best so far.
    pub leader: Option<(u64, Option<OrderIndex>)>,
    /// That of a proof's open tree.
    pub pivot: Option<u64>,
}

#[derive(Clone, Debug)]
pub struct Report {
    pub id: ReportId,
    /// Or why its values make none.
    pub outcome: std::result::Result<Outcome, String>,
    pub cpu_seconds: Option<f64>,
    /// From the slice's first claim to the report, by the database's clock.
    pub elapsed_seconds: f64,
    /// By lot, or because a result of its worker was refused before.
    pub is_drawn_for_rerun: bool,
}

/// With one report.
impl FromRow<'_, PgRow> for Case {
    fn from_row(row: &PgRow) -> sqlx::Result<Self> {
        let report = Report {
            id: row.try_get("id")?,
            outcome: outcome(row).map_err(|error| match error {
                sqlx::Error::ColumnDecode { index, source } => {
                    format!("its {} is malformed: {source}", index.trim_matches('"'))
                }
                other => other.to_string(),
            }),
            cpu_seconds: row.try_get("cpu_seconds")?,
            elapsed_seconds: row.try_get("elapsed_seconds")?,
            is_drawn_for_rerun: row.try_get("is_drawn_for_rerun")?,
        };
        Ok(Self {
            task: Task::from_row(row)?,
            entry: row.try_get("entry_id")?,
            reports: vec![report],
            neh_makespan: time(row, "known_neh_makespan")?,
            leader: time(row, "leading_makespan")?.zip(Some(order_index(row, "leading_index")?)),
            pivot: time(row, "pivot")?,
        })
    }
}

/// Reads exactly what would be counted, so it allows one way only to write each value.
fn outcome(row: &PgRow) -> sqlx::Result<Outcome> {
    let makespans: Vec<i64> = row.try_get("makespans")?;
    let counts: Vec<i64> = row.try_get("counts")?;
    if makespans.len() != counts.len()
        || !makespans.is_sorted_by(|a, b| a < b)
        || makespans.iter().chain(&counts).any(|&value| value < 0)
    {
        return Err(damaged("makespans", "they must rise, with a count for each"));
    }
    let mut outcome = Outcome::default();
    outcome.best = solution(row)?;
    outcome.orders_tried = big_column(row, "orders_tried")?;
    let pairs = makespans.into_iter().zip(counts);
    outcome.makespan_counts =
        pairs.map(|(makespan, count)| (makespan as u64, count as u64)).collect();
    outcome.optimal = row.try_get("optimal")?;
    outcome.neh_makespan = time(row, "neh_makespan")?;
    outcome.checkpoint = row.try_get("checkpoint")?;
    Ok(outcome)
}

impl Store {
    /// At most `limit` slices at this stage.
    pub async fn cases(&self, stage: Stage, limit: u32) -> Result<Vec<Case>> {
        let sql = "select r.id, r.slice_id, r.entry_id, s.campaign_id, e.hash, e.search,
                    s.range_start::text, s.range_end::text, r.cpu_seconds, r.orders_tried::text, r.makespan,
                    r.order_index::text, r.sequence, r.makespans, r.counts, r.optimal, r.neh_makespan, r.checkpoint,
                    e.neh_makespan as known_neh_makespan, e.makespan as leading_makespan,
                    e.order_index::text as leading_index, e.pivot,
                    extract(epoch from r.reported_at - s.first_started_at)::float8 as elapsed_seconds,
                    random() < (select rerun_share from nehive.settings)
                        or exists (select from nehive.refusals where worker_id = r.worker_id) as is_drawn_for_rerun
             from (select * from nehive.slices where state in ('reported', 'doubted') and state = $1
                   order by state, id limit $2) s
             join nehive.reports r on r.slice_id = s.id
             join nehive.entries e on e.id = s.entry_id
             order by s.id, r.id";
        let state = format!("{stage:?}").to_lowercase();
        let mut cases: Vec<Case> = self.rows(query(sql).bind(state).bind(i64::from(limit))).await?;
        cases.dedup_by(|later, case| {
            let is_same_slice = later.task.id == case.task.id;
            if is_same_slice {
                case.reports.append(&mut later.reports);
            }
            is_same_slice
        });
        Ok(cases)
    }

    /// An entry's best solution so far.
    pub async fn incumbent(&self, entry: i64) -> Result<Option<Solution>> {
        let sql = "select makespan, order_index::text, sequence from nehive.entries where id = $1";
        Ok(self.rows(query(sql).bind(entry)).await?.pop().and_then(|Best(best)| best))
    }

    /// Makes results of these reports, and drops the others on their slices. Where the objective is
    /// not the makespan, a report comes with that of its sequence.
    pub async fn count_reports(&self, reports: &[(ReportId, Option<u64>)]) -> Result<()> {
        let (ids, makespans): (Vec<_>, Vec<_>) = reports
            .iter()
            .map(|&(id, makespan)| (id, makespan.map(|makespan| makespan as i64)))
            .unzip();
        self.execute(match makespans.iter().any(Option::is_some) {
            true => query("select nehive.count_with_makespans($1, $2)").bind(ids).bind(makespans),
            false => query("select nehive.count_reports($1)").bind(ids),
        })
        .await
    }

    /// Drops a false report, and notes it against its worker.
    pub async fn refuse_report(&self, report: ReportId, cause: &str) -> Result<()> {
        self.execute(query("select nehive.refuse_report($1, $2)").bind(report).bind(cause)).await
    }

    /// Takes the claim of a proof out of a report.
    pub async fn strike_proof(&self, report: ReportId) -> Result<()> {
        self.execute(query("update nehive.reports set optimal = false where id = $1").bind(report))
            .await
    }

    /// Has a slice run again, by a worker that has not reported on it if there is one.
    pub async fn rerun_slice(&self, slice: SliceId) -> Result<()> {
        let sql = "update nehive.slices
            set state = case when losses >= (select max_losses from nehive.settings) then 'failed' else 'pending' end,
                avoid = avoid || array(select worker_id from nehive.reports where slice_id = $1)
            where id = $1 and state in ('reported', 'doubted')";
        self.execute(query(sql).bind(slice)).await
    }

    pub async fn doubt_slice(&self, slice: SliceId) -> Result<()> {
        let sql = "update nehive.slices set state = 'doubted' where id = $1 and state = 'reported'";
        self.execute(query(sql).bind(slice)).await
    }

    /// Gives up a slice whose reports cannot be checked, through no fault of theirs.
    pub async fn fail_slice(&self, slice: SliceId, reason: &str) -> Result<()> {
        let sql = "with dropped as (delete from nehive.reports where slice_id = $1)
            update nehive.slices set state = 'failed', failures = failures + 1, reason = $2 where id = $1";
        self.execute(query(sql).bind(slice).bind(reason)).await
    }
}
