//! SplitMix64. Reported results replay only while these numbers stay the same, on every platform
//! and in every release, so they do not come from a crate that is free to change them.

use num_bigint::BigUint;

const GOLDEN_GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Clone, Debug)]
pub(crate) struct Random(u64);

impl Random {
    /// An independent stream for each seed and key.
    pub(crate) fn keyed(seed: u64, key: impl IntoIterator<Item = u64>) -> Self {
        let mut state = Self(seed).next();
        for word in key {
            state = Self(state ^ word).next();
        }
        Self(state)
    }

    /// Goes on from a [`Self::state`].
    pub(crate) fn resume(state: u64) -> Self {
        Self(state)
    }

    pub(crate) fn state(&self) -> u64 {
        self.0
    }

    pub(crate) fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(GOLDEN_GAMMA);
        scramble(self.0)
    }

    /// Uniform in `0..bound`, up to a bias of `bound / 2^64`.
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.next()) * bound as u128) >> 64) as usize
    }

    /// Uniform in `0.0..1.0`.
    pub(crate) fn fraction(&mut self) -> f64 {
        (self.next() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Uniform in `0..bound`, for a bound above zero.
    pub(crate) fn below_big(&mut self, bound: &BigUint) -> BigUint {
        let words = bound.bits().div_ceil(32);
        loop {
            let draw = BigUint::new((0..words).map(|_| self.next() as u32).collect());
            let draw = draw >> (32 * words - bound.bits());
            if draw < *bound {
                return draw;
            }
        }
    }

    /// A uniform subset of `0..total`, ascending, that fills `chosen`: all, if there are no more.
    #[inline(always)]
    pub(crate) fn choose<'c>(&mut self, total: usize, chosen: &'c mut [usize]) -> &'c [usize] {
        if total <= chosen.len() {
            chosen.iter_mut().zip(0..).for_each(|(chosen, number)| *chosen = number);
            return &chosen[..total];
        }
        // Floyd's algorithm, without branches: on random numbers they would be mispredicted.
        for filled in 0..chosen.len() {
            let top = total - chosen.len() + filled;
            let draw = self.below(top + 1);
            let is_taken =
                chosen[..filled].iter().fold(false, |is_taken, &taken| is_taken | (taken == draw));
            let mut next = std::hint::select_unpredictable(is_taken, top, draw);
            for held in &mut chosen[..filled] {
                (*held, next) = (next.min(*held), next.max(*held));
            }
            chosen[filled] = next;
        }
        chosen
    }
}

pub(crate) fn scramble(mut word: u64) -> u64 {
    word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stream_is_splitmix64() {
        assert_eq!(Random(0).next(), 0xe220_a839_7b1d_cdaf);
    }

    #[test]
    fn big_draws_cover_the_whole_range() {
        let tenth = BigUint::from(10u8).pow(70);
        let mut random = Random::keyed(1, []);
        let mut hits = [0; 10];
        for _ in 0..5000 {
            let draw = random.below_big(&(&tenth * 10u8));
            hits[usize::try_from(draw / &tenth).unwrap()] += 1;
        }
        assert!(hits.iter().all(|hits| (420..580).contains(hits)), "{hits:?}");
    }

    #[test]
    fn every_subset_is_equally_likely() {
        let mut random = Random::keyed(2, []);
        let mut hits = std::collections::BTreeMap::new();
        for _ in 0..5000 {
            *hits.entry(random.choose(5, &mut [0; 3]).to_vec()).or_insert(0) += 1;
        }
        assert_eq!(hits.len(), 10);
        assert!(hits.values().all(|hits| (420..580).contains(hits)), "{hits:?}");
    }
}
