//! A job leaves a machine when it ends there.

use super::Time;

#[inline(always)]
pub(super) fn advance<T: Time>(head: &mut [T], release: T, time: impl Fn(usize) -> T) -> T {
    let mut end = release;
    for (machine, ready) in head.iter_mut().enumerate() {
        end = end.later(*ready).plus(time(machine));
        *ready = end;
    }
    end
}

#[inline(always)]
pub(super) fn retreat<T: Time>(tail: &mut [T], time: impl Fn(usize) -> T) {
    let mut rest = tail[tail.len() - 1];
    for (machine, needed) in tail.iter_mut().enumerate().rev() {
        rest = rest.later(*needed).plus(time(machine));
        *needed = rest;
    }
}
