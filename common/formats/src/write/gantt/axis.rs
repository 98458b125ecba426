//! The marks along a chart's time, which is time of work: a pause between shifts takes no room.

use std::ops::Range;

use crate::write::Schedule;

const MAX_TICKS: u64 = 12;
/// More would hide the bars.
const MAX_PAUSES: usize = 40;
const ON_THE_CLOCK: [u64; 13] =
    [1, 5, 15, 60, 300, 900, 1800, 3600, 7200, 14_400, 28_800, 43_200, 86_400];

pub(super) struct Tick {
    pub(super) time: u64,
    pub(super) label: String,
    /// Where the day has changed.
    pub(super) day: Option<String>,
}

pub(super) fn ticks(schedule: &Schedule<'_>, window: &Range<u64>) -> Vec<Tick> {
    let (step, mut last_day) = (step(schedule, window.end - window.start), String::new());
    let tick = |time: u64| match &schedule.calendar {
        None => Tick { time, label: schedule.named.unit.display(time), day: None },
        Some(calendar) => {
            let moment = calendar.at(time, time == schedule.makespan);
            let is_new = std::mem::replace(&mut last_day, moment.day_name()) != last_day;
            Tick { time, label: moment.clock(), day: is_new.then(|| last_day.clone()) }
        }
    };
    (window.start.div_ceil(step)..=window.end / step).map(|count| count * step).map(tick).collect()
}

pub(super) fn pauses(schedule: &Schedule<'_>, window: &Range<u64>) -> Vec<u64> {
    let all = schedule.calendar.iter().flat_map(|calendar| calendar.pauses());
    let within = all.take_while(|&time| time < window.end).filter(|&time| time > window.start);
    Some(within.take(MAX_PAUSES + 1).collect::<Vec<_>>())
        .filter(|pauses| pauses.len() <= MAX_PAUSES)
        .unwrap_or_default()
}

/// A round step that gives at most a dozen ticks.
fn step(schedule: &Schedule<'_>, length: u64) -> u64 {
    let unit = schedule.named.unit;
    let in_steps = |seconds: u64| match &schedule.calendar {
        Some(calendar) => Some(calendar.steps(seconds))
            .filter(|&steps| steps > 0 && calendar.steps(2 * seconds) == steps.saturating_mul(2)),
        None => {
            unit.clock.then(|| 10u64.saturating_pow(unit.decimals.into()).saturating_mul(seconds))
        }
    };
    let days = [2, 5, 10, 20].map(|days| days * 86_400);
    let decimal = (0..19).flat_map(|power| [1, 2, 5].map(|lead| lead * 10u64.pow(power)));
    let mut steps = ON_THE_CLOCK.into_iter().chain(days).filter_map(in_steps).chain(decimal);
    steps.find(|step| length / step < MAX_TICKS).unwrap_or(u64::MAX)
}
