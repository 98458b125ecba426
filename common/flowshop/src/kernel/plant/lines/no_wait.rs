//! A job runs through without a pause, so one machine that holds it up moves all of it.

use super::{Time, buffered};

#[inline(always)]
pub(super) fn advance<T: Time>(head: &mut [T], release: T, time: impl Fn(usize) -> T) -> T {
    let mut end = release;
    for (machine, ready) in head.iter().enumerate() {
        end = end.later(*ready).plus(time(machine));
    }
    // It ends as if it could wait, and reaches each machine as late as that allows.
    let mut leave = end;
    for (machine, ready) in head.iter_mut().enumerate().rev() {
        *ready = leave;
        leave = leave.less(time(machine));
    }
    end
}

#[inline(always)]
pub(super) fn retreat<T: Time>(tail: &mut [T], time: impl Fn(usize) -> T) {
    buffered::retreat(tail, &time);
    for machine in 1..tail.len() {
        tail[machine] = tail[machine - 1].less(time(machine - 1));
    }
}
