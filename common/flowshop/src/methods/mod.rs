//! The search methods. Each is a [`Strategy`] in a module of its own.

mod neh;
mod samples;
mod ss1;
mod ss2;

use crate::{Context, Instance, Method, Outcome, Plan, Search, SearchError, Slice, Slicing};

/// A method, set up for one instance.
pub(crate) trait Strategy {
    fn plan(&self, slicing: Slicing) -> Result<Plan, SearchError>;

    fn run(&self, slice: &Slice, context: &Context<'_>) -> Result<Outcome, SearchError>;
}

pub(crate) fn strategy<'a>(
    instance: &'a Instance,
    search: &Search,
) -> Result<Box<dyn Strategy + 'a>, SearchError> {
    let seed = search.seed;
    Ok(match &search.method {
        Method::Neh => Box::new(neh::Neh::new(instance)),
        Method::Ss1 { orders } => Box::new(ss1::Ss1::new(instance, orders, seed)?),
        Method::Ss2 { orders, keep } => Box::new(ss2::Ss2::new(instance, orders, *keep, seed)?),
    })
}
