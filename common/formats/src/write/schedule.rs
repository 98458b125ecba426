use flowshop::{JobId, NamedInstance, SequenceError};

/// A sequence with every operation at its earliest start.
pub struct Schedule<'a> {
    pub(super) named: &'a NamedInstance,
    pub(super) makespan: u64,
    /// By position, then by machine.
    pub(super) operations: Vec<Operation>,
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
        Ok(Self { named, makespan, operations })
    }
}
