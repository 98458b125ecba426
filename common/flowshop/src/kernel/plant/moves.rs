use crate::problem::JobId;

/// Three runs of jobs from a position on, of which the first and the last trade places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Move {
    pub(crate) at: usize,
    pub(crate) first: usize,
    /// It may be empty.
    pub(crate) middle: usize,
    pub(crate) last: usize,
}

impl Move {
    /// The position after it.
    pub(crate) fn end(self) -> usize {
        self.at + self.first + self.middle + self.last
    }

    pub(crate) fn apply(self, sequence: &mut [JobId]) {
        let jobs = &mut sequence[self.at..self.end()];
        jobs.rotate_right(self.last);
        jobs[self.last..].rotate_right(self.middle);
    }
}
