//! Which machine a heading of set-up times names.

use flowshop::NamedInstance;

use crate::read::roles::words::{Meaning, Words};
use crate::read::values::{fold, time_unit};
use crate::read::{Fault, Result, some_of};

/// For each machine, which of the things with these headings is its own. Also says so in words.
pub(super) fn assign(
    named: &NamedInstance,
    headings: Vec<String>,
) -> Result<(Vec<Option<usize>>, String)> {
    let machines = named.instance.machines();
    let meant: Vec<_> = headings.iter().map(|heading| machine_in(named, heading)).collect();
    let sources: Vec<_> =
        (0..machines).map(|machine| meant.iter().position(|&own| own == Some(machine))).collect();
    match meant[..] {
        _ if sources.iter().flatten().count() == meant.len() => Ok((
            sources,
            format!(
                "on {}",
                some_of(meant.iter().flatten().map(|&machine| named.machine_name(machine)))
            ),
        )),
        [None] if !seems_to_name_one(named, &headings[0]) => {
            Ok((vec![Some(0); machines], "on every machine".into()))
        }
        _ if meant.len() == machines && machines > 1 && meant.iter().all(Option::is_none) => {
            Ok(((0..machines).map(Some).collect(), "on the machines in turn".into()))
        }
        _ => Err(Fault::new(format!(
            "it is not clear which machines the set-up times under {} are for: put a machine's name in each heading",
            some_of(headings.iter().map(|heading| format!("{heading:?}")))
        ))),
    }
}

/// As `Oven` does on a line that has none, or `Pain` beside `Paint`.
fn seems_to_name_one(named: &NamedInstance, heading: &str) -> bool {
    let machines = named.instance.machines();
    let names = Vec::from_iter((0..machines).map(|at| fold(&named.machine_name(at))));
    let is_like_one =
        |word: &&str| word.len() > 2 && names.iter().any(|name| name.starts_with(word));
    let words = Words::of(heading);
    machines > 1
        && (words.list().iter().any(is_like_one)
            || words.ends_in(Meaning::Process) && !words.says(Meaning::Family))
}

/// The machine with the most of its name in a heading, or else the one with the same number.
fn machine_in(named: &NamedInstance, heading: &str) -> Option<usize> {
    let machines = named.instance.machines();
    let telling = |text: &str| {
        let is_telling = |word: &&str| {
            word.len() == 1 || time_unit(word).is_none() && !Words::of(word).is_just(Meaning::Time)
        };
        Vec::from_iter(
            Words::with_brackets(text).list().into_iter().filter(is_telling).map(String::from),
        )
    };
    let (words, names) = (
        telling(heading),
        Vec::from_iter((0..machines).map(|at| telling(&named.machine_name(at)))),
    );
    let is_in =
        |&at: &usize| !names[at].is_empty() && names[at].iter().all(|word| words.contains(word));
    let number = words.last().filter(|last| last.parse::<usize>().is_ok());
    let by_number =
        || names.iter().position(|name| name.last() == number).filter(|_| number.is_some());
    (0..machines).filter(is_in).max_by_key(|&at| names[at].len()).or_else(by_number)
}
