//! From a number to a tie order, and back.

use std::ops::Range;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::problem::JobId;

/// One choice in building an order: which of the `radix` jobs from `position` on comes next.
#[derive(Clone, Copy, Debug)]
pub(super) struct Digit {
    pub(super) position: usize,
    radix: u32,
}

/// A mixed-radix numbering of tie orders, lexicographic inside each group.
#[derive(Clone, Debug)]
pub(super) struct Numbering {
    /// The digits from the least significant, in bundles whose radixes multiply to one word, so
    /// that a bundle costs one long division.
    bundles: Vec<(u32, Vec<Digit>)>,
}

impl Numbering {
    pub(super) fn new(groups_from_least_significant: Vec<Range<usize>>) -> Self {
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

    pub(super) fn size(&self) -> BigUint {
        self.bundles.iter().map(|&(product, _)| product).product()
    }

    pub(super) fn digits_from_most_significant(&self) -> impl Iterator<Item = &Digit> {
        self.bundles.iter().flat_map(|(_, digits)| digits).rev()
    }

    pub(super) fn number(&self, order: &[JobId]) -> BigUint {
        self.digits_from_most_significant().fold(BigUint::ZERO, |number, digit| {
            let choices = &order[digit.position..][..digit.radix as usize];
            number * digit.radix + choices.iter().filter(|&&job| job < choices[0]).count()
        })
    }

    pub(super) fn order(&self, first: &[JobId], mut index: BigUint) -> Vec<JobId> {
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
