use flowshop::{Instance, Line, NamedInstance, Objective};
use formats::Figures;

use super::job_numbers;
use crate::output::{Cell, Record, text};

/// Under rules the plain bound is far too low to tell anything, unless a value meets it.
pub fn shown_bound(instance: &Instance, value: Option<u64>) -> Option<u64> {
    Some(instance.lower_bound()).filter(|&bound| instance.is_plain() || value == Some(bound))
}

/// Adds what was solved, and its value. A table shows what `makespan` does not say.
pub(crate) fn with_value(record: Record, named: &NamedInstance, value: Option<u64>) -> Record {
    let rules = named.instance.rules();
    let is_sum = rules.objective != Objective::Makespan;
    record
        .column("objective", Cell::from(rules.objective.to_string()).shown_if(is_sum))
        .column("value", Cell::time(named.value_unit(), value).shown_if(is_sum))
        .detail("rules", rules.summary())
}

/// Adds what a schedule means for each machine, in their order, and each job, in the file's order.
pub(crate) fn with_figures(
    record: Record,
    named: &NamedInstance,
    figures: Option<Figures>,
) -> Record {
    let times =
        |list: fn(&Figures) -> &Vec<u64>| Cell::times(named.unit, figures.as_ref().map(list));
    let rules = named.instance.rules();
    let bottleneck = figures.as_ref().map(|figures| figures.bottleneck);
    let late = figures.as_ref().and_then(|figures| figures.late_jobs.as_ref());
    let late_names =
        late.map(
            |late| match &late.iter().map(|&job| named.job_name(job)).collect::<Vec<_>>()[..] {
                [] => "none".into(),
                names => text::first_few(names),
            },
        );
    record
        .detail(
            "bottleneck",
            Cell::from(bottleneck.map(|at| at + 1))
                .shown_as(bottleneck.map(|at| named.machine_name(at)).unwrap_or_default()),
        )
        .data("busy_times", times(|figures| &figures.busy))
        .detail("idle_times", times(|figures| &figures.idle))
        .data("waiting_times", times(|figures| &figures.waiting))
        .data("flow_times", times(|figures| &figures.flow))
        .detail(
            "late_jobs",
            Cell::from(late.map(|late| job_numbers(late))).shown_as(late_names.unwrap_or_default()),
        )
        .detail("setup_times", times(|figures| &figures.setup).shown_if(rules.setups.is_some()))
        .detail(
            "blocked_times",
            times(|figures| &figures.blocked).shown_if(rules.line == Line::Blocking),
        )
}
