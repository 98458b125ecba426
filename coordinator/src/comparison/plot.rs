//! A comparison as an SVG picture. It has no style sheet, so it looks the same in a page and in a paper.

use frontend::output::text::for_terminal;
use maud::{Markup, html};

use super::Comparison;

/// Okabe and Ito's, which the colour-blind can tell apart. Shapes and dashes do that in grey.
const COLOURS: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const SHAPES: [&str; 4] = [
    "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "m-3.5-3.5h7v7h-7z",
    "m0-5l4.5 8h-9z",
    "m0-5l5 5l-5 5l-5-5z",
];
const DASHES: [&str; 4] = ["none", "7 3", "2 3", "8 3 2 3"];
const LEAST_WIDTH: f64 = 760.0;
const LEFT: f64 = 64.0;
const RIGHT_MARGIN: f64 = 28.0;
const LINE: f64 = 18.0;
/// A panel, and the part of it between its title and its labels.
const PANEL: f64 = 310.0;
const FIELD: (f64, f64) = (40.0, 262.0);
const LONGEST_NAME: usize = 80;

impl Comparison {
    pub(crate) fn plot(&self) -> Markup {
        let slot = (14.0 * self.runs.len() as f64 + 16.0).max(58.0);
        let width = LEAST_WIDTH.max(LEFT + RIGHT_MARGIN + slot * self.rows().count() as f64);
        let (legend, has_curves) = (
            LINE * self.runs.len() as f64 + 8.0,
            self.curves.iter().any(|curve| !curve.is_empty()),
        );
        let height = legend + PANEL * if has_curves { 2.0 } else { 1.0 };
        html! {
            svg xmlns="http://www.w3.org/2000/svg" viewBox={ "0 0 " (width) " " (height) } width=(width) height=(height)
                role="img" font-family="sans-serif" font-size="12" fill="#222" {
                rect width="100%" height="100%" fill="#fff" {}
                @for (run, name) in self.runs.iter().enumerate() {
                    @let y = LINE * (run + 1) as f64;
                    (line(run, &format!("M{LEFT} {y}h36"))) (marker(run, LEFT + 18.0, y))
                    text x=(LEFT + 44.0) y=(y + 4.0) { (for_terminal(name).chars().take(LONGEST_NAME).collect::<String>()) }
                }
                g transform={ "translate(0 " (legend) ")" } { (self.by_class(width - RIGHT_MARGIN)) }
                @if has_curves { g transform={ "translate(0 " (legend + PANEL) ")" } { (self.by_time(width - RIGHT_MARGIN)) } }
            }
        }
    }

    fn by_class(&self, right: f64) -> Markup {
        let ends = |&(mean, margin): &(f64, Option<f64>)| {
            [-1.0, 1.0].map(|side| mean + side * margin.unwrap_or(0.0))
        };
        let scale =
            Scale::over(self.rows().flat_map(|(_, class)| &class.deviations).flat_map(ends));
        let slot = (right - LEFT) / self.rows().count() as f64;
        let step = (0.7 * slot / self.runs.len() as f64).min(26.0);
        html! {
            (scale.frame("Mean deviation per class, with 95% confidence intervals over the instances", "jobs x machines", right))
            @for (at, (label, class)) in self.rows().enumerate() {
                @let middle = LEFT + slot * (at as f64 + 0.5);
                text x=(tenths(middle)) y=(FIELD.1 + LINE) text-anchor="middle" { (label) }
                @for (run, deviation) in class.deviations.iter().enumerate() {
                    @let x = tenths(middle + step * (run as f64 - (self.runs.len() - 1) as f64 / 2.0));
                    @let [low, high] = ends(deviation).map(|end| scale.y(end));
                    path d={ "M" (x) " " (low) "m-3 0h6m-3 0V" (high) "m-3 0h6" } fill="none" stroke=(colour(run)) {}
                    (marker(run, x, scale.y(deviation.0)))
                }
            }
        }
    }

    fn by_time(&self, right: f64) -> Markup {
        let points = || self.curves.iter().flatten();
        let scale = Scale::over(points().map(|point| point.1));
        let first = points().map(|point| point.0).fold(f64::MAX, f64::min).log10().floor();
        let last =
            points().map(|point| point.0).fold(0.0, f64::max).log10().ceil().max(first + 1.0);
        let x = |power: f64| tenths(LEFT + (right - LEFT) * (power - first) / (last - first));
        html! {
            (scale.frame("Mean deviation against time", "seconds of each run", right))
            @for power in first as i32..=last as i32 {
                path d={ "M" (x(power.into())) " " (FIELD.0) "V" (FIELD.1) } stroke="#ddd" {}
                text x=(x(power.into())) y=(FIELD.1 + LINE) text-anchor="middle" { (format!("{:.*}", (-power).max(0) as usize, 10f64.powi(power))) }
            }
            @for (run, curve) in self.curves.iter().enumerate() {
                @let places = Vec::from_iter(curve.iter().map(|&(at, deviation)| (x(at.log10()), scale.y(deviation))));
                @if let Some(&(end_x, end_y)) = places.last() {
                    (line(run, &format!("M{}", Vec::from_iter(places.iter().map(|(x, y)| format!("{x} {y}"))).join("L"))))
                    (marker(run, end_x, end_y))
                }
            }
        }
    }
}

/// Of deviations: whole steps of a round size, which take in zero.
struct Scale {
    step: f64,
    first: i32,
    last: i32,
}

impl Scale {
    fn over(values: impl Iterator<Item = f64>) -> Self {
        let (low, high) =
            values.fold((0f64, 0f64), |(low, high), value| (low.min(value), high.max(value)));
        let least_step = (high - low).max(0.005) / 6.0;
        let power = 10f64.powf(least_step.log10().floor());
        let step = power
            * [1.0, 2.0, 5.0]
                .into_iter()
                .find(|factor| factor * power >= least_step)
                .unwrap_or(10.0);
        let first = (low / step).floor() as i32;
        Self { step, first, last: ((high / step).ceil() as i32).max(first + 1) }
    }

    fn y(&self, value: f64) -> f64 {
        let share = (value / self.step - f64::from(self.first)) / f64::from(self.last - self.first);
        tenths(FIELD.1 - share * (FIELD.1 - FIELD.0))
    }

    fn frame(&self, title: &str, below: &str, right: f64) -> Markup {
        let decimals = (-self.step.log10()).ceil().max(0.0) as usize;
        html! {
            text x=(LEFT) y=(FIELD.0 - 14.0) font-size="14" font-weight="bold" { (title) }
            text x=(LEFT.midpoint(right)) y=(FIELD.1 + 2.0 * LINE) text-anchor="middle" fill="#666" { (below) }
            @for tick in self.first..=self.last {
                @let value = f64::from(tick) * self.step;
                path d={ "M" (LEFT) " " (self.y(value)) "H" (right) } stroke=(if tick == 0 { "#666" } else { "#ddd" }) {}
                text x=(LEFT - 8.0) y=(self.y(value) + 4.0) text-anchor="end" { (format!("{value:.decimals$}%")) }
            }
        }
    }
}

fn colour(run: usize) -> &'static str {
    COLOURS[run % COLOURS.len()]
}

fn marker(run: usize, x: f64, y: f64) -> Markup {
    html! { path d={ "M" (x) " " (y) (SHAPES[run % SHAPES.len()]) } fill=(colour(run)) {} }
}

fn line(run: usize, path: &str) -> Markup {
    html! { path d=(path) fill="none" stroke=(colour(run)) stroke-width="2" stroke-dasharray=(DASHES[run % DASHES.len()]) {} }
}

fn tenths(value: f64) -> f64 {
    (10.0 * value).round() / 10.0
}
