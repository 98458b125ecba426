//! The plain evaluation of a sequence. It is the definition, and checks every result.

use crate::problem::{Instance, JobId, Line, SequenceError};

/// A job on a machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Visit {
    /// How long the machine is set up for the job.
    pub setup: u64,
    /// When the work starts.
    pub start: u64,
    /// When it ends.
    pub end: u64,
    /// When the job leaves the machine, which on a blocking line may be later.
    pub leave: u64,
}

impl Instance {
    /// Turns the visits of the job before, one per machine, into those of this job. Returns its end.
    pub(crate) fn place(&self, before: Option<JobId>, job: JobId, visits: &mut [Visit]) -> u64 {
        let (rules, times) = (self.rules(), self.times(job));
        let setups = self.setups(before, job);
        let setup = |machine: usize| setups.map_or(0, |setups| setups[machine]);
        let mut arrival = rules.release_of(job);
        if rules.line == Line::NoWait {
            let mut way = 0;
            for (machine, time) in times.iter().enumerate() {
                arrival = arrival.max((visits[machine].leave + setup(machine)).saturating_sub(way));
                way += time;
            }
        }
        for (machine, time) in times.iter().enumerate() {
            let start = arrival.max(visits[machine].leave + setup(machine));
            arrival = start + time;
            visits[machine] = Visit { setup: setup(machine), start, end: arrival, leave: arrival };
            if rules.line == Line::Blocking && machine > 0 {
                visits[machine - 1].leave = start;
            }
        }
        arrival
    }

    /// Shows `visit` each job of a sequence in turn, with its visits.
    pub(crate) fn walk(&self, sequence: &[JobId], mut visit: impl FnMut(JobId, &[Visit])) {
        let (mut before, mut visits) = (None, vec![Visit::default(); self.machines()]);
        for &job in sequence {
            self.place(before.replace(job), job, &mut visits);
            visit(job, &visits);
        }
    }

    /// Every visit at its earliest: by position, then by machine.
    pub fn timetable(&self, sequence: &[JobId]) -> Result<Vec<Visit>, SequenceError> {
        self.check_sequence(sequence)?;
        let mut all = Vec::with_capacity(sequence.len() * self.machines());
        self.walk(sequence, |_, visits| all.extend_from_slice(visits));
        Ok(all)
    }

    /// The makespan of a sequence, which must hold every job once.
    pub fn makespan(&self, sequence: &[JobId]) -> Result<u64, SequenceError> {
        self.check_sequence(sequence)?;
        let mut makespan = 0;
        self.walk(sequence, |_, visits| makespan = visits[visits.len() - 1].end);
        Ok(makespan)
    }

    /// The value of the instance's objective for a sequence, which must hold every job once.
    pub fn value(&self, sequence: &[JobId]) -> Result<u64, SequenceError> {
        self.check_sequence(sequence)?;
        Ok(self.partial_value(sequence))
    }

    pub(crate) fn partial_value(&self, sequence: &[JobId]) -> u64 {
        if self.is_plain() {
            // The searches ask this often.
            let mut head = vec![0; self.machines()];
            sequence.iter().for_each(|&job| advance(&mut head, self.times(job)));
            return head[self.machines() - 1];
        }
        let mut value = 0;
        self.walk(sequence, |job, visits| {
            value = self.rules().tally(value, job, visits[visits.len() - 1].end);
        });
        value
    }

    fn check_sequence(&self, sequence: &[JobId]) -> Result<(), SequenceError> {
        let mut seen = vec![false; self.jobs()];
        for &job in sequence {
            let seen = seen.get_mut(job.index()).ok_or(SequenceError::Unknown(job))?;
            if std::mem::replace(seen, true) {
                return Err(SequenceError::Repeated(job));
            }
        }
        match seen.iter().position(|&seen| !seen) {
            Some(index) => Err(SequenceError::Missing(JobId::at(index))),
            None => Ok(()),
        }
    }
}

/// With no rules: moves a head (when each machine becomes free) past one more job.
pub(crate) fn advance(head: &mut [u64], times: &[u64]) {
    let mut end = 0;
    for (free, time) in head.iter_mut().zip(times) {
        end = end.max(*free) + time;
        *free = end;
    }
}

/// With no rules: moves a tail (how long it takes from each machine's start to the end) back past one more job.
pub(crate) fn retreat(tail: &mut [u64], times: &[u64]) {
    let mut rest = 0;
    for (needed, time) in tail.iter_mut().zip(times).rev() {
        rest = rest.max(*needed) + time;
        *needed = rest;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::{InstanceError, Objective, Rules, Setups};

    /// Three jobs on two machines, whose figures are worked out by hand.
    fn ruled(change: impl FnOnce(&mut Rules)) -> Result<Instance, InstanceError> {
        let mut rules = Rules::default();
        change(&mut rules);
        Instance::from_rows([[2, 9], [1, 3], [6, 1]]).unwrap().with_rules(rules)
    }

    fn ends(change: impl FnOnce(&mut Rules)) -> Vec<u64> {
        let visits = ruled(change).unwrap().timetable(&[0, 1, 2].map(JobId::at)).unwrap();
        visits.iter().map(|visit| visit.end).collect()
    }

    #[test]
    fn each_rule_moves_the_ends_as_defined() {
        assert_eq!(ends(|_| ()), [2, 11, 3, 14, 9, 15]);
        assert_eq!(ends(|rules| rules.line = Line::Blocking), [2, 11, 3, 14, 17, 18]);
        assert_eq!(ends(|rules| rules.line = Line::NoWait), [2, 11, 11, 14, 17, 18]);
        assert_eq!(ends(|rules| rules.release = vec![1, 0, 20]), [3, 12, 4, 15, 26, 27]);
        let by_job = Setups::ByJob(vec![1, 5, 0, 1, 2, 0]);
        assert_eq!(ends(|rules| rules.setups = Some(by_job)), [3, 14, 4, 18, 12, 19]);
        let by_pair =
            Setups::ByPair { families: vec![0, 1, 0], times: vec![7, 7, 1, 2, 9, 0, 7, 7] };
        assert_eq!(ends(|rules| rules.setups = Some(by_pair)), [2, 11, 4, 16, 19, 20]);
    }

    #[test]
    fn the_sums_weigh_the_ends() {
        let value = |objective| {
            let instance = ruled(|rules| {
                *rules = Rules {
                    objective,
                    release: vec![0, 1, 2],
                    weights: vec![2, 3, 5],
                    ..Rules::default()
                };
                rules.due = vec![Some(-1), None, Some(13)];
            });
            instance.unwrap().value(&[0, 1, 2].map(JobId::at)).unwrap()
        };
        assert_eq!(value(Objective::Makespan), 15);
        assert_eq!(value(Objective::FlowTime), 2 * 11 + 3 * 13 + 5 * 13);
        assert_eq!(value(Objective::Tardiness), 2 * 12 + 5 * 2);
    }

    #[test]
    fn rules_that_do_not_fit_are_refused_and_those_that_change_nothing_are_dropped() {
        assert_eq!(
            ruled(|rules| rules.objective = Objective::Tardiness),
            Err(InstanceError::NoDueDates)
        );
        assert_eq!(
            ruled(|rules| rules.release = vec![1]),
            Err(InstanceError::Misfit("release dates"))
        );
        assert_eq!(ruled(|rules| rules.release = vec![u64::MAX; 3]), Err(InstanceError::TooLong));
        let heavy = ruled(|rules| {
            (rules.objective, rules.weights) = (Objective::FlowTime, vec![1 << 60; 3])
        });
        assert_eq!(heavy, Err(InstanceError::TooCostly));
        let idle = ruled(|rules| (rules.release, rules.weights) = (vec![0; 3], vec![4; 3]));
        assert!(idle.unwrap().is_plain());
    }

    #[test]
    fn a_sequence_must_hold_every_job_once() {
        let instance = Instance::from_rows([[3, 2], [1, 4], [2, 2]]).unwrap();
        let [a, b, c, d] = [0, 1, 2, 3].map(JobId::at);
        assert_eq!(instance.makespan(&[b, a, c]), Ok(9));
        assert_eq!(instance.makespan(&[a, b]), Err(SequenceError::Missing(c)));
        assert_eq!(instance.makespan(&[a, b, b]), Err(SequenceError::Repeated(b)));
        assert_eq!(instance.makespan(&[a, b, d]), Err(SequenceError::Unknown(d)));
    }
}
