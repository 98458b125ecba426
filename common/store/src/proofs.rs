//! The turns of a proof. A turn's [`Handover`] travels as its outcome's checkpoint.

use flowshop::Outcome;
use flowshop::proof::{Brief, Handover};
use sqlx::postgres::PgRow;
use sqlx::{FromRow, Row, query};

use crate::values::time;
use crate::{Report, ReportId, Result, SliceId, Store};

pub fn with_handover(mut outcome: Outcome, handover: &Handover) -> Outcome {
    outcome.checkpoint = serde_json::to_vec(handover).ok();
    outcome
}

fn handover(checkpoint: Option<&[u8]>) -> Option<Handover> {
    serde_json::from_slice(checkpoint?).ok()
}

impl Report {
    pub fn handover(&self) -> Option<Handover> {
        handover(self.outcome.as_ref().ok()?.checkpoint.as_deref())
    }
}

struct BriefRow(Brief);

impl FromRow<'_, PgRow> for BriefRow {
    fn from_row(row: &PgRow) -> sqlx::Result<Self> {
        let count = |column| row.try_get::<i64, _>(column).map(|count| count as usize);
        Ok(Self(Brief {
            pivot: time(row, "pivot")?,
            abandoned: time(row, "abandoned")?,
            lower_bound: time(row, "lower_bound")?.unwrap_or_default(),
            seconds: row.try_get("seconds")?,
            is_for_search: row.try_get::<Option<_>, _>("is_for_search")? == Some(true),
            pieces: count("pieces")?,
            threads: count("threads")?,
            seconds_spent: row.try_get("seconds_spent")?,
            repeat: handover(row.try_get("earlier")?).and_then(|earlier| earlier.leg().cloned()),
        }))
    }
}

impl Store {
    /// How a claimed slice's proof stands, unless the slice has gone since.
    pub async fn brief(&self, slice: SliceId) -> Result<Option<Brief>> {
        let briefs = self.rows(query("select * from nehive.brief($1)").bind(slice)).await?;
        Ok(briefs.into_iter().next().map(|BriefRow(brief)| brief))
    }

    /// Those whose instance has gained a better makespan since they were claimed.
    pub async fn outdated_slices(&self, held: &[SliceId]) -> Result<Vec<SliceId>> {
        self.row(query("select nehive.outdated_slices($1)").bind(held))
            .await
            .map(|(slices,)| slices)
    }

    /// Splits a checked report's slice into what is done and what is left, in one transaction.
    pub async fn count_turn(&self, report: ReportId, handover: &Handover) -> Result<()> {
        let (opened, pieces, proof_seconds) = match handover {
            Handover::Searched { seconds } => (None, None, *seconds),
            Handover::Opened { pivot, pieces } => (Some(*pivot as i64), Some(pieces), None),
            Handover::Walked { pieces, .. } => (None, Some(pieces), None),
            Handover::Repeated { .. } => (None, None, None),
        };
        let leg = handover.leg();
        let count =
            query("select nehive.count_turn($1, $2, $3, $4::numeric, $5, $6, $7, $8)")
                .bind(report)
                .bind(opened)
                .bind(leg.map(|leg| leg.below as i64))
                .bind(leg.map(|leg| leg.end.to_string()))
                .bind(leg.map(|leg| leg.nodes as i64))
                .bind(pieces.map(|pieces| {
                    Vec::from_iter(pieces.iter().map(|piece| piece.start.to_string()))
                }))
                .bind(pieces.map(|pieces| Vec::from_iter(pieces.iter().map(|piece| piece.seconds))))
                .bind(proof_seconds);
        self.execute(count).await
    }

    /// Has a slice start again. Its reports are dropped, through no fault of theirs.
    pub async fn restart_slice(&self, slice: SliceId) -> Result<()> {
        let sql = "with dropped as (delete from nehive.reports where slice_id = $1)
            update nehive.slices
            set state = case when losses >= (select max_losses from nehive.settings) then 'failed' else 'pending' end
            where id = $1";
        self.execute(query(sql).bind(slice)).await
    }
}
