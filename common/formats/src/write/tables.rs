//! A row per operation, as CSV and as JSON.

use serde_json::{Number, Value};

use super::figures::signed;
use super::schedule::Operation;
use super::{Rendered, Schedule};

const HEADINGS: [&str; 7] = ["instance", "position", "job", "machine", "start", "end", "critical"];
/// Only with a calendar.
const CLOCK_HEADINGS: [&str; 2] = ["start_time", "end_time"];
/// Only under rules.
const RULE_HEADINGS: [&str; 4] = ["setup", "blocked", "job_due", "job_tardiness"];
const JSON_HEADINGS: [&str; 4] =
    ["idle_before", "job_waiting_time", "job_flow_time", "job_is_late"];

/// Text for a CSV cell: an apostrophe keeps a spreadsheet from running it as a formula.
pub fn spreadsheet_text(text: &str) -> String {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if is_formula { format!("'{text}") } else { text.to_owned() }
}

fn time(schedule: &Schedule<'_>, time: u64) -> Value {
    schedule.named.unit.number(time).parse::<Number>().ok().into()
}

/// Jobs and machines are strings where they have names, and else numbers from 1.
fn row(
    schedule: &Schedule<'_>,
    operation: &Operation,
    has_rules: bool,
) -> impl Iterator<Item = Value> + use<> {
    let named = schedule.named;
    let label = |names: &Option<Vec<String>>, at: usize| {
        names.as_ref().map_or(Value::from(at + 1), |names| names[at].as_str().into())
    };
    let values = [
        named.name.as_str().into(),
        (operation.position + 1).into(),
        label(&named.job_names, operation.job.index()),
        label(&named.machine_names, operation.machine),
        time(schedule, operation.start),
        time(schedule, operation.end),
        operation.critical.into(),
    ];
    let moments = schedule.moments(operation.start, operation.end).into_iter().flatten();
    let number = |time| signed(time, |time| named.unit.number(time)).parse::<Number>().ok();
    let of_rules = has_rules
        .then(|| under_rules(schedule, operation).map(|time| time.and_then(number).into()));
    values
        .into_iter()
        .chain(moments.map(|moment| moment.to_string().into()))
        .chain(of_rules.into_iter().flatten())
}

pub(super) fn has_rules(schedules: &[Schedule<'_>]) -> bool {
    schedules.iter().any(|schedule| !schedule.named.instance.is_plain())
}

pub(super) fn under_rules(
    schedule: &Schedule<'_>,
    operation: &Operation,
) -> [Option<i64>; RULE_HEADINGS.len()] {
    let last =
        schedule.operations[(operation.position + 1) * schedule.named.instance.machines() - 1];
    let due = schedule.due(operation.job);
    let tardiness = due.map(|due| (last.end as i64).saturating_sub(due).max(0));
    [Some(operation.setup as i64), Some(operation.blocked as i64), due, tardiness]
}

pub(super) fn headings(
    schedules: &[Schedule<'_>],
) -> impl Iterator<Item = &'static str> + Clone + use<> {
    let has_calendar = schedules.iter().any(|schedule| schedule.calendar.is_some());
    let (clock, rules) =
        (has_calendar.then_some(CLOCK_HEADINGS), has_rules(schedules).then_some(RULE_HEADINGS));
    HEADINGS.into_iter().chain(clock.into_iter().flatten()).chain(rules.into_iter().flatten())
}

pub fn csv(schedules: &[Schedule<'_>]) -> Rendered {
    let (mut writer, has_rules) = (csv::Writer::from_writer(Vec::new()), has_rules(schedules));
    writer.write_record(headings(schedules))?;
    for schedule in schedules {
        for operation in &schedule.operations {
            let text =
                |value: Value| value.as_str().map_or_else(|| value.to_string(), spreadsheet_text);
            writer.write_record(row(schedule, operation, has_rules).map(text))?;
        }
    }
    Ok(writer.into_inner()?)
}

pub fn json(schedules: &[Schedule<'_>]) -> Rendered {
    let (mut objects, has_rules, headings) =
        (Vec::new(), has_rules(schedules), headings(schedules));
    for schedule in schedules {
        let (figures, mut free) = (schedule.figures(), vec![0; schedule.named.instance.machines()]);
        for operation in &schedule.operations {
            let (job, free) = (
                operation.job.index(),
                std::mem::replace(&mut free[operation.machine], operation.end + operation.blocked),
            );
            let times =
                [operation.start - operation.setup - free, figures.waiting[job], figures.flow[job]]
                    .map(|steps| time(schedule, steps));
            let more = times
                .into_iter()
                .chain([schedule.is_late(operation.job, figures.ends[job]).into()]);
            let fields = headings
                .clone()
                .zip(row(schedule, operation, has_rules))
                .chain(JSON_HEADINGS.into_iter().zip(more));
            objects.push(fields.collect::<Value>().to_string());
        }
    }
    Ok(format!("[\n{}\n]\n", objects.join(",\n")).into_bytes())
}
