//! Which tie orders ss1 and ss2 try, and how those fall into slices.

use std::ops::Range;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::kernel::MAX_LANES;
use crate::methods::parts::random::Random;
use crate::methods::{
    Discrepancy, Orders, Outcome, Plan, SearchError, Slice, Slicing, check_range, require,
};
use crate::problem::JobId;
use crate::ties::{OrderIndex, TieSpace};

/// The most orders that `Orders::All` may stand for: hours of one core at 100 jobs.
const MAX_ALL: u64 = 1_000_000_000;
const MAX_SAMPLES: u64 = 1_000_000_000_000_000_000;
/// Each can double the cost of telling whether an order is new.
const MAX_GROWTHS: u64 = 10;

/// A tie order to try.
pub(crate) struct Sample {
    pub(crate) index: OrderIndex,
    pub(crate) order: Vec<JobId>,
}

impl AsRef<[JobId]> for Sample {
    fn as_ref(&self) -> &[JobId] {
        &self.order
    }
}

/// `count` near-equal index ranges that cover `size` indexes from `offset`.
#[derive(Clone)]
struct Strata {
    offset: BigUint,
    size: BigUint,
    count: u64,
}

impl Strata {
    fn start(&self, stratum: u64) -> BigUint {
        &self.size * stratum / self.count + &self.offset
    }

    /// The first stratum that starts at this index or later.
    fn first_from(&self, index: &BigUint) -> Option<u64> {
        let relative = (*index >= self.offset).then(|| index - &self.offset)?;
        ((relative * self.count + &self.size - 1u8) / &self.size).to_u64()
    }

    fn holding(&self, index: &BigUint) -> Option<u64> {
        self.first_from(&(index + 1u8))?.checked_sub(1)
    }

    /// The order that is drawn from a stratum.
    fn draw(&self, stratum: u64, seed: u64) -> BigUint {
        let mut index = self.start(stratum);
        // Sample 0 is plain NEH, so that no search ends worse.
        if stratum > 0 {
            let width = self.start(stratum + 1) - &index;
            index += Random::keyed(seed, [stratum]).below_big(&width);
        }
        index
    }

    /// Whether a stratum holds an order that one of these smaller samples has tried.
    fn is_taken(&self, stratum: u64, earlier: &[Self], seed: u64) -> bool {
        earlier.iter().enumerate().any(|(age, old)| {
            let range = self.start(stratum)..self.start(stratum + 1);
            let overlapping = old.holding(&range.start).zip(old.holding(&(&range.end - 1u8)));
            overlapping.into_iter().flat_map(|(first, last)| first..=last).any(|stratum| {
                range.contains(&old.draw(stratum, seed))
                    && !old.is_taken(stratum, &earlier[..age], seed)
            })
        })
    }

    fn starting_at(&self, index: &BigUint) -> Option<u64> {
        let stratum = self.first_from(index)?;
        (stratum <= self.count && self.start(stratum) == *index).then_some(stratum)
    }
}

/// One order from each stratum, so that no order runs twice and a slice is a true index range.
pub(crate) struct Samples {
    space: TieSpace,
    strata: Strata,
    /// The smaller samples that this one adds to.
    earlier: Vec<Strata>,
    seed: u64,
}

impl Samples {
    pub(crate) fn new(space: TieSpace, orders: &Orders, seed: u64) -> Result<Self, SearchError> {
        let size = space.size().clone();
        let whole = |count| Strata { offset: BigUint::ZERO, size: size.clone(), count };
        let strata = match orders {
            Orders::Sample(count) => {
                check_range("the number of orders", *count, MAX_SAMPLES)?;
                whole(size.to_u64().map_or(*count, |size| size.min(*count)))
            }
            Orders::All => match size.to_u64() {
                Some(count) if count <= MAX_ALL => whole(count),
                _ => return Err(SearchError::TooManyOrders(size)),
            },
            Orders::One(index) => {
                space.order(index)?;
                Strata { offset: index.0.clone(), size: 1u8.into(), count: 1 }
            }
        };
        Ok(Self { space, strata, earlier: Vec::new(), seed })
    }

    /// Leaves out the strata that samples of these rising sizes have an order in.
    pub(crate) fn after(self, earlier: &[u64]) -> Result<Self, SearchError> {
        check_range(
            "the number of times that a sample grows",
            earlier.len().max(1) as u64,
            MAX_GROWTHS,
        )?;
        let is_rising =
            [&0].into_iter().chain(earlier).chain([&self.strata.count]).is_sorted_by(|a, b| a < b);
        let earlier =
            earlier.iter().map(|&count| Strata { count, ..self.strata.clone() }).collect();
        is_rising.then_some(Self { earlier, ..self }).ok_or(SearchError::ForeignSlice)
    }

    fn is_tried(&self, number: u64) -> bool {
        !self.strata.is_taken(number, &self.earlier, self.seed)
    }

    pub(crate) fn plan(&self, slicing: Slicing, seconds_per_order: f64) -> Plan {
        let count = self.strata.count;
        let per_slice = match slicing {
            Slicing::Orders(orders) => orders.clamp(1, count),
            _ => ((slicing.seconds(count as f64 * seconds_per_order) / seconds_per_order) as u64)
                .clamp(1, count)
                .next_multiple_of(MAX_LANES as u64),
        };
        let strata = self.strata.clone();
        Plan::new(count.div_ceil(per_slice), count as f64 * seconds_per_order, move |number| {
            Slice {
                start: strata.start(number * per_slice),
                end: strata.start(count.min((number + 1) * per_slice)),
            }
        })
    }

    /// The numbers of a slice's samples.
    pub(crate) fn of(&self, slice: &Slice) -> Result<Range<u64>, SearchError> {
        match (self.strata.starting_at(&slice.start), self.strata.starting_at(&slice.end)) {
            (Some(start), Some(end)) if start < end => Ok(start..end),
            _ => Err(SearchError::ForeignSlice),
        }
    }

    pub(crate) fn check(&self, slice: &Slice, outcome: &Outcome) -> Result<(), Discrepancy> {
        let numbers = self.of(slice)?;
        let strata = BigUint::from(numbers.end - numbers.start);
        match self.earlier.is_empty() {
            true => outcome.require_tried(strata)?,
            // To count the new orders would take a good part of the slice's time.
            false => {
                require(outcome.orders_tried <= strata, "it counts more orders than the slice has")?
            }
        }
        if outcome.best.is_none() && !numbers.clone().any(|number| self.is_tried(number)) {
            return outcome.require_tried(0u8).and(outcome.require_no_counts());
        }
        outcome.require_counts(outcome.require_best()?.makespan)?;
        outcome.require_index(|index| {
            let number = self.strata.holding(index);
            number.is_some_and(|number| {
                numbers.contains(&number)
                    && self.strata.draw(number, self.seed) == *index
                    && self.is_tried(number)
            })
        })
    }

    /// The samples with these numbers, by rising index, `size` at a time.
    pub(crate) fn batches(
        &self,
        numbers: Range<u64>,
        size: usize,
    ) -> impl Iterator<Item = Vec<Sample>> {
        let mut samples =
            numbers.filter(|&number| self.is_tried(number)).map(|number| self.sample(number));
        std::iter::from_fn(move || {
            Some(Vec::from_iter(samples.by_ref().take(size))).filter(|batch| !batch.is_empty())
        })
    }

    fn sample(&self, number: u64) -> Sample {
        let index = OrderIndex(self.strata.draw(number, self.seed));
        Sample { order: self.space.order_within(&index), index }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::benchmarks::taillard;

    #[test]
    fn each_sample_lies_in_its_own_range_and_the_first_is_index_0() {
        let space = TieSpace::new(&taillard::find("ta111").unwrap().load().instance);
        let size = space.size().clone();
        let samples = Samples::new(space, &Orders::Sample(50), 7).unwrap();
        assert_eq!(samples.sample(0).index.0, BigUint::ZERO);
        for number in 1..50 {
            let index = samples.sample(number).index.0;
            assert!(&size * number / 50u8 < index && index < &size * (number + 1) / 50u8);
        }
    }

    #[test]
    fn a_sample_that_grows_repeats_no_order_and_ends_with_all() {
        let space = || TieSpace::new(&taillard::find("ta036").unwrap().load().instance);
        let (sizes, mut tried) = ([7, 10, 11, 40, 96], std::collections::BTreeSet::new());
        for (age, &size) in sizes.iter().enumerate() {
            let samples = Samples::new(space(), &Orders::Sample(size), 3)
                .unwrap()
                .after(&sizes[..age])
                .unwrap();
            assert!(samples.batches(0..size, 4).flatten().all(|sample| tried.insert(sample.index)));
            assert!(tried.len() as u64 >= size);
        }
        assert_eq!(tried.len(), 96);
    }
}
