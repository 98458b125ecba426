use flowshop::{DueDates, JobId, Line, NamedInstance, SequenceError, Visit};

use crate::clock::Calendar;
use crate::clock::moment::Moment;

/// A sequence with every operation at its earliest start.
pub struct Schedule<'a> {
    pub(super) named: &'a NamedInstance,
    pub(super) makespan: u64,
    /// Of the objective.
    pub(super) value: u64,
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
    /// How long the machine is set up for it.
    pub(super) setup: u64,
    /// How long the job then stays on the machine.
    pub(super) blocked: u64,
    /// On a chain of operations without slack that ends at the makespan. Only a line with buffers has one.
    pub(super) critical: bool,
}

impl<'a> Schedule<'a> {
    pub fn new(named: &'a NamedInstance, sequence: &[JobId]) -> Result<Self, SequenceError> {
        let (instance, machines) = (&named.instance, named.instance.machines());
        let operation = |(at, Visit { setup, start, end, leave, .. })| {
            let (position, machine) = (at / machines, at % machines);
            Operation {
                position,
                job: sequence[position],
                machine,
                start,
                end,
                setup,
                blocked: leave - end,
                critical: false,
            }
        };
        let mut operations: Vec<_> =
            instance.timetable(sequence)?.into_iter().enumerate().map(operation).collect();
        let mut last =
            Some(operations.len() - 1).filter(|_| instance.rules().line == Line::Buffered);
        while let Some(at) = last {
            operations[at].critical = true;
            let Operation { start, setup, machine, .. } = operations[at];
            let on_machine =
                at.checked_sub(machines).filter(|&before| operations[before].end + setup == start);
            last = on_machine.or((machine > 0 && operations[at - 1].end == start).then(|| at - 1));
        }
        let (makespan, value) = (operations[operations.len() - 1].end, instance.value(sequence)?);
        Ok(Self { named, makespan, value, operations, calendar: None })
    }

    /// A job's due date as a time of work, if it has one that can be told as that.
    pub(super) fn due(&self, job: JobId) -> Option<i64> {
        let in_rules = self.named.instance.rules().due.get(job.index()).copied();
        in_rules.unwrap_or_else(|| match self.named.due_dates.as_ref()? {
            DueDates::Times(dues) => dues[job.index()],
            DueDates::Dates(dues) => {
                Some(self.calendar.as_ref()?.steps_until(Moment(dues[job.index()]?))? as i64)
            }
        })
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
