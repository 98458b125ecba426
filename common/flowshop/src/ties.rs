//! The orders that NEH's sort leaves open, numbered in a factorial basis.

use std::cmp::{Ordering, Reverse};
use std::ops::Range;
use std::{fmt, str::FromStr};

use num_bigint::{BigUint, ParseBigIntError};
use num_traits::ToPrimitive;
use serde::{Deserialize, Serialize};

use crate::{Instance, JobId, SearchError};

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

/// Every order of an instance's jobs by falling total time.
#[derive(Clone, Debug)]
pub struct TieSpace {
    /// The order with index 0: the lower job number comes first on ties.
    first: Vec<JobId>,
    /// The positions of each tie group. Here a lone job is a group too.
    groups: Vec<Range<usize>>,
    /// The paper's numbering: the smallest group varies fastest.
    paper: Numbering,
    /// The lexicographic numbering, in which the orders with a common prefix form a range.
    tree: Numbering,
    size: BigUint,
}

impl TieSpace {
    /// The tie space of an instance.
    pub fn new(instance: &Instance) -> Self {
        let totals: Vec<u64> = instance.job_ids().map(|job| instance.total(job)).collect();
        let mut first: Vec<JobId> = instance.job_ids().collect();
        first.sort_by_key(|job| Reverse(totals[job.index()]));

        let mut groups: Vec<Range<usize>> = Vec::new();
        for group in first.chunk_by(|a, b| totals[a.index()] == totals[b.index()]) {
            let start = groups.last().map_or(0, |previous| previous.end);
            groups.push(start..start + group.len());
        }
        let mut by_size = groups.clone();
        by_size.sort_by_key(Range::len);
        let paper = Numbering::new(by_size);
        let tree = Numbering::new(groups.iter().rev().cloned().collect());
        Self { size: paper.size(), first, groups, paper, tree }
    }

    /// The number of tie orders: the product of the groups' factorials.
    pub fn size(&self) -> &BigUint {
        &self.size
    }

    /// The groups of two or more jobs with equal totals, by falling total.
    pub fn groups(&self) -> impl Iterator<Item = &[JobId]> {
        self.groups.iter().filter(|group| group.len() > 1).map(|group| &self.first[group.clone()])
    }

    /// The tie order with this index.
    pub fn order(&self, index: &OrderIndex) -> Result<Vec<JobId>, SearchError> {
        if index.0 >= self.size {
            return Err(SearchError::NoSuchOrder { index: index.clone(), size: self.size.clone() });
        }
        Ok(self.order_within(index))
    }

    /// As [`Self::order`], for an index that is known to be in range.
    pub(crate) fn order_within(&self, index: &OrderIndex) -> Vec<JobId> {
        self.paper.order(&self.first, index.0.clone())
    }

    pub(crate) fn index_of(&self, order: &[JobId]) -> OrderIndex {
        OrderIndex(self.paper.number(order))
    }

    /// Compares two tie orders as their indexes do, without working those out.
    pub(crate) fn compare(&self, a: &[JobId], b: &[JobId]) -> Ordering {
        let mut by_digit = self
            .paper
            .digits_from_most_significant()
            .map(|digit| a[digit.position].cmp(&b[digit.position]));
        by_digit.find(|ordering| ordering.is_ne()).unwrap_or(Ordering::Equal)
    }

    pub(crate) fn order_in_tree(&self, position: BigUint) -> Vec<JobId> {
        self.tree.order(&self.first, position)
    }

    pub(crate) fn position_in_tree(&self, order: &[JobId]) -> BigUint {
        self.tree.number(order)
    }

    pub(crate) fn first_order(&self) -> &[JobId] {
        &self.first
    }

    /// The positions of the jobs that tie with the one at this position.
    pub(crate) fn group_at(&self, position: usize) -> Range<usize> {
        self.groups[self.groups.partition_point(|group| group.end <= position)].clone()
    }
}

/// One choice in building an order: which of the `radix` jobs from `position` on comes next.
#[derive(Clone, Copy, Debug)]
struct Digit {
    position: usize,
    radix: u32,
}

/// A mixed-radix numbering of tie orders, lexicographic inside each group.
#[derive(Clone, Debug)]
struct Numbering {
    /// The digits from the least significant, in bundles whose radixes multiply to one word, so
    /// that a bundle costs one long division.
    bundles: Vec<(u32, Vec<Digit>)>,
}

impl Numbering {
    fn new(groups_from_least_significant: Vec<Range<usize>>) -> Self {
        let mut bundles: Vec<(u32, Vec<Digit>)> = Vec::new();
        for group in groups_from_least_significant {
            for radix in 2..=group.len() as u32 {
                let digit = Digit { position: group.end - radix as usize, radix };
                match bundles.last_mut() {
                    Some((product, digits)) if product.checked_mul(radix).is_some() => {
                        *product *= radix;
                        digits.push(digit);
                    }
                    _ => bundles.push((radix, vec![digit])),
                }
            }
        }
        Self { bundles }
    }

    fn size(&self) -> BigUint {
        self.bundles.iter().map(|&(product, _)| product).product()
    }

    fn digits_from_most_significant(&self) -> impl Iterator<Item = &Digit> {
        self.bundles.iter().flat_map(|(_, digits)| digits).rev()
    }

    fn number(&self, order: &[JobId]) -> BigUint {
        self.digits_from_most_significant().fold(BigUint::ZERO, |number, digit| {
            let choices = &order[digit.position..][..digit.radix as usize];
            number * digit.radix + choices.iter().filter(|&&job| job < choices[0]).count()
        })
    }

    fn order(&self, first: &[JobId], mut index: BigUint) -> Vec<JobId> {
        let mut choices = Vec::with_capacity(first.len());
        for (product, digits) in &self.bundles {
            let mut word = (&index % product).to_u32().unwrap_or(0);
            index /= *product;
            for digit in digits {
                choices.push((digit.position, (word % digit.radix) as usize));
                word /= digit.radix;
            }
        }
        let mut order = first.to_vec();
        for &(position, choice) in choices.iter().rev() {
            for at in (position..position + choice).rev() {
                order.swap(at, at + 1);
            }
        }
        order
    }
}
