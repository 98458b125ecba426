//! The flags behind a result: as a JSON object, and as a command line.

use std::time::Duration;

use flowshop::{Budget, Line, Method, Objective, Orders, Rules, Search, Solution};
use serde_json::{Map, Value, json};

use super::{Design, Seeds};
use crate::output::{Cell, text};

/// Flags by name, with `_` for `-`. Times are in seconds.
#[derive(Clone, Default)]
pub struct Settings(Map<String, Value>);

/// What shaped a run, beside its search.
#[derive(Clone, Default)]
pub struct Origin {
    /// The argument and the flags that read the instance.
    pub source: Value,
    pub time_per_cell: Option<Duration>,
    /// Of a local run. In a campaign, a time is one core's.
    pub threads: Option<usize>,
    pub started_from: Option<String>,
    pub version: String,
}

/// The order in which flags are shown, since PostgreSQL keeps none.
const LEADING: [&str; 9] =
    ["method", "orders", "order", "keep", "width", "beams", "iterations", "time", "time_per_cell"];

impl Settings {
    pub fn stored(value: &Value) -> Self {
        let mut flags = Vec::from_iter(value.as_object().cloned().unwrap_or_default());
        flags.sort_by_key(|(name, _)| {
            LEADING.iter().position(|leading| leading == name).unwrap_or(usize::MAX)
        });
        Self(flags.into_iter().collect())
    }

    fn of_method(method: &Method) -> Self {
        let sampling = |orders: &Orders, keep: Option<usize>| match orders {
            Orders::Sample(count) => json!({ "orders": count, "keep": keep }),
            Orders::All => json!({ "orders": "all", "keep": keep }),
            Orders::One(index) => json!({ "order": index, "keep": keep }),
        };
        let own = match method {
            Method::Neh { priority, tie_break, order } => {
                json!({ "priority": priority, "tie_break": tie_break, "order": order })
            }
            Method::Ss1 { orders } => sampling(orders, None),
            Method::Ss2 { orders, keep } => sampling(orders, Some(*keep)),
            Method::Resample { orders, keep, .. } => sampling(orders, *keep),
            Method::Exact { force } => json!({ "force": force }),
            Method::Guided { width, beams } => json!({ "width": width, "beams": beams }),
            Method::Ig { budget: Budget::Work(work) } => json!({ "iterations": work }),
            Method::Beam { budget: Budget::Work(work) } => json!({ "width": work }),
            _ => json!({ "time": method.time().map(seconds) }),
        };
        Self::default().with("method", method.name()).and(&own)
    }

    pub fn of_design(design: &Design, rules: &Rules) -> Self {
        let settings =
            Self::of_method(&design.search.method).with_problem(rules.objective, rules.line);
        let settings = match design.time_per_cell {
            Some(time) => settings.without("time").with("time_per_cell", seconds(time)),
            None => settings,
        };
        match design.seeds.list() {
            [seed] => settings.with("seed", *seed),
            seeds => settings.with("seeds", seeds),
        }
        .with("reverse", design.search.reverse)
    }

    pub fn of_run(search: &Search, origin: &Origin) -> Self {
        let earlier = if let Method::Resample { earlier, .. } = &search.method {
            Some(&earlier[..])
        } else {
            None
        };
        Self::of_method(&search.method)
            .with("time_per_cell", origin.time_per_cell.map(seconds))
            .with("seed", search.seed)
            .with("reverse", search.reverse)
            .with("threads", search.method.time().map(|_| origin.threads.unwrap_or(1)))
            .with("start_from", origin.started_from.clone())
            .with("earlier_orders", earlier)
            .with("objective", Objective::default().to_string())
            .and(&origin.source)
            .without("instance")
    }

    pub(crate) fn with_problem(self, objective: Objective, line: Line) -> Self {
        self.with("objective", objective.to_string())
            .with("blocking", (line == Line::Blocking).then_some(true))
            .with("no_wait", (line == Line::NoWait).then_some(true))
    }

    /// Leaves out what does not apply.
    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.0.extend(Some((name.into(), value.into())).filter(|(_, value)| !value.is_null()));
        self
    }

    fn and(self, others: &Value) -> Self {
        others
            .as_object()
            .into_iter()
            .flatten()
            .fold(self, |all, (name, value)| all.with(name, value.clone()))
    }

    pub fn without(mut self, name: &str) -> Self {
        self.0.shift_remove(name);
        self
    }

    pub fn time(&self, name: &str) -> Option<Duration> {
        Duration::try_from_secs_f64(self.0.get(name)?.as_f64()?).ok()
    }

    pub fn to_json(&self) -> Value {
        self.0.clone().into()
    }

    /// An object for programs, and for people the flags beside the method.
    pub fn to_cell(&self) -> Cell {
        Cell::from(self.to_json()).shown_as(self.clone().without("method").flags())
    }

    /// As a shell takes them.
    pub fn flags(&self) -> String {
        let flag = |(name, value): (&String, &Value)| {
            let flag = format!("--{}", name.replace('_', "-"));
            let value = match (&**name, value) {
                ("objective", _) if *value == Objective::default().to_string() => return None,
                (_, Value::Bool(is_set)) => return is_set.then_some(flag),
                ("time" | "time_per_cell", _) => {
                    humantime::format_duration(self.time(name)?).to_string().replace(' ', "")
                }
                ("seeds", Value::Array(seeds)) => Seeds::one(seeds.first()?.as_u64()?)
                    .and(seeds.iter().filter_map(Value::as_u64))
                    .to_string(),
                _ => quoted(&text::plain(value)),
            };
            Some(format!(
                "{flag}{}{value}",
                if value.trim_start_matches(['\'', '"']).starts_with('-') { '=' } else { ' ' }
            ))
        };
        self.0.iter().filter_map(flag).collect::<Vec<_>>().join(" ")
    }

    /// The command that makes a run again.
    pub fn replay(mut self, origin: &Origin, name: &str, best: Option<&Solution>) -> String {
        let instance = quoted(origin.source["instance"].as_str().unwrap_or(name));
        if self.0.shift_remove("earlier_orders").is_some() {
            // No single search draws such a sample, so only its best order runs again.
            let index = best.and_then(|best| best.order_index.clone()).map(String::from);
            self = self.without("orders").with("order", index);
        }
        let settings = self.without("time_per_cell");
        match origin.started_from {
            Some(_) => format!(
                "nehive submit {instance} {} --name replay --wait",
                settings.without("threads").flags()
            ),
            None => format!("nehive solve {instance} {}", settings.flags()),
        }
    }
}

/// A whole number where it is one.
fn seconds(time: Duration) -> Value {
    if time.subsec_nanos() == 0 {
        time.as_secs().into()
    } else {
        (time.as_nanos() as f64 / 1e9).into()
    }
}

fn quoted(word: &str) -> String {
    shlex::Quoter::new().allow_nul(true).quote(word).unwrap_or_default().into_owned()
}
