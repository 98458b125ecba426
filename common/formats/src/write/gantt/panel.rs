//! One stretch of a schedule's time: the jobs' names along the top, and a row for each machine.

use std::ops::Range;

use flowshop::Objective;
use maud::{Markup, html};

use super::{WIDTH, axis, marks};
use crate::write::Schedule;
use crate::write::schedule::Operation;

const RIGHT_MARGIN: f64 = 40.0;
const TITLE: f64 = 40.0;
/// The room for the lines from the names down to the first machine.
const LEADERS: f64 = 18.0;
const FOOT: f64 = 48.0;
/// The width of a character of the 12-pixel font, and of a digit of the 10-pixel one, at most.
const CHARACTER: f64 = 7.0;
const SMALL_DIGIT: f64 = 6.0;
const MAX_NAME: usize = 24;
/// The most names along the top, and the room that each needs.
const MAX_NAMED: usize = 70;
const NAME_PITCH: f64 = 13.0;
/// Past this many operations, only the critical ones get a tooltip.
const MAX_TOOLTIPS: usize = 20_000;
const COLOURS: [&str; 10] = [
    "#9ecae9", "#ffcf8a", "#a8dba0", "#d9b8e6", "#f5e384", "#8fd6d0", "#f6b8c8", "#c9c3b8",
    "#b5bdf2", "#d3e39a",
];
const CRITICAL: &str = "#b3121b";

pub(super) struct Panel<'a> {
    pub(super) schedule: &'a Schedule<'a>,
    title: String,
    pub(super) window: Range<u64>,
    /// Each job that has a bar here.
    jobs: Vec<&'a [Operation]>,
    /// Of so many jobs in a row, the first is named, and all share a colour.
    band: usize,
    left: f64,
    top: f64,
    pub(super) row: f64,
}

impl<'a> Panel<'a> {
    pub(super) fn whole(schedule: &'a Schedule<'a>) -> Self {
        let named = schedule.named;
        let unit = named
            .time_unit
            .filter(|_| !named.unit.clock)
            .map(|unit| format!(" {unit}"))
            .unwrap_or_default();
        let until = schedule
            .calendar
            .as_ref()
            .map(|_| format!(", done {}", schedule.when(schedule.makespan, true)))
            .unwrap_or_default();
        let value = match named.instance.rules().objective {
            Objective::Makespan => String::new(),
            objective => format!("{objective} {}, ", named.value_unit().display(schedule.value)),
        };
        let title = format!(
            "{} jobs, {value}makespan {}{unit}{until}",
            named.instance.jobs(),
            named.unit.display(schedule.makespan)
        );
        Self::new(schedule, title, 0..schedule.makespan)
    }

    pub(super) fn part(
        schedule: &'a Schedule<'a>,
        window: Range<u64>,
        (number, parts): (u64, u64),
    ) -> Self {
        let title = format!(
            "part {number} of {parts}, {} to {}",
            schedule.when(window.start, false),
            schedule.when(window.end, true)
        );
        Self::new(schedule, title, window)
    }

    fn new(schedule: &'a Schedule<'a>, title: String, window: Range<u64>) -> Self {
        let (named, machines) = (schedule.named, schedule.named.instance.machines());
        let is_here = |job: &&[Operation]| {
            job.iter().any(|own| own.start - own.setup <= window.end)
                && job[machines - 1].end >= window.start
        };
        let jobs: Vec<_> = schedule.jobs().filter(is_here).collect();
        let starting = jobs.iter().filter(|job| job[0].start >= window.start).count();
        let longest = |names: &mut dyn Iterator<Item = String>| {
            names.map(|name| name.chars().count()).fold(2, usize::max) as f64
        };
        let mut panel = Self {
            schedule,
            title: format!("{}: {title}", label(&named.name, 50)),
            window,
            jobs,
            band: starting.div_ceil(MAX_NAMED).max(1),
            left: 20.0
                + CHARACTER
                    * longest(
                        &mut (0..machines)
                            .map(|machine| label(&named.machine_name(machine), MAX_NAME)),
                    ),
            top: 0.0,
            row: if machines <= 10 { 38.0 } else { 24.0 },
        };
        panel.top = TITLE
            + LEADERS
            + SMALL_DIGIT * longest(&mut panel.jobs.iter().map(|job| panel.name(job)))
            + 6.0;
        panel
    }

    pub(super) fn height(&self) -> f64 {
        self.y(self.schedule.named.instance.machines()) + FOOT + marks::legend_height(self.schedule)
    }

    pub(super) fn x(&self, time: u64) -> f64 {
        let Range { start, end } = self.window;
        let share = (time.clamp(start, end) - start) as f64 / (end - start).max(1) as f64;
        rounded(self.left + (WIDTH - self.left - RIGHT_MARGIN) * share)
    }

    pub(super) fn y(&self, machine: usize) -> f64 {
        self.top + self.row * machine as f64
    }

    /// What a bar says where its job's name does not fit: the place in the run list, or for a job
    /// without a name its number.
    fn mark(&self, job: &[Operation]) -> usize {
        if self.schedule.named.job_names.is_some() {
            job[0].position + 1
        } else {
            job[0].job.number()
        }
    }

    pub(super) fn is_late(&self, job: &[Operation]) -> bool {
        self.schedule.is_late(job[0].job, job[job.len() - 1].end) == Some(true)
    }

    fn name(&self, job: &[Operation]) -> String {
        let named = self.schedule.named;
        let name = named
            .job_names
            .as_ref()
            .map(|names| format!(" {}", label(&names[job[0].job.index()], MAX_NAME)));
        let late = if self.is_late(job) { " (late)" } else { "" };
        format!("{}{}{late}", self.mark(job), name.unwrap_or_default())
    }

    fn has(&self, operation: &Operation) -> bool {
        operation.end > self.window.start.max(operation.start) && operation.start < self.window.end
    }

    /// Where each job's name stands, if it starts here: over its first bar, or as near as there is room.
    fn places(&self) -> Vec<Option<f64>> {
        let is_named = |job: &[Operation]| {
            job[0].position.is_multiple_of(self.band)
                && job[0].start >= self.window.start
                && (job[0].start < self.window.end || self.window.end == self.schedule.makespan)
        };
        let mut places: Vec<_> =
            self.jobs.iter().map(|job| is_named(job).then(|| self.middle(&job[0]))).collect();
        let (mut least, mut most) = (self.left, WIDTH - NAME_PITCH);
        for place in places.iter_mut().flatten() {
            *place = place.max(least);
            least = *place + NAME_PITCH;
        }
        for place in places.iter_mut().flatten().rev() {
            *place = rounded(place.min(most));
            most = *place - NAME_PITCH;
        }
        places
    }

    fn middle(&self, operation: &Operation) -> f64 {
        rounded((self.x(operation.start) + self.x(operation.end)) / 2.0)
    }

    pub(super) fn draw(&self) -> Markup {
        let (named, bottom) =
            (self.schedule.named, self.y(self.schedule.named.instance.machines()));
        let critical = self
            .jobs
            .iter()
            .copied()
            .flatten()
            .filter(|operation| operation.critical && self.has(operation));
        let level = |operation: &Operation| self.y(operation.machine) + self.row - 4.0;
        let points: Vec<_> = critical
            .map(|op| format!("{},{2} {},{2}", self.x(op.start), self.x(op.end), level(op)))
            .collect();
        let pauses = axis::pauses(self.schedule, &self.window);
        html! {
            text x=(self.left) y="26" font-size="16" font-weight="bold" { (self.title) }
            @if !points.is_empty() {
                path d={ "M" (WIDTH - 140.0) " 14h28" } stroke=(CRITICAL) stroke-width="3" {}
                text x=(WIDTH - 106.0) y="18" { "critical path" }
            }
            (marks::legend(self.schedule, self.left, bottom + FOOT))
            @for tick in axis::ticks(self.schedule, &self.window) {
                path d={ "M" (self.x(tick.time)) " " (self.top) "V" (bottom + 4.0) } stroke="#ddd" {}
                text x=(self.x(tick.time)) y=(bottom + 18.0) text-anchor="middle" fill="#555" { (tick.label) }
                @if let Some(day) = tick.day { text x=(self.x(tick.time)) y=(bottom + 33.0) text-anchor="middle" { (day) } }
            }
            @for machine in 0..named.instance.machines() {
                text x=(self.left - 8.0) y=(self.y(machine) + self.row / 2.0 + 4.0) text-anchor="end" { (label(&named.machine_name(machine), MAX_NAME)) }
            }
            @for (job, place) in self.jobs.iter().zip(self.places()) { (self.job(job, place)) }
            polyline points=(points.join(" ")) fill="none" stroke=(CRITICAL) stroke-width="2" stroke-linejoin="round" pointer-events="none" {}
            @if !pauses.is_empty() {
                g stroke="#222" stroke-dasharray="4 3" {
                    path d={ "M" (WIDTH - 140.0) " 30h28" } {}
                    @for time in pauses { path d={ "M" (self.x(time)) " " (self.top) "V" (bottom + 4.0) } {} }
                }
                text x=(WIDTH - 106.0) y="34" { "pause" }
            }
        }
    }

    fn job(&self, job: &[Operation], place: Option<f64>) -> Markup {
        let foot = self.top - LEADERS;
        html! {
            g.job {
                @if let Some(x) = place {
                    text transform={ "translate(" (x + 4.0) " " (foot - 2.0) ")rotate(-90)" } font-size="11" fill=[self.is_late(job).then_some(marks::LATE)] { (self.name(job)) }
                    path d={ "M" (x) " " (foot) "L" (self.middle(&job[0])) " " (self.top + 3.0) } stroke="#888" stroke-width="0.7" {}
                }
                (marks::of_job(self, job))
                @for operation in job.iter().filter(|operation| self.has(operation)) { (self.bar(job, operation)) }
            }
        }
    }

    fn bar(&self, job: &[Operation], operation: &Operation) -> Markup {
        let (schedule, x, y) = (self.schedule, self.x(operation.start), self.y(operation.machine));
        let (width, name) =
            (rounded(self.x(operation.end) - x), schedule.named.job_name(operation.job));
        let (middle, level, mark) =
            (self.middle(operation), y + self.row / 2.0, self.mark(job).to_string());
        html! {
            rect x=(x) y=(y + 2.0) width=(width) height=(self.row - 4.0) fill=(COLOURS[operation.position / self.band % COLOURS.len()]) stroke=[(width > 3.0).then_some("#fff")] {
                @if operation.critical || schedule.operations.len() <= MAX_TOOLTIPS {
                    title { (label(&name, 80)) ": " (schedule.when(operation.start, false)) " to " (schedule.when(operation.end, true)) }
                }
            }
            @if self.band > 1 {
            } @else if width >= CHARACTER * name.chars().count() as f64 + 2.0 {
                text x=(middle) y=(level + 3.0) text-anchor="middle" pointer-events="none" { (label(&name, 80)) }
            } @else if width >= SMALL_DIGIT * mark.len() as f64 {
                text x=(middle) y=(level + 3.0) text-anchor="middle" font-size="10" pointer-events="none" { (mark) }
            } @else if width >= 8.0 {
                text transform={ "translate(" (middle + 3.0) " " (level - 1.0) ")rotate(-90)" } text-anchor="middle" font-size="9" pointer-events="none" { (mark) }
            }
        }
    }
}

pub(super) fn rounded(pixels: f64) -> f64 {
    (pixels * 100.0).round() / 100.0
}

/// A name that XML can hold, cut to a length. The end often tells names apart, so the cut is in the middle.
pub(super) fn label(name: &str, length: usize) -> String {
    let is_unfit = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let mut clean: Vec<_> = name.chars().map(|c| if is_unfit(c) { ' ' } else { c }).collect();
    if clean.len() > length {
        clean.splice(length * 2 / 3..clean.len() - length / 3 + 1, ['…']);
    }
    clean.into_iter().collect()
}
