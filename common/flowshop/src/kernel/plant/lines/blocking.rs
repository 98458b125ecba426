//! A job leaves a machine when it starts on the next.

use super::Time;

#[inline(always)]
pub(super) fn advance<T: Time>(head: &mut [T], release: T, time: impl Fn(usize) -> T) -> T {
    let mut end = release.later(head[0]).plus(time(0));
    for machine in 1..head.len() {
        let start = end.later(head[machine]);
        head[machine - 1] = start;
        end = start.plus(time(machine));
    }
    head[head.len() - 1] = end;
    end
}

#[inline(always)]
pub(super) fn retreat<T: Time>(tail: &mut [T], time: impl Fn(usize) -> T) {
    let mut rest = tail[tail.len() - 1];
    for machine in (1..tail.len()).rev() {
        rest = rest.plus(time(machine)).later(tail[machine - 1]);
        tail[machine] = rest;
    }
    tail[0] = rest.plus(time(0));
}
