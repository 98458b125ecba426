//! What a chart shows of the rules: set-ups, blocked time and due dates.

use maud::{Markup, html};

use super::panel::{Panel, label, rounded};
use crate::write::Schedule;
use crate::write::schedule::Operation;

pub(super) const LATE: &str = "#b3121b";
const IN_TIME: &str = "#1d7a3a";
const SETUP: &str = "#59606b";
const BLOCKED: &str = "#e08a00";
const LEGEND_HEIGHT: f64 = 16.0;
const LEGEND_PITCH: f64 = 130.0;

/// The names and colours of the marks that a schedule has.
fn kinds(schedule: &Schedule<'_>) -> Vec<(&'static str, &'static str)> {
    let has_dues = schedule.jobs().any(|job| schedule.due(job[0].job).is_some());
    let kinds = [
        ("set-up", SETUP, schedule.operations.iter().any(|operation| operation.setup > 0)),
        ("blocked", BLOCKED, schedule.operations.iter().any(|operation| operation.blocked > 0)),
        ("due, and in time", IN_TIME, has_dues),
        ("due, and late", LATE, has_dues),
    ];
    kinds
        .into_iter()
        .filter_map(|(name, colour, is_there)| is_there.then_some((name, colour)))
        .collect()
}

pub(super) fn legend_height(schedule: &Schedule<'_>) -> f64 {
    if schedule.named.instance.is_plain() && schedule.named.due_dates.is_none() {
        0.0
    } else {
        LEGEND_HEIGHT
    }
}

pub(super) fn legend(schedule: &Schedule<'_>, left: f64, y: f64) -> Markup {
    html! {
        @for ((name, colour), number) in kinds(schedule).into_iter().zip(0u8..) {
            @let x = left + LEGEND_PITCH * f64::from(number);
            @if name.starts_with("due") { (flag(x + 7.0, y - 1.0, colour, "")) }
            @else { path d={ "M" (x) " " (y + 3.0) "h14" } stroke=(colour) stroke-width="8" {} }
            text x=(x + 20.0) y=(y + 7.0) { (name) }
        }
    }
}

pub(super) fn of_job(panel: &Panel<'_>, job: &[Operation]) -> Markup {
    let schedule = panel.schedule;
    let band = |operation: &Operation, (start, end): (u64, u64), what: &str, colour: &str| {
        let (x, y) = (panel.x(start), panel.y(operation.machine) + panel.row / 2.0);
        html! {
            @if panel.x(end) > x {
                path d={ "M" (x) " " (y) "H" (panel.x(end)) } stroke=(colour) stroke-width=(rounded(panel.row / 3.0)) {
                    title { (what) ": " (schedule.when(start, false)) " to " (schedule.when(end, true)) }
                }
            }
        }
    };
    let due = schedule.due(job[0].job).and_then(|due| u64::try_from(due).ok());
    html! {
        @for own in job {
            (band(own, (own.start - own.setup, own.start), "set-up", SETUP))
            (band(own, (own.end, own.end + own.blocked), "blocked", BLOCKED))
        }
        @if let Some(due) = due.filter(|due| (panel.window.start..=panel.window.end).contains(due)) {
            @let name = label(&schedule.named.job_name(job[0].job), 80);
            @let colour = if panel.is_late(job) { LATE } else { IN_TIME };
            (flag(panel.x(due), panel.y(job.len()) - 1.0, colour, &format!("{name} is due: {}", schedule.when(due, true))))
        }
    }
}

fn flag(x: f64, y: f64, colour: &str, tooltip: &str) -> Markup {
    html! { path d={ "M" (x) " " (y) "l5 8h-10z" } fill=(colour) { @if !tooltip.is_empty() { title { (tooltip) } } } }
}
