//! Places in the tree of all sequences.

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

/// The children taken from the root, and then first children. It never ends in a zero, so paths
/// compare as their indexes do.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Path(Vec<u16>);

impl Path {
    pub(crate) fn new(mut digits: Vec<u16>) -> Self {
        while digits.pop_if(|digit| *digit == 0).is_some() {}
        Self(digits)
    }

    /// The index is at most the factorial of the jobs.
    pub(crate) fn at(mut index: BigUint, jobs: usize) -> Self {
        let mut digits = vec![0; jobs];
        for (digit, radix) in digits[1..].iter_mut().rev().zip(1u32..) {
            *digit = (&index % radix).to_u16().unwrap_or(0);
            index /= radix;
        }
        digits[0] = index.to_u16().unwrap_or(u16::MAX);
        Self::new(digits)
    }

    pub(crate) fn index(&self, jobs: usize) -> BigUint {
        (0..jobs).fold(BigUint::zero(), |index, depth| index * (jobs - depth) + self.digit(depth))
    }

    fn digit(&self, depth: usize) -> usize {
        self.0.get(depth).map_or(0, |&digit| digit.into())
    }
}

/// The leaves from `start` to before `end`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) start: Path,
    pub(crate) end: Path,
}

impl Span {
    pub(crate) fn whole(jobs: usize) -> Self {
        Self { start: Path::default(), end: Path(vec![jobs as u16]) }
    }

    /// Whether some of it lies before a path, and some does not.
    pub(crate) fn is_cut_by(&self, path: &Path) -> bool {
        self.start < *path && *path < self.end
    }

    /// Whether a child leads to a leaf of the span, and if so whether it lies on the way to the start
    /// and to the end. `edges` says that of its parent.
    pub(crate) fn admits(&self, edges: [bool; 2], depth: usize, child: usize) -> Option<[bool; 2]> {
        let (first, last) = (self.start.digit(depth), self.end.digit(depth));
        let is_early = edges[0] && child < first;
        let is_late = edges[1] && (child > last || child == last && depth + 1 >= self.end.0.len());
        let leads_to_start = edges[0] && child == first && depth + 1 < self.start.0.len();
        (!is_early && !is_late).then_some([leads_to_start, edges[1] && child == last])
    }
}
