use flowshop::{JobId, NamedInstance, SequenceError};

use super::Calendar;
use crate::moment::Moment;

/// A sequence with every operation at its earliest start.
pub struct Schedule<'a> {
    pub(super) named: &'a NamedInstance,
    pub(super) makespan: u64,
    /// By position, then by machine.
    pub(super) operations: Vec<Operation>,
    pub(super) calendar: Option<Calendar>,
}

#[derive(Clone, Copy)]
pub(super) struct Operation {
    pub(super) position: usize,
    pub(super) job: JobId,
    pub(super) machine: usize,
    pub(super) start: u64,
    pub(super) end: u64,
    /// On a chain of operations without slack, from the first start to the makespan.
    pub(super) critical: bool,
}

impl<'a> Schedule<'a> {
    pub fn new(named: &'a NamedInstance, sequence: &[JobId]) -> Result<Self, SequenceError> {
        let (makespan, machines) = (named.instance.makespan(sequence)?, named.instance.machines());
        let (mut operations, mut free) = (Vec::new(), vec![0; machines]);
        for (position, &job) in sequence.iter().enumerate() {
            let mut end = 0;
            for (machine, time) in named.instance.times(job).iter().enumerate() {
                let start = free[machine].max(end);
                end = start + time;
                free[machine] = end;
                operations.push(Operation { position, job, machine, start, end, critical: false });
            }
        }
        let mut last = operations.len().checked_sub(1);
        while let Some(at) = last {
            operations[at].critical = true;
            let on_machine = at
                .checked_sub(machines)
                .filter(|&before| operations[before].end == operations[at].start);
            last = on_machine.or((operations[at].machine > 0).then(|| at - 1));
        }
        Ok(Self { named, makespan, operations, calendar: None })
    }

    /// With dates and clock times.
    #[must_use]
    pub fn on(self, calendar: Option<Calendar>) -> Self {
        Self { calendar, ..self }
    }

    /// Each job's operations, first job first.
    pub(super) fn jobs(&self) -> impl ExactSizeIterator<Item = &[Operation]> {
        self.operations.chunks(self.named.instance.machines())
    }

    /// What the clock shows at a start and an end. A span of no length ends where it starts.
    pub(super) fn moments(&self, start: u64, end: u64) -> Option<[Moment; 2]> {
        let calendar = self.calendar.as_ref()?;
        let start = calendar.at(start, false);
        Some([start, calendar.at(end, true).max(start)])
    }

    /// A start or an end for people.
    pub(super) fn when(&self, time: u64, is_end: bool) -> String {
        match self.calendar.as_ref().map(|calendar| calendar.at(time, is_end)) {
            Some(moment) => format!("{} {}", moment.day_name(), moment.clock()),
            None => self.named.unit.display(time),
        }
    }
}
