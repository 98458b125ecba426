//! `auto`: whatever finds the best schedule in a given time.

use std::time::Duration;

use crate::methods::beam::Beam;
use crate::methods::{Budget, SearchError};
use crate::problem::Instance;

/// That is the stretch search alone: a share of ig did not pay at any size.
pub(crate) fn new(instance: &Instance, time: Duration, seed: u64) -> Result<Beam<'_>, SearchError> {
    Beam::new(instance, Budget::Time(time), seed)
}
