//! The fields of a result. Scripts rely on their names.

mod figures;
mod report;
mod result;

use flowshop::{JobId, NamedInstance};

pub use self::figures::shown_bound;
pub(crate) use self::figures::{with_figures, with_value};
pub use self::report::Report;
pub use self::result::Finding;

pub fn job_numbers(jobs: &[JobId]) -> Vec<usize> {
    jobs.iter().map(|job| job.number()).collect()
}

pub fn job_names(named: &NamedInstance, jobs: &[JobId]) -> Option<Vec<String>> {
    named.job_names.as_ref().map(|_| jobs.iter().map(|&job| named.job_name(job)).collect())
}
