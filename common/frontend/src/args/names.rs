//! Makes a name stand for one instance, and an instance count once.

use std::collections::{HashMap, HashSet};
use std::path::{Component, Path};

use flowshop::NamedInstance;

use crate::output::{self, text};

/// Each instance comes with the argument that it was read from, unless it is a benchmark, and with
/// something to keep beside it.
pub(super) fn distinct<T>(
    loaded: Vec<(NamedInstance, Option<&Path>, T)>,
) -> impl Iterator<Item = (NamedInstance, T)> {
    let (mut kept, mut repeated) = (Vec::<(NamedInstance, _, _)>::new(), Vec::new());
    let mut namesakes = HashMap::<String, Vec<usize>>::new();
    for (named, argument, extra) in loaded {
        let places = namesakes.entry(named.name.clone()).or_default();
        if places.iter().any(|&place| kept[place].0 == named) {
            repeated.push(named.name);
        } else {
            places.push(kept.len());
            kept.push((named, argument, extra));
        }
    }
    if !repeated.is_empty() {
        output::note(format_args!("named twice, and counted once: {}", text::first_few(&repeated)));
    }

    let (mut taken, mut renamed) = (HashSet::new(), Vec::new());
    for (named, argument, _) in &mut kept {
        let is_shared = namesakes[&named.name].len() > 1;
        let name = match argument.filter(|_| is_shared) {
            Some(argument) => in_folder(&named.name, argument),
            None => named.name.clone(),
        };
        let numbered = (2..).map(|number| format!("{name} ({number})"));
        let name =
            std::iter::once(name.clone()).chain(numbered).find(|name| taken.insert(name.clone()));
        let name = name.expect("the numbers do not run out");
        if std::mem::replace(&mut named.name, name) != named.name {
            renamed.push(named.name.clone());
        }
    }
    if !renamed.is_empty() {
        output::note(format_args!(
            "instances that share a name are called {}",
            text::first_few(&renamed)
        ));
    }
    kept.into_iter().map(|(named, _, extra)| (named, extra))
}

fn in_folder(name: &str, argument: &Path) -> String {
    let folder = if argument.is_dir() { argument } else { argument.parent().unwrap_or(argument) };
    let folder: std::path::PathBuf =
        folder.components().filter(|part| *part != Component::CurDir).collect();
    folder.join(name).display().to_string()
}
