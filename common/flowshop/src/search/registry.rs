//! Which module runs which [`Method`].

use super::{Method, Search};
use crate::methods::parts::samples::Samples;
use crate::methods::{SearchError, Strategy, auto, beam, exact, guided, ig, neh, prove, ss1, ss2};
use crate::problem::Instance;
use crate::ties::TieSpace;

pub(super) fn strategy<'a>(
    instance: &'a Instance,
    search: &Search,
) -> Result<Box<dyn Strategy + 'a>, SearchError> {
    if let Some(what) = only_plain(search).filter(|_| !instance.is_plain()) {
        return Err(SearchError::OnlyPlain(what));
    }
    let seed = search.seed;
    let sampling = |orders, keep, earlier: &[u64]| -> Result<Box<dyn Strategy + 'a>, SearchError> {
        let samples = Samples::new(TieSpace::new(instance), orders, seed)?.after(earlier)?;
        Ok(match keep {
            None => Box::new(ss1::Ss1::new(instance, samples)),
            Some(keep) => Box::new(ss2::Ss2::new(instance, samples, keep, seed)?),
        })
    };
    Ok(match &search.method {
        Method::Neh { priority, tie_break, order } => {
            Box::new(neh::Neh::new(instance, *priority, *tie_break, order)?)
        }
        Method::Ss1 { orders } => sampling(orders, None, &[])?,
        Method::Ss2 { orders, keep } => sampling(orders, Some(*keep), &[])?,
        Method::Resample { orders, keep, earlier } => sampling(orders, *keep, earlier)?,
        Method::Exact { force } => Box::new(exact::Exact::new(instance, *force)),
        Method::Guided { width, beams } => {
            Box::new(guided::Guided::new(instance, *width, *beams, seed)?)
        }
        Method::Ig { budget } => Box::new(ig::Ig::new(instance, *budget, seed)?),
        Method::Beam { budget } => Box::new(beam::Beam::new(instance, *budget, seed)?),
        Method::Auto { time } => Box::new(auto::Auto::new(instance, *time, seed)?),
        Method::Prove { time } => Box::new(prove::Prove::new(instance, *time, seed)?),
    })
}

/// The part of a search that rests on the plain recurrence, if any does.
fn only_plain(search: &Search) -> Option<&'static str> {
    match search.method {
        _ if search.reverse => Some("a search in reverse"),
        Method::Neh { priority, tie_break, .. } => {
            ((priority, tie_break) != Default::default()).then_some("another priority or tie-break")
        }
        Method::Ss1 { .. }
        | Method::Ss2 { .. }
        | Method::Resample { .. }
        | Method::Ig { .. }
        | Method::Auto { .. } => None,
        _ => Some(search.method.name()),
    }
}
