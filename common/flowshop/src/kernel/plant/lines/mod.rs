//! A file for each [`Line`]: how it moves a head past a job, and a tail back past one.
//!
//! A *head* is when each machine is ready for the next job. A *tail* is how long it takes from the
//! next job's start on each machine to the end. The caller adds the set-up times to both first.

mod blocking;
mod buffered;
mod no_wait;

use fearless_simd::prelude::*;

use crate::kernel::vector::{Lane, Vector};
use crate::problem::Line;

/// Calls a function of a line's own module.
macro_rules! on_line {
    ($line:expr, $function:ident $arguments:tt) => {
        match $line {
            Line::Buffered => buffered::$function $arguments,
            Line::Blocking => blocking::$function $arguments,
            Line::NoWait => no_wait::$function $arguments,
        }
    };
}

/// One time, or a vector of them.
pub(super) trait Time: Copy {
    fn later(self, other: Self) -> Self;
    fn plus(self, other: Self) -> Self;
    /// Not below zero.
    fn less(self, other: Self) -> Self;
}

impl Time for u64 {
    #[inline(always)]
    fn later(self, other: Self) -> Self {
        self.max(other)
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self + other
    }

    #[inline(always)]
    fn less(self, other: Self) -> Self {
        self.saturating_sub(other)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Lanes<S: Simd, L: Lane>(pub(super) Vector<S, L>);

impl<S: Simd, L: Lane> Time for Lanes<S, L> {
    #[inline(always)]
    fn later(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }

    #[inline(always)]
    fn less(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

/// `time` gives the job's time on a machine. Returns the job's end.
#[inline(always)]
pub(super) fn advance<T: Time>(
    line: Line,
    head: &mut [T],
    release: T,
    time: impl Fn(usize) -> T,
) -> T {
    on_line!(line, advance(head, release, time))
}

#[inline(always)]
pub(super) fn retreat<T: Time>(line: Line, tail: &mut [T], time: impl Fn(usize) -> T) {
    on_line!(line, retreat(tail, time))
}
