//! Gantt charts that need no script, font or other file.

use maud::{DOCTYPE, Markup, html};

use super::schedule::Operation;
use super::{Rendered, Schedule};

const WIDTH: f64 = 1200.0;
const RIGHT_MARGIN: f64 = 30.0;
const TOP: f64 = 46.0;
const FOOT: f64 = 34.0;
/// The width of a character of the 12-pixel font, at most.
const CHARACTER: f64 = 7.0;
const MAX_NAME: usize = 24;
/// Past this many operations, only the critical ones get a tooltip.
const MAX_TOOLTIPS: usize = 20_000;
/// Up to this many jobs, each has its own label, and a colour unlike its neighbours'.
const MAX_TOLD_APART: usize = 60;
const COLOURS: [&str; 10] = [
    "#9ecae9", "#ffcf8a", "#a8dba0", "#d9b8e6", "#f5e384", "#8fd6d0", "#f6b8c8", "#c9c3b8",
    "#b5bdf2", "#d3e39a",
];
const CRITICAL: &str = "#b3121b";

pub(super) fn svg(schedules: &[Schedule<'_>]) -> Rendered {
    let tops = schedules.iter().scan(0.0, |top, schedule| {
        Some(std::mem::replace(top, *top + Chart::new(schedule).height()))
    });
    let height = schedules.iter().map(|schedule| Chart::new(schedule).height()).sum();
    let charts = html! { @for (top, schedule) in tops.zip(schedules) { g transform={ "translate(0 " (top) ")" } { (Chart::new(schedule).draw()) } } };
    Ok(frame(height, charts).into_string().into_bytes())
}

pub(super) fn html(schedules: &[Schedule<'_>]) -> Rendered {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            meta charset="utf-8";
            meta name="viewport" content="width=device-width";
            title { "Schedule" }
            body style="font-family: sans-serif; margin: 1rem" {
                @for schedule in schedules {
                    // Wide enough to read each job, and scrolled if need be.
                    @let width = (schedule.named.instance.jobs() * 6).max(900);
                    div style="overflow-x: auto" { div style={ "min-width:" (width) "px" } { (gantt(schedule)) } }
                }
            }
        }
    };
    Ok(page.into_string().into_bytes())
}

/// One schedule as an `svg` element.
pub fn gantt(schedule: &Schedule<'_>) -> Markup {
    let chart = Chart::new(schedule);
    frame(chart.height(), chart.draw())
}

fn frame(height: f64, content: Markup) -> Markup {
    html! {
        svg xmlns="http://www.w3.org/2000/svg" viewBox={ "0 0 " (WIDTH) " " (height) } role="img" font-family="sans-serif" font-size="12" fill="#222" {
            rect width=(WIDTH) height=(height) fill="#fff" {}
            (content)
        }
    }
}

/// A name that XML can hold, cut to a length.
fn label(name: &str, length: usize) -> String {
    let clean = || {
        name.chars()
            .map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c })
    };
    if clean().count() <= length {
        clean().collect()
    } else {
        clean().take(length.saturating_sub(1)).chain(['…']).collect()
    }
}

struct Chart<'a> {
    schedule: &'a Schedule<'a>,
    left: f64,
    row: f64,
}

impl<'a> Chart<'a> {
    fn new(schedule: &'a Schedule<'a>) -> Self {
        let machines = schedule.named.instance.machines();
        let longest = (0..machines)
            .map(|machine| schedule.named.machine_name(machine).chars().count())
            .fold(2, usize::max);
        Self {
            schedule,
            left: 20.0 + CHARACTER * longest.min(MAX_NAME) as f64,
            row: if machines <= 10 { 38.0 } else { 24.0 },
        }
    }

    fn height(&self) -> f64 {
        self.y(self.schedule.named.instance.machines()) + FOOT
    }

    fn x(&self, time: u64) -> f64 {
        let x = self.left
            + (WIDTH - self.left - RIGHT_MARGIN) * time as f64
                / self.schedule.makespan.max(1) as f64;
        (x * 100.0).round() / 100.0
    }

    fn y(&self, machine: usize) -> f64 {
        TOP + self.row * machine as f64
    }

    /// A round step that gives at most a dozen ticks.
    fn tick(&self) -> u64 {
        let unit = self.schedule.named.unit;
        let second = 10u64.saturating_pow(unit.decimals.into());
        let on_the_clock = [1, 5, 15, 60, 300, 900, 1800, 3600, 7200, 14_400, 43_200]
            .map(|seconds| second.saturating_mul(seconds));
        let decimal = (0..19).flat_map(|power| [1, 2, 5].map(|lead| lead * 10u64.pow(power)));
        let mut steps = on_the_clock.into_iter().filter(|_| unit.clock).chain(decimal);
        steps.find(|step| self.schedule.makespan / step < 12).unwrap_or(u64::MAX)
    }

    fn draw(&self) -> Markup {
        let Schedule { named, makespan, operations } = self.schedule;
        let (machines, bottom) = (named.instance.machines(), self.height() - FOOT);
        let critical = || operations.iter().filter(|operation| operation.critical);
        let level = |operation: &Operation| self.y(operation.machine) + self.row - 5.0;
        let points: Vec<_> = critical()
            .map(|op| format!("{},{2} {},{2}", self.x(op.start), self.x(op.end), level(op)))
            .collect();
        html! {
            text x=(self.left) y="26" font-size="16" font-weight="bold" {
                (label(&named.name, 60)) ": " (named.instance.jobs()) " jobs, makespan " (named.unit.display(*makespan))
            }
            path d={ "M" (WIDTH - 140.0) " 22h28" } stroke=(CRITICAL) stroke-width="3" {}
            text x=(WIDTH - 106.0) y="26" { "critical path" }
            @for time in (0..=makespan / self.tick()).map(|step| step * self.tick()) {
                path d={ "M" (self.x(time)) " " (TOP) "V" (bottom + 4.0) } stroke="#ddd" {}
                text x=(self.x(time)) y=(bottom + 18.0) text-anchor="middle" fill="#555" { (named.unit.display(time)) }
            }
            @for machine in 0..machines {
                text x=(self.left - 8.0) y=(self.y(machine) + self.row / 2.0 + 4.0) text-anchor="end" { (label(&named.machine_name(machine), MAX_NAME)) }
            }
            @for operation in operations.iter().filter(|operation| operation.end > operation.start) { (self.bar(operation)) }
            polyline points=(points.join(" ")) fill="none" stroke=(CRITICAL) stroke-width="2.5" stroke-linejoin="round" pointer-events="none" {}
        }
    }

    fn bar(&self, operation: &Operation) -> Markup {
        let named = self.schedule.named;
        let (x, y, name) =
            (self.x(operation.start), self.y(operation.machine), named.job_name(operation.job));
        let width = ((self.x(operation.end) - x) * 100.0).round() / 100.0;
        let room = ((width - 2.0) / CHARACTER) as usize;
        // With many jobs, neighbours share a colour, so that bands show the flow.
        let colour = COLOURS
            [operation.position / named.instance.jobs().div_ceil(MAX_TOLD_APART) % COLOURS.len()];
        html! {
            rect x=(x) y=(y + 3.0) width=(width) height=(self.row - 6.0) fill=(colour) stroke=[(width > 4.0).then_some("#fff")] {
                @if operation.critical || self.schedule.operations.len() <= MAX_TOOLTIPS {
                    title { (label(&name, 80)) ": " (named.unit.display(operation.start)) " to " (named.unit.display(operation.end)) }
                }
            }
            @if named.instance.jobs() <= MAX_TOLD_APART && room >= name.chars().count().min(4) {
                text x=(x + width / 2.0) y=(y + self.row / 2.0 + 3.0) text-anchor="middle" pointer-events="none" { (label(&name, room)) }
            }
        }
    }
}
