//! Which tie orders ss1 and ss2 try, and how those fall into slices.

use std::ops::Range;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::kernel::MAX_LANES;
use crate::methods::parts::random::Random;
use crate::methods::{
    Discrepancy, Orders, Outcome, Plan, SearchError, Slice, Slicing, check_range,
};
use crate::problem::JobId;
use crate::ties::{OrderIndex, TieSpace};

/// The most orders that `Orders::All` may stand for: hours of one core at 100 jobs.
const MAX_ALL: u64 = 1_000_000_000;
const MAX_SAMPLES: u64 = 1_000_000_000_000_000_000;

/// A tie order to try.
pub(crate) struct Sample {
    pub(crate) index: OrderIndex,
    pub(crate) order: Vec<JobId>,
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

    fn starting_at(&self, index: &BigUint) -> Option<u64> {
        let stratum = self.first_from(index)?;
        (stratum <= self.count && self.start(stratum) == *index).then_some(stratum)
    }
}

/// One order from each stratum, so that no order runs twice and a slice is a true index range.
pub(crate) struct Samples {
    space: TieSpace,
    strata: Strata,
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
        Ok(Self { space, strata, seed })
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
        outcome.require_tried(numbers.end - numbers.start)?;
        outcome.require_counts(outcome.require_best()?.makespan)?;
        outcome.require_index(|index| {
            let number = self.strata.holding(index);
            number.is_some_and(|number| numbers.contains(&number) && self.index(number) == *index)
        })
    }

    /// The samples with these numbers, by rising index, `size` at a time.
    pub(crate) fn batches(
        &self,
        numbers: Range<u64>,
        size: usize,
    ) -> impl Iterator<Item = Vec<Sample>> {
        let end = numbers.end;
        numbers.step_by(size).map(move |first| {
            (first..end.min(first + size as u64)).map(|number| self.sample(number)).collect()
        })
    }

    fn sample(&self, number: u64) -> Sample {
        let index = OrderIndex(self.index(number));
        Sample { order: self.space.order_within(&index), index }
    }

    fn index(&self, number: u64) -> BigUint {
        let mut index = self.strata.start(number);
        // Sample 0 is plain NEH, so that no search ends worse.
        if number > 0 {
            let width = self.strata.start(number + 1) - &index;
            index += Random::keyed(self.seed, [number]).below_big(&width);
        }
        index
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
}
