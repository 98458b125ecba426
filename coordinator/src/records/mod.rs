//! The fields of what commands report. Scripts rely on their names.

mod campaign;
mod figures;
mod report;
mod result;
mod saved;

pub(crate) use campaign::{campaign_record, campaign_settings};
pub(crate) use figures::{shown_bound, with_figures, with_value};
pub(crate) use report::Report;
pub(crate) use result::{Finding, findings};
pub(crate) use saved::Saved;

pub(crate) fn job_numbers(jobs: &[flowshop::JobId]) -> Vec<usize> {
    jobs.iter().map(|job| job.number()).collect()
}

pub(crate) fn job_names(
    named: &flowshop::NamedInstance,
    jobs: &[flowshop::JobId],
) -> Option<Vec<String>> {
    named.job_names.as_ref().map(|_| jobs.iter().map(|&job| named.job_name(job)).collect())
}
