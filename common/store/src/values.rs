//! flowshop's values as columns. Big integers travel as text and are cast to numeric in SQL.

use flowshop::{BigUint, JobId, OrderIndex, Slice, Solution};
use sqlx::postgres::PgRow;
use sqlx::types::Json;
use sqlx::{FromRow, Row};

use crate::Task;

pub(crate) fn job_numbers(sequence: &[JobId]) -> Vec<i32> {
    sequence.iter().map(|job| job.number() as i32).collect()
}

/// The columns `slice_id`, `campaign_id`, `hash`, `search`, `range_start` and `range_end`.
impl FromRow<'_, PgRow> for Task {
    fn from_row(row: &PgRow) -> sqlx::Result<Self> {
        Ok(Self {
            id: row.try_get("slice_id")?,
            campaign: row.try_get("campaign_id")?,
            instance: row.try_get("hash")?,
            search: row.try_get::<Json<_>, _>("search")?.0,
            slice: slice(row)?,
        })
    }
}

pub(crate) fn slice(row: &PgRow) -> sqlx::Result<Slice> {
    Ok(Slice { start: big_column(row, "range_start")?, end: big_column(row, "range_end")? })
}

pub(crate) fn big_column(row: &PgRow, column: &str) -> sqlx::Result<BigUint> {
    let digits: &str = row.try_get(column)?;
    digits.parse().map_err(|error| damaged(column, error))
}

pub(crate) fn damaged(column: &str, cause: impl ToString) -> sqlx::Error {
    sqlx::Error::ColumnDecode { index: column.into(), source: cause.to_string().into() }
}

/// The columns `makespan`, `order_index` and `sequence`, unless all are null.
pub(crate) fn solution(row: &PgRow) -> sqlx::Result<Option<Solution>> {
    let order_index = order_index(row, "order_index")?;
    let numbers: Option<Vec<i32>> = row.try_get("sequence")?;
    let (makespan, numbers) = match (time(row, "makespan")?, numbers) {
        (Some(makespan), Some(numbers)) => (makespan, numbers),
        (None, None) if order_index.is_none() => return Ok(None),
        _ => return Err(damaged("sequence", "it and its makespan must come together")),
    };
    let job = |number: i32| {
        let job = usize::try_from(number).ok().and_then(JobId::from_number);
        job.ok_or_else(|| damaged("sequence", format!("there is no job {number}")))
    };
    let sequence = numbers.into_iter().map(job).collect::<sqlx::Result<_>>()?;
    Ok(Some(Solution { makespan, order_index, sequence }))
}

pub(crate) fn order_index(row: &PgRow, column: &str) -> sqlx::Result<Option<OrderIndex>> {
    let digits: Option<&str> = row.try_get(column)?;
    digits.map(|_| big_column(row, column).map(OrderIndex)).transpose()
}

pub(crate) fn time(row: &PgRow, column: &str) -> sqlx::Result<Option<u64>> {
    let time: Option<i64> = row.try_get(column)?;
    time.map(u64::try_from).transpose().map_err(|_| damaged(column, "it is below zero"))
}

/// A row with a [`solution`].
pub(crate) struct Best(pub(crate) Option<Solution>);

impl FromRow<'_, PgRow> for Best {
    fn from_row(row: &PgRow) -> sqlx::Result<Self> {
        solution(row).map(Self)
    }
}
