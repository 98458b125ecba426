//! Whether a table with headings or labels has a row per job or per machine.

use super::Heading;
use super::stated::Stated;
use super::words::{Meaning, Words};
use crate::read::values::Measure;
use crate::read::{Axis, Fault, Result};

const SAMPLE: usize = 50;
/// Textbooks write the few machines of Johnson's rule down the side.
const FEW_MACHINES: usize = 3;

/// The names along one side of a table.
pub(in crate::read) struct Side {
    names: Vec<(Words, Option<Measure>)>,
    count: usize,
}

impl Side {
    pub(in crate::read) fn of(headings: impl ExactSizeIterator<Item = Heading>) -> Self {
        let count = headings.len();
        let named = headings.take(SAMPLE).filter(|heading| !heading.name.is_empty());
        let name = |heading: Heading| {
            (Words::of(&format!("{} {}", heading.group, heading.name)), heading.measure)
        };
        Self { names: named.map(name).collect(), count }
    }

    fn mostly(&self, is_so: impl Fn(&Words) -> bool) -> bool {
        2 * self.names.iter().filter(|(words, _)| is_so(words)).count() > self.names.len()
    }

    /// 1, 2, 3, or A, B, C, or I, II, III.
    fn is_serial(&self) -> bool {
        self.mostly(|words| words.stem().is_some_and(|stem| stem.is_empty()))
    }

    fn is_numbered(&self) -> bool {
        self.mostly(|words| words.list().iter().all(|word| word.parse::<u64>().is_ok()))
    }

    /// How strongly the names speak for machines, and how strongly for jobs.
    fn votes(&self) -> (u8, u8) {
        let is_timed = self.names.iter().filter(|(_, measure)| measure.is_some()).count() * 2
            > self.names.len();
        let is_machine = |words: &Words| {
            words.is_one_of(Meaning::Machine)
                || words.says(Meaning::Machine)
                || words.says(Meaning::Time)
        };
        let is_rule = |words: &Words| {
            words.meaning().is_some_and(|meaning| {
                meaning == Meaning::Due
                    || meaning.is_rule() && words.is_just(meaning) && meaning >= Meaning::Quantity
            })
        };
        let machines = match () {
            () if is_timed || self.mostly(is_machine) => 3,
            () if self.mostly(|words| words.says(Meaning::Process))
                || self.names.iter().any(|(words, _)| is_rule(words)) =>
            {
                2
            }
            () => 0,
        };
        let is_job = |words: &Words| {
            words.is_one_of(Meaning::Job)
                && !words.says(Meaning::Time)
                && !words.says(Meaning::Machine)
        };
        // A task is a job to some, and one of its operations to others.
        let is_task =
            |words: &Words| ["task", "tache", "tarea", "tarefa"].contains(&words.list()[0]);
        match self.mostly(is_job) && !is_timed {
            true => (0, if self.mostly(|words| is_job(words) && is_task(words)) { 1 } else { 3 }),
            false => (machines, 0),
        }
    }
}

/// Gives nothing if there is no evidence either way.
pub(in crate::read) fn of(
    corner: &str,
    across: &Side,
    down: &Side,
    stated: &Stated,
) -> Result<Option<Axis>> {
    let corner = Words::of(corner);
    let (is_job, is_machine) = (
        corner.says(Meaning::Job),
        corner.says(Meaning::Machine) && !corner.is_one_of(Meaning::Machine),
    );
    let ((across_machines, across_jobs), (down_machines, down_jobs)) =
        (across.votes(), down.votes());
    let mut by_job =
        across_machines + down_jobs + u8::from(is_job && !is_machine && !across.is_serial());
    let mut by_machine = down_machines
        + across_jobs
        + 2 * u8::from(
            is_machine && !corner.is_one_of(Meaning::Job) && corner.is_just(Meaning::Machine),
        );
    if corner.is_corner() {
        // What the rows are comes first.
        *(if corner.starts_with(Meaning::Job) { &mut by_job } else { &mut by_machine }) += 2;
    }
    let fits = |jobs: &Side, machines: &Side| {
        stated.jobs == Some(jobs.count) || stated.machines == Some(machines.count)
    };
    by_job +=
        3 * u8::from(fits(down, across) && !fits(across, down) || stated.rows == Some(Axis::Jobs));
    by_machine += 3 * u8::from(
        fits(across, down) && !fits(down, across) || stated.rows == Some(Axis::Machines),
    );

    // Jobs that are only numbered, over a few rows with names.
    let is_like_johnson = across.is_serial()
        && !down.names.is_empty()
        && !down.is_serial()
        && across.count >= down.count + 2;
    let is_flat = down.count <= FEW_MACHINES && across.count >= down.count + 2;
    let is_unclear = match (by_job, by_machine) {
        (0, 0) if is_like_johnson && is_flat && across.is_numbered() => {
            return Ok(Some(Axis::Machines));
        }
        (0, 0) if across.is_serial() && down.is_serial() && is_flat => true,
        (0, 0) if !is_like_johnson => return Ok(None),
        (0, 0) => true,
        (1, 1) => return Ok(Some(Axis::Jobs)),
        _ => by_job == by_machine,
    };
    if is_unclear {
        return Err(Fault::new(
            "its rows may be jobs or machines: pass --rows jobs or --rows machines",
        ));
    }
    Ok(Some(if by_job > by_machine { Axis::Jobs } else { Axis::Machines }))
}
