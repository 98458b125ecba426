//! Gantt charts that need no script, font or other file.
//!
//! A schedule gets one panel of the whole. Where that is too dense to label the bars, panels of
//! its parts follow, a page each.

mod axis;
mod marks;
mod panel;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use self::panel::Panel;
use super::{Rendered, Schedule};

const WIDTH: f64 = 1200.0;
/// A panel has room to label the bars of this many jobs in a row.
const JOBS_PER_PANEL: usize = 32;
/// Past this many operations a file would weigh too much to draw them twice.
const MAX_DETAILED: usize = 50_000;
/// Pointing at a job picks it out on every machine.
const STYLE: &str = ".job:hover rect{stroke:#000;stroke-width:2}.job:hover text{font-weight:bold}";
const PAGE_STYLE: &str = "body{font-family:sans-serif;margin:1rem;overflow-x:auto}\
    svg{display:block;min-width:900px;break-inside:avoid}\
    @page{size:landscape;margin:1cm}@media print{body{margin:0}svg{min-width:0;width:100%;max-height:99vh}}";

fn panels<'a>(schedule: &'a Schedule<'a>) -> Vec<Panel<'a>> {
    let instance = &schedule.named.instance;
    let parts = (instance.jobs() + instance.machines()).div_ceil(JOBS_PER_PANEL) as u64;
    let is_detailed = instance.jobs() > JOBS_PER_PANEL / 2
        && schedule.operations.len() <= MAX_DETAILED
        && schedule.makespan >= parts;
    let parts = if is_detailed && parts > 1 { parts } else { 0 };
    let edge =
        |part: u64| (u128::from(schedule.makespan) * u128::from(part) / u128::from(parts)) as u64;
    let details =
        (0..parts).map(|part| Panel::part(schedule, edge(part)..edge(part + 1), (part + 1, parts)));
    [Panel::whole(schedule)].into_iter().chain(details).collect()
}

pub(super) fn svg(schedules: &[Schedule<'_>]) -> Rendered {
    let panels: Vec<_> = schedules.iter().flat_map(panels).collect();
    let tops =
        panels.iter().scan(0.0, |top, panel| Some(std::mem::replace(top, *top + panel.height())));
    let content = html! {
        style { (PreEscaped(STYLE)) }
        @for (top, panel) in tops.zip(&panels) { g transform={ "translate(0 " (top) ")" } { (panel.draw()) } }
    };
    Ok(frame(panels.iter().map(Panel::height).sum(), content).into_string().into_bytes())
}

pub(super) fn html(schedules: &[Schedule<'_>]) -> Rendered {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            meta charset="utf-8";
            meta name="viewport" content="width=device-width";
            title { "Schedule" }
            style { (PreEscaped(PAGE_STYLE)) (PreEscaped(STYLE)) }
            body { @for panel in schedules.iter().flat_map(panels) { (frame(panel.height(), panel.draw())) } }
        }
    };
    Ok(page.into_string().into_bytes())
}

/// The whole of one schedule as an `svg` element.
pub fn gantt(schedule: &Schedule<'_>) -> Markup {
    let panel = Panel::whole(schedule);
    frame(panel.height(), panel.draw())
}

fn frame(height: f64, content: Markup) -> Markup {
    html! {
        svg xmlns="http://www.w3.org/2000/svg" viewBox={ "0 0 " (WIDTH) " " (height) } role="img" font-family="sans-serif" font-size="12" fill="#222" {
            rect width=(WIDTH) height=(height) fill="#fff" {}
            (content)
        }
    }
}
