use std::sync::Arc;

use flowshop::{
    Method, NamedInstance, Objective, Outcome, Search, Slicing, Solution, TieSpace, percent_above,
};
use formats::{Calendar, Schedule};

use super::{job_names, job_numbers, shown_bound, with_figures, with_value};
use crate::experiment::{Origin, Settings};
use crate::output::{Cell, Record};

/// What a report may add to a timed search.
const QUICK_SECONDS: f64 = 0.25;

/// What a search found for an instance and a seed, here or in a campaign.
#[derive(Clone)]
pub struct Finding {
    pub named: Arc<NamedInstance>,
    /// It lets real due dates mark late jobs.
    pub calendar: Option<Calendar>,
    pub search: Search,
    pub outcome: Outcome,
    /// Elapsed for a local search; the slices' CPU time for a campaign.
    pub seconds: f64,
    pub origin: Origin,
    /// The seconds and the makespan of each new best, if they were asked for.
    pub trace: Option<Vec<(f64, u64)>>,
}

impl Finding {
    pub fn record(&self) -> Record {
        let Self { named, calendar, search, outcome, seconds, origin, trace } = self;
        let (instance, best) = (&named.instance, outcome.best.as_ref());
        let value = best.map(|best| best.makespan);
        let tie_orders = TieSpace::new(instance).size().clone();
        let proved = value.filter(|_| outcome.optimal).or(outcome.lower_bound);
        let lower_bound = proved.or_else(|| shown_bound(instance, value));
        let as_given = Solution::as_given(instance);
        let orders_tried = search.method.searches_ties().then_some(&outcome.orders_tried);
        let neh = value.and_then(|_| self.neh_value());
        let percent = |base: Option<u64>| percent_above(value?, base?);
        let above = |base| Cell::rounded(percent(base), 2);
        let gain = |base| Cell::rounded(percent(base).map(|percent| 0.0 - percent), 2);
        let (is_makespan, value_cell) =
            (instance.rules().objective == Objective::Makespan, |value| {
                Cell::time(named.value_unit(), value)
            });
        let makespan_of = |solution: &Solution| instance.makespan(&solution.sequence).ok();
        let record = Record::default()
            .column("instance", &*named.name)
            .column("jobs", instance.jobs())
            .column("machines", instance.machines())
            .column("method", search.method.name())
            .column(
                "makespan",
                Cell::time(
                    named.unit,
                    if is_makespan { value } else { best.and_then(makespan_of) },
                ),
            )
            .flag("optimal", value.is_some() && value == lower_bound)
            .flag("partial", outcome.partial)
            .column("best_known", value_cell(named.best_known))
            .column("deviation_pct", above(named.best_known))
            .detail("lower_bound", value_cell(lower_bound))
            .column("gap_pct", above(lower_bound))
            .detail("neh_makespan", value_cell(neh.filter(|_| is_makespan)))
            .detail("gain_over_neh_pct", gain(neh))
            .detail("input_makespan", Cell::time(named.unit, makespan_of(&as_given)))
            .detail("gain_over_input_pct", gain(Some(as_given.makespan)))
            .data("unit", named.time_unit.map(|unit| unit.to_string()))
            .detail("tie_orders", Cell::count(Some(&tie_orders)))
            .column("orders_tried", Cell::count(orders_tried))
            .flag(
                "exhaustive",
                orders_tried.map(|tried| {
                    *tried == tie_orders && best.is_some_and(|best| best.order_index.is_some())
                }),
            )
            .detail("order_index", best.and_then(|best| best.order_index.clone()).map(String::from))
            .data("seed", search.seed)
            .flag("reverse", search.reverse)
            .column("seconds", Cell::rounded(*seconds, 3))
            .detail("sequence", best.map(|best| job_numbers(&best.sequence)))
            .detail("sequence_names", best.and_then(|best| job_names(named, &best.sequence)))
            .data("machine_names", named.machine_names.clone());
        let schedule = best.and_then(|best| Schedule::new(named, &best.sequence).ok());
        let settings = Settings::of_run(search, origin);
        let figures = schedule.map(|schedule| schedule.on(calendar.clone()).figures());
        let record = with_value(with_figures(record, named, figures), named, value)
            .detail("neh_value", value_cell(neh).shown_if(!is_makespan))
            .detail("input_value", value_cell(Some(as_given.makespan)).shown_if(!is_makespan))
            .data("version", &*origin.version)
            .data("settings", settings.to_json())
            .detail("replay", settings.replay(origin, &named.name, best));
        let Some(trace) = trace else { return record };
        let point = |&(seconds, value)| {
            Cell::list([Cell::rounded(seconds, 6), value_cell(Some(value))].into_iter())
        };
        record.data("trace", Cell::list(trace.iter().map(point)))
    }

    /// Plain NEH's value, computed now if the search did not come by it, unless that would
    /// overrun an interruption or a time limit.
    fn neh_value(&self) -> Option<u64> {
        self.outcome.neh_makespan.or_else(|| {
            let (instance, neh) = (&self.named.instance, Search::new(Method::NEH));
            let seconds = flowshop::plan(instance, &neh, Slicing::WHOLE).ok()?.core_seconds();
            let is_too_slow = self.search.method.time().is_some() && seconds > QUICK_SECONDS;
            if self.outcome.partial || is_too_slow {
                return None;
            }
            flowshop::solve(instance, &neh).ok().map(|best| best.makespan)
        })
    }
}
