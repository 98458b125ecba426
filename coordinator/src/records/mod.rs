//! The fields of what commands report. Scripts rely on their names.

mod campaign;
mod result;

pub(crate) use campaign::campaign_record;
pub(crate) use result::{Finding, findings};

pub(crate) fn job_numbers(jobs: &[flowshop::JobId]) -> Vec<usize> {
    jobs.iter().map(|job| job.number()).collect()
}
