//! What a search will cost. A plan's figure is for a fast core, so short trials on this one correct it.

use std::collections::BTreeMap;

use cpu_time::ThreadTime;
use flowshop::{Budget, Context, Instance, Method, Orders, Plan, Search, Slicing};

/// The last trials of all sizes of instance take this share of the search, within these seconds.
const TRIAL_SHARE: f64 = 0.05;
const TRIAL_SECONDS: (f64, f64) = (0.5, 3.0);
const SHORTEST_TRIAL_SECONDS: f64 = 0.03;
/// Jobs squared times machines. A larger instance is tried on its first jobs.
const MAX_TRIAL_CELLS: usize = 1_000_000_000;

pub fn core_seconds<'a>(
    entries: impl Iterator<Item = (&'a Instance, &'a Plan)>,
    search: &Search,
) -> f64 {
    let mut classes = BTreeMap::<_, Vec<_>>::new();
    for (instance, plan) in entries {
        let lane_width = instance.lower_bound().max(1).ilog2() / 16;
        let class = (instance.jobs().max(1).ilog2(), instance.machines().ilog2(), lane_width);
        classes.entry(class).or_default().push((instance, plan.core_seconds()));
    }
    let planned: f64 = classes.values().flatten().map(|&(_, planned)| planned).sum();
    let all_trials = (TRIAL_SHARE * planned).clamp(TRIAL_SECONDS.0, TRIAL_SECONDS.1);
    let seconds = SHORTEST_TRIAL_SECONDS.max(all_trials / classes.len() as f64);
    let corrected = |members: &Vec<(&Instance, f64)>| {
        let dearest = members.iter().max_by(|a, b| a.1.total_cmp(&b.1));
        let slowness = dearest.and_then(|&(instance, _)| slowness(instance, search, seconds));
        slowness.unwrap_or(1.0) * members.iter().map(|&(_, planned)| planned).sum::<f64>()
    };
    classes.values().map(corrected).sum()
}

/// The seconds taken for each planned one, by the first of ever larger trials to last this long.
fn slowness(instance: &Instance, search: &Search, seconds: f64) -> Option<f64> {
    let jobs = (MAX_TRIAL_CELLS / instance.machines()).isqrt();
    let instance = match instance.is_plain() {
        true => Instance::from_rows(instance.rows().take(jobs)).ok()?,
        false => Some(instance.clone()).filter(|_| 16 * instance.jobs() <= jobs)?,
    };
    let (mut trial, mut amount, mut last_planned) = (search.clone(), 1, 0.0);
    loop {
        trial.method = smaller(&search.method, amount)?;
        let plan = flowshop::plan(&instance, &trial, Slicing::WHOLE).ok()?;
        let started = ThreadTime::now();
        let outcome =
            flowshop::run(&instance, &trial, &plan.slice(0)?, &Context::default()).ok()?;
        let (taken, planned) = (started.elapsed().as_secs_f64(), plan.core_seconds());
        if taken >= seconds / 2.0 || planned <= last_planned || outcome.optimal {
            return Some(taken / planned);
        }
        (amount, last_planned) = (2 * amount, planned);
    }
}

/// The same kind of work in this amount. A time needs no trial.
fn smaller(method: &Method, amount: u64) -> Option<Method> {
    const VECTOR: u64 = 32;
    let orders = Orders::Sample(VECTOR * amount);
    Some(match *method {
        Method::Neh { .. } => method.clone(),
        Method::Ss1 { .. } | Method::Exact { .. } => Method::Ss1 { orders },
        Method::Ss2 { keep, .. } => Method::Ss2 { orders, keep },
        Method::Guided { width, .. } => {
            Method::Guided { width: width.min(VECTOR * amount), beams: 1 }
        }
        Method::Ig { budget: Budget::Work(work) } => {
            Method::Ig { budget: Budget::Work(work.min(VECTOR * amount)) }
        }
        Method::Beam { budget: Budget::Work(work) } => {
            Method::Beam { budget: Budget::Work(work.min(amount)) }
        }
        _ => return None,
    })
}

/// What to say beside the estimates for proofs of so many jobs. A survey keeps too little of a deep tree.
pub fn proof_caveat(mut jobs: impl Iterator<Item = usize>) -> Option<&'static str> {
    const SHALLOW: usize = 40;
    jobs.any(|jobs| jobs > SHALLOW)
        .then_some("past 40 jobs, a tree's estimate can be too low by powers of ten")
}
