//! What the evidence leaves open: the refusal that offers each reading, and the user's answer.

use std::collections::HashSet;

use super::{Columns, Doubt};
use crate::read::roles::{Part, Role};
use crate::read::{Fault, Options, Result};

impl Columns<'_, '_> {
    /// The file's own count of machines settles a doubt, and else the user must.
    pub(super) fn settle(&mut self, machines: &[usize], doubts: &[Doubt]) -> Result<()> {
        let is_doubted = |at: &usize| doubts.iter().any(|(doubted, _)| doubted == at);
        let sure: Vec<_> = machines.iter().copied().filter(|at| !is_doubted(at)).collect();
        match doubts.first() {
            _ if machines.is_empty() => {
                Err(Fault::new("no column holds times: --columns names them"))
            }
            None => Ok(()),
            Some(_) if self.stated_machines == Some(machines.len()) => Ok(()),
            Some(_) if self.stated_machines == Some(sure.len()) => {
                doubts.iter().for_each(|&(at, _)| {
                    self.parts[at].role = Role::Unused("past the stated number of machines")
                });
                Ok(())
            }
            Some(&(at, other)) => {
                let without: Vec<_> =
                    machines.iter().copied().filter(|&machine| machine != at).collect();
                Err(Fault::new(format!(
                    "{} may be a machine, or hold {other}: pass --columns {} to leave it out, or --columns {} to make it a machine",
                    self.parts[at].title,
                    self.flag(if sure.is_empty() { &without } else { &sure }),
                    self.flag(machines)
                )))
            }
        }
    }

    /// Such as `2-4,6`.
    fn flag(&self, columns: &[usize]) -> String {
        let range =
            |run: &[usize]| match [run[0], run[run.len() - 1]].map(|at| at + self.first_number) {
                [first, last] if first == last && self.named(&first.to_string()).is_none() => {
                    first.to_string()
                }
                [first, last] => format!("{first}-{last}"),
            };
        columns.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(",")
    }

    fn named(&self, name: &str) -> Option<usize> {
        let name = name.trim().to_lowercase();
        self.parts
            .iter()
            .position(|part| self.has_headings && part.heading.name.to_lowercase() == name)
    }

    /// The user's word is final. The chosen columns move to the end, in the order given.
    pub(super) fn choose(self, options: &Options) -> Result<()> {
        let width = self.parts.len();
        let place = |text: &str| {
            text.trim()
                .parse::<usize>()
                .ok()?
                .checked_sub(self.first_number)
                .filter(|&at| at < width)
        };
        let mut chosen = Vec::new();
        for choice in &options.columns {
            let (first, last) = choice.split_once('-').unwrap_or((choice, choice));
            match (self.named(choice), place(first), place(last)) {
                (Some(at), ..) => chosen.push(at),
                (_, Some(first), Some(last)) if first <= last => chosen.extend(first..=last),
                _ => {
                    return Err(Fault::new(format!(
                        "--columns: there is no column {choice:?} among its {width}"
                    )));
                }
            }
        }
        let machine = |&at: &usize| Part { role: Role::Machine, ..self.parts[at].clone() };
        let machines: Vec<_> = chosen.iter().map(machine).collect();
        let (chosen, mut places) = (HashSet::<usize>::from_iter(chosen), 0..);
        self.parts.retain(|_| places.next().is_some_and(|at| !chosen.contains(&at)));
        let is_kept = |role| match role {
            Role::Label | Role::DueDates | Role::Unused(_) => true,
            Role::Weights | Role::ReleaseDates | Role::SetupTimes => options.asks_for_rules(),
            _ => false,
        };
        for part in self.parts.iter_mut().filter(|part| !is_kept(part.role)) {
            part.role = Role::Unused("not among --columns");
        }
        self.parts.extend(machines);
        Ok(())
    }
}
