//! Small charts, as inline SVG that the style sheet colours.

use flowshop::Unit;
use frontend::output::text;
use maud::{Markup, html};

const LEFT: f64 = 64.0;
const RIGHT: f64 = 480.0;
const TOP: f64 = 24.0;
const BOTTOM: f64 = 190.0;
const MAX_BARS: u64 = 60;

/// The best makespan against the CPU seconds spent, from a list that is not empty.
pub(super) fn history(improvements: &[(f64, u64)], seconds: f64, unit: Unit) -> Markup {
    let (worst, best) = (improvements[0].1, improvements[improvements.len() - 1].1);
    let x = |at: f64| (LEFT + (RIGHT - LEFT) * (at / seconds.max(1e-9)).min(1.0)).round();
    let y = |makespan: u64| {
        (BOTTOM
            - 10.0
            - (BOTTOM - TOP - 10.0) * (makespan - best) as f64 / (worst - best).max(1) as f64)
            .round()
    };
    let steps: String =
        improvements.iter().map(|&(at, makespan)| format!("H{}V{}", x(at), y(makespan))).collect();
    let labels = [(y(worst), unit.display(worst)), (y(best), unit.display(best))];
    frame(
        &labels,
        ["0".into(), "CPU time".into(), text::duration(seconds)],
        html! {
            path.line d={ "M" (x(improvements[0].0)) " " (y(worst)) (steps) "H" (RIGHT) } {}
            @for &(at, makespan) in improvements { circle.mark cx=(x(at)) cy=(y(makespan)) r="3" { title { (unit.display(makespan)) } } }
        },
    )
}

/// How many orders ended at each makespan, from a sorted list that is not empty.
pub(super) fn spread(counts: &[(u64, u64)], neh: Option<u64>, unit: Unit) -> Markup {
    let ends = || [counts[0].0, counts[counts.len() - 1].0].into_iter().chain(neh);
    let (least, most) = (ends().fold(u64::MAX, u64::min), ends().fold(0, u64::max));
    let step = (most - least + 1).div_ceil(MAX_BARS);
    let bar_of = |makespan: u64| ((makespan - least) / step) as usize;
    let mut bars = vec![0; bar_of(most) + 1];
    counts.iter().for_each(|&(makespan, orders)| bars[bar_of(makespan)] += orders);
    let (tallest, width) =
        (bars.iter().copied().fold(1, u64::max), (RIGHT - LEFT) / bars.len() as f64);
    let height = |orders: u64| ((BOTTOM - TOP) * orders as f64 / tallest as f64).ceil();
    frame(
        &[(TOP, tallest.to_string()), (BOTTOM, "0".into())],
        [unit.display(least), "value".into(), unit.display(most)],
        html! {
            @for (at, &orders) in bars.iter().enumerate() {
                rect.mark x=(LEFT + width * at as f64) y=(BOTTOM - height(orders)) width=(width * 0.9) height=(height(orders)) { title { (orders) " orders" } }
            }
            @if let Some(x) = neh.map(|neh| LEFT + width * (bar_of(neh) as f64 + 0.45)) {
                path.neh d={ "M" (x) " " (TOP - 4.0) "V" (BOTTOM) } {}
                text x=(x.min(RIGHT - 12.0)) y=(TOP - 9.0) text-anchor="middle" { "plain NEH" }
            }
        },
    )
}

fn frame(y_labels: &[(f64, String)], [first, name, last]: [String; 3], content: Markup) -> Markup {
    html! {
        svg.chart viewBox="0 0 500 220" role="img" {
            (content)
            path.axis d={ "M" (LEFT) " " (TOP) "V" (BOTTOM) "H" (RIGHT) } {}
            @for (y, label) in y_labels { text x=(LEFT - 6.0) y=(y + 4.0) text-anchor="end" { (label) } }
            @for (x, anchor, label) in [(LEFT, "start", first), ((LEFT + RIGHT) / 2.0, "middle", name), (RIGHT, "end", last)] {
                text x=(x) y=(BOTTOM + 18.0) text-anchor=(anchor) { (label) }
            }
        }
    }
}
