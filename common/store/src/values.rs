//! flowshop's values as columns. Big integers travel as text and are cast to numeric in SQL.

use flowshop::{BigUint, JobId, OrderIndex, Solution};

use crate::columns::from_row;
use crate::{Result, StoreError};

pub(crate) fn big(digits: &str) -> Result<BigUint> {
    digits.parse().map_err(|_| StoreError::Damaged(format!("number: {digits}")))
}

pub(crate) fn job_numbers(sequence: &[JobId]) -> Vec<i32> {
    sequence.iter().map(|job| job.number() as i32).collect()
}

pub(crate) struct SolutionRow {
    makespan: Option<i64>,
    order_index: Option<String>,
    sequence: Option<Vec<i32>>,
}

from_row!(SolutionRow { makespan, order_index, sequence });

impl SolutionRow {
    pub(crate) fn into_solution(self) -> Result<Option<Solution>> {
        let (Some(makespan), Some(numbers)) = (self.makespan, self.sequence) else {
            return Ok(None);
        };
        let jobs: Option<_> =
            numbers.iter().map(|&number| JobId::from_number(number as usize)).collect();
        Ok(Some(Solution {
            makespan: makespan as u64,
            order_index: self.order_index.as_deref().map(big).transpose()?.map(OrderIndex),
            sequence: jobs.ok_or_else(|| StoreError::Damaged("sequence".into()))?,
        }))
    }
}
