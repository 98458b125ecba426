//! The number that names a tie order.

use std::{fmt, str::FromStr};

use num_bigint::{BigUint, ParseBigIntError};
use serde::{Deserialize, Serialize};

/// The number of a tie order, as in Sauvey and Sauer (2020), section 3.1. Index 0 is plain NEH.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct OrderIndex(pub BigUint);

impl fmt::Display for OrderIndex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl FromStr for OrderIndex {
    type Err = ParseBigIntError;

    fn from_str(digits: &str) -> Result<Self, Self::Err> {
        digits.parse().map(Self)
    }
}

impl TryFrom<String> for OrderIndex {
    type Error = ParseBigIntError;

    fn try_from(digits: String) -> Result<Self, Self::Error> {
        digits.parse()
    }
}

impl From<OrderIndex> for String {
    fn from(index: OrderIndex) -> Self {
        index.to_string()
    }
}
