//! The search methods. Each is a [`Strategy`] in a module of its own.

mod exact;
mod guided;
mod improve;
mod neh;
mod samples;
mod ss1;
mod ss2;
mod tree;

pub use neh::{Priority, TieBreak};

use self::improve::{Improve, Mix};
use crate::{
    Budget, Context, Instance, Method, Outcome, Plan, Search, SearchError, Slice, Slicing,
};

/// A method, set up for one instance.
pub(crate) trait Strategy {
    fn plan(&self, slicing: Slicing, context: &Context<'_>) -> Result<Plan, SearchError>;

    fn run(&self, slice: &Slice, context: &Context<'_>) -> Result<Outcome, SearchError>;

    /// Whether one machine does better with a single slice on all its threads.
    fn shares_threads_itself(&self) -> bool {
        false
    }
}

pub(crate) fn strategy<'a>(
    instance: &'a Instance,
    search: &Search,
) -> Result<Box<dyn Strategy + 'a>, SearchError> {
    let seed = search.seed;
    Ok(match &search.method {
        Method::Neh { priority, tie_break, order } => {
            Box::new(neh::Neh::new(instance, *priority, *tie_break, order)?)
        }
        Method::Ss1 { orders } => Box::new(ss1::Ss1::new(instance, orders, seed)?),
        Method::Ss2 { orders, keep } => Box::new(ss2::Ss2::new(instance, orders, *keep, seed)?),
        Method::Exact { force } => Box::new(exact::Exact::new(instance, *force)),
        Method::Guided { width, beams } => {
            Box::new(guided::Guided::new(instance, *width, *beams, seed)?)
        }
        Method::Ig { budget } => Box::new(Improve::new(instance, Mix::Greedy, *budget, seed)?),
        Method::Beam { budget } => Box::new(Improve::new(instance, Mix::Beam, *budget, seed)?),
        Method::Auto { time } => {
            Box::new(Improve::new(instance, Mix::Auto, Budget::Time(*time), seed)?)
        }
    })
}
