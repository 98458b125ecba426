//! An instance's rules as one array: -1, the objective, the line, and five lists, each after its length.

use flowshop::{Instance, Line, Objective, Rules, Setups};

/// These are stored by their places, so a new one goes last.
const OBJECTIVES: [Objective; 3] = [Objective::Makespan, Objective::FlowTime, Objective::Tardiness];
const LINES: [Line; 3] = [Line::Buffered, Line::Blocking, Line::NoWait];
const NEVER_DUE: i64 = i64::MIN;

/// It is empty for a plain instance.
pub(crate) fn encode(instance: &Instance) -> Vec<i64> {
    let rules = instance.rules();
    if instance.is_plain() {
        return Vec::new();
    }
    let signed = |list: &[u64]| Vec::from_iter(list.iter().map(|&number| number as i64));
    let families = match &rules.setups {
        Some(Setups::ByPair { families, .. }) => {
            families.iter().map(|&family| family.into()).collect()
        }
        _ => Vec::new(),
    };
    let lists = [
        signed(&rules.release),
        rules.due.iter().map(|due| due.unwrap_or(NEVER_DUE)).collect(),
        signed(&rules.weights),
        families,
        signed(rules.setups.as_ref().map_or(&[], Setups::times)),
    ];
    let lists = lists.into_iter().flat_map(|list| [list.len() as i64].into_iter().chain(list));
    [-1, place(&OBJECTIVES, rules.objective), place(&LINES, rules.line)]
        .into_iter()
        .chain(lists)
        .collect()
}

fn place<T: PartialEq>(all: &[T], own: T) -> i64 {
    all.iter().position(|other| *other == own).expect("every variant is listed") as i64
}

pub(crate) fn decode(numbers: &[i64]) -> Option<Rules> {
    let mut rules = Rules::default();
    let Some((&[_, objective, line], mut rest)) = numbers.split_first_chunk() else {
        return Some(rules);
    };
    (rules.objective, rules.line) =
        (*OBJECTIVES.get(objective as usize)?, *LINES.get(line as usize)?);
    let mut list = || {
        let length = *rest.split_off_first()?;
        rest.split_off(..length as usize)
    };
    let unsigned = |list: &[i64]| Vec::from_iter(list.iter().map(|&number| number as u64));
    rules.release = unsigned(list()?);
    rules.due = list()?.iter().map(|&due| (due != NEVER_DUE).then_some(due)).collect();
    rules.weights = unsigned(list()?);
    rules.setups = match (list()?, unsigned(list()?)) {
        (_, times) if times.is_empty() => None,
        ([], times) => Some(Setups::ByJob(times)),
        (families, times) => Some(Setups::ByPair {
            families: families.iter().map(|&family| family as u16).collect(),
            times,
        }),
    };
    Some(rules)
}
