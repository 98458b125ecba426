//! Finds the instances in a tree of named values, and lays each out as a page.

use serde_json::{Map, Value};

use super::program::Document;
use super::{Grid, Page, records};
use crate::read::roles::words::{Meaning, Words};
use crate::read::{Axis, Fault, MAX_INSTANCES, Result};

pub(super) const MAX_FIELDS: usize = 10_000;

type Field<'a> = (&'a str, &'a Value);

pub(super) fn pages(document: &Document) -> Result<Vec<Page>> {
    let mut pages = Vec::new();
    collect(&document.value, &[], &mut pages)?;
    for page in &mut pages {
        document.comments.iter().for_each(|comment| page.grid.push_comment(0, comment));
        if document.is_json {
            page.usual_rows.get_or_insert(Axis::Jobs);
            page.notes.push("JSON".into());
        } else if page
            .grid
            .row(0)
            .is_some_and(|row| !page.is_matrix && row.numbers() > page.grid.len())
        {
            page.usual_rows = Some(Axis::Machines);
        }
    }
    Ok(pages)
}

/// `outer` are the fields of the objects round it.
fn collect(value: &Value, outer: &[Field<'_>], pages: &mut Vec<Page>) -> Result<()> {
    if pages.len() >= MAX_INSTANCES {
        return Err(Fault::too_many_instances());
    }
    match value {
        Value::Array(items) if items.iter().all(wraps_instance) && !items.is_empty() => {
            let outer = if items.len() == 1 { outer } else { &[] };
            items.iter().try_for_each(|item| collect(item, outer, pages))
        }
        Value::Object(object) if !records::is_mapping(object) => collect_from(object, outer, pages),
        _ => {
            pages.push(with_fields(records::page(value)?, outer));
            Ok(())
        }
    }
}

fn collect_from(
    object: &Map<String, Value>,
    outer: &[Field<'_>],
    pages: &mut Vec<Page>,
) -> Result<()> {
    if object.len() + outer.len() > MAX_FIELDS {
        return Err(Fault::new("it is past the limit of 10,000 named values"));
    }
    let fields: Vec<Field<'_>> = object.iter().map(|(key, value)| (key.as_str(), value)).collect();
    let mut mains: Vec<_> = fields
        .iter()
        .filter(|(key, value)| holds_table(value) && may_hold_times(key, value))
        .collect();
    if mains.len() > 1 && mains.iter().all(|(_, value)| wraps_instance(value)) {
        for (key, value) in mains {
            collect(value, &[], pages)?;
            pages
                .last_mut()
                .filter(|page| page.name.is_empty())
                .into_iter()
                .for_each(|page| page.name = (*key).into());
        }
        return Ok(());
    }
    if mains.is_empty() {
        // The times may be one flat list.
        let sizes = || fields.iter().filter_map(|(_, value)| value.as_u64()).take(10);
        let is_product = |count: u64| {
            sizes().any(|jobs| {
                sizes().any(|machines| {
                    jobs > 1 && machines > 1 && jobs.checked_mul(machines) == Some(count)
                })
            })
        };
        let is_flat = |(key, value): &&Field<'_>| match (Words::of(key).meaning(), value.as_array())
        {
            (Some(Meaning::Time), Some(_)) => true,
            (None, Some(items)) => is_product(items.len() as u64),
            _ => false,
        };
        mains.extend(fields.iter().filter(is_flat));
    }
    match mains[..] {
        [] => Err(Fault::new("it holds no matrix of times")),
        [(main, value)] => {
            let others = fields.iter().filter(|(key, _)| key != main);
            let fields: Vec<_> = others.chain(outer).copied().collect();
            if Words::of(main).is_just(Meaning::Machine) && value[0].is_object() {
                pages.push(with_fields(records::of_machines(value)?, &fields));
                return Ok(());
            }
            collect(value, &fields, pages)?;
            // That is nehive's own key, and has a row per job.
            pages.last_mut().into_iter().for_each(|page| page.has_own_layout = *main == "times");
            Ok(())
        }
        _ => Err(Fault::new(format!(
            "it holds several matrices ({}), as a job shop does, and a flow shop has one",
            crate::read::some_of(mains.iter().map(|(key, _)| key))
        ))),
    }
}

/// Not a list of machines with their names, say, nor a matrix of set-up times.
fn may_hold_times(key: &str, value: &Value) -> bool {
    match Words::of(key).meaning() {
        _ if wraps_instance(value) => true,
        Some(Meaning::Machine) => {
            value[0].as_object().is_none_or(|machine| machine.values().any(Value::is_array))
        }
        Some(Meaning::Job) => {
            value[0].as_object().is_none_or(|job| job.values().any(|field| !field.is_string()))
        }
        Some(Meaning::Time | Meaning::Process | Meaning::Step | Meaning::Route) | None => true,
        Some(_) => false,
    }
}

fn holds_table(value: &Value) -> bool {
    match value {
        Value::Array(items) => {
            items.first().is_some_and(|first| first.is_array() || first.is_object())
        }
        Value::Object(object) => records::is_mapping(object) || object.values().any(holds_table),
        _ => false,
    }
}

/// Whether it is an object with a whole instance inside, and not one job.
fn wraps_instance(value: &Value) -> bool {
    let is_instance = |(key, value): (&String, &Value)| {
        let is_matrix = value[0][0].is_number()
            && Words::of(key)
                .meaning()
                .is_none_or(|meaning| matches!(meaning, Meaning::Time | Meaning::Job));
        is_matrix
            || holds_table(value) && Words::of(key).says(Meaning::Job) && key != "tasks"
            || wraps_instance(value)
            || wraps_instance(&value[0])
    };
    value.as_object().is_some_and(|object| object.iter().any(is_instance))
}

pub(super) fn with_fields(mut page: Page, fields: &[Field<'_>]) -> Page {
    let name = fields.iter().find(|(key, value)| *key == "name" && value.is_string());
    page.name = name.map(|(_, name)| records::text(name)).unwrap_or_default();
    for &(key, value) in fields {
        push_field(&mut page.fields, key, value);
        page.shapes.extend(value.is_array().then(|| (key.into(), shape(value))));
    }
    page
}

/// A list of objects, such as machines, gives their names, and a field for each of their other keys.
fn push_field(fields: &mut Grid, key: &str, value: &Value) {
    let column = |inner: &String| {
        value
            .as_array()
            .into_iter()
            .flatten()
            .map(|item| records::text(&item[inner]))
            .collect::<Vec<_>>()
    };
    let mut push =
        |name: String, values: Vec<String>| fields.push_row(0, [name].into_iter().chain(values));
    match (value, value[0].as_object()) {
        (_, Some(first)) => {
            let name = first
                .iter()
                .find(|(_, value)| value.is_string())
                .or(first.iter().next())
                .map(|(inner, _)| inner);
            for inner in first.keys().take(20) {
                let is_count =
                    ["count", "capacity", "units", "copies", "quantity"].contains(&inner.as_str());
                let title = if is_count && !Words::of(key).says(Meaning::Job) {
                    "parallel machines"
                } else {
                    inner
                };
                push(if Some(inner) == name { key.into() } else { title.into() }, column(inner));
            }
        }
        (Value::Object(object), _)
            if object.values().all(Value::is_number)
                && Words::of(key).meaning().is_some_and(Meaning::is_rule) =>
        {
            push(key.into(), leaves(value));
        }
        (Value::Object(object), _) if Words::of(key).meaning() != Some(Meaning::Setup) => {
            object.iter().for_each(|(inner, value)| push_field(fields, inner, value));
        }
        _ => push(key.into(), leaves(value)),
    }
}

/// It ends in a length of 0 where the lists of one depth differ.
fn shape(value: &Value) -> Vec<usize> {
    let Some(items) = value.as_array() else { return Vec::new() };
    let inner = items.first().map(shape).unwrap_or_default();
    let is_even = items.iter().skip(1).all(|item| shape(item) == inner);
    [vec![items.len()], if is_even { inner } else { vec![0] }].concat()
}

fn leaves(value: &Value) -> Vec<String> {
    match value {
        Value::Array(items) => items.iter().flat_map(leaves).collect(),
        Value::Object(object) => object.values().flat_map(leaves).collect(),
        _ => vec![records::text(value)],
    }
}
