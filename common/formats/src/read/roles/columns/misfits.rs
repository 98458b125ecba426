//! Columns of numbers under unknown headings that are unlike the machines beside them.

use super::{Columns, Doubt, Evidence, FEW_ROWS, OTHER_SCALE, SOMETHING_ELSE, scale};
use crate::read::roles::Role;
use crate::read::roles::shape::Shape;

/// How many of a table's last columns are held against those before them.
const EDGE: usize = 3;
const RELEASE_DATES: &str = "release dates";

impl Columns<'_, '_> {
    /// Other figures stand at a table's edges: in the first column, or in the last few.
    pub(super) fn find_misfits(&mut self, evidence: &[Evidence], doubts: &mut Vec<Doubt>) {
        let machines = self.machines();
        let has_unit = |at: usize| {
            self.parts[at].heading.measure.is_some() || evidence[at].shape.has_time_unit
        };
        let is_marked = |at: usize| has_unit(at) || evidence[at].is_numbered();
        let last_few = machines
            .len()
            .saturating_sub(EDGE)
            .max(EDGE)
            .min(machines.len().saturating_sub(1))
            .max(1)..machines.len();
        let at_end = last_few.into_iter().find_map(|place| {
            let other = self.misfit(machines[place], &machines[..place], evidence)?;
            let (inside, outside) = machines.split_at(place);
            Some((inside, outside, other)).filter(|_| {
                outside
                    .iter()
                    .all(|&at| !evidence[at].is_named_machine && !evidence[at].is_in_series)
            })
        });
        let inside = at_end.map_or(&machines[..], |(inside, ..)| inside);
        let at_start = inside
            .split_at_checked(1)
            .filter(|(_, rest)| !rest.is_empty())
            .and_then(|(first, rest)| Some((rest, first, self.misfit(first[0], rest, evidence)?)));
        let mut unlike = Vec::new();
        for (inside, outside, other) in at_end.into_iter().chain(at_start) {
            // Its values and its heading then both set it apart.
            let is_sure = ![SOMETHING_ELSE, RELEASE_DATES].contains(&other)
                && inside.len() > 1
                && inside.iter().all(|&at| is_marked(at))
                && !outside.iter().any(|&at| is_marked(at));
            if is_sure {
                unlike.extend(outside)
            } else {
                doubts.extend(outside.iter().map(|&at| (at, other)))
            }
        }
        unlike.into_iter().for_each(|at: usize| {
            self.parts[at].role = Role::Unused("unlike the machines, in its heading and its values")
        });
    }

    /// What a column may hold instead of times, if it is unlike these others.
    fn misfit(&self, at: usize, others: &[usize], evidence: &[Evidence]) -> Option<&'static str> {
        let (own, measure) = (&evidence[at], |at: usize| self.parts[at].heading.measure);
        let has_own_unit = own.shape.has_time_unit
            && others.iter().all(|&other| !evidence[other].shape.has_time_unit)
            || measure(at).is_some_and(|own| {
                own.time_unit().is_none_or(|unit| unit.seconds() <= 3600)
                    && others.iter().all(|&other| measure(other) != Some(own))
            });
        if own.is_in_series || own.is_named_machine || has_own_unit || self.height() <= FEW_ROWS {
            return None;
        }
        let all_others = |is_so: &dyn Fn(usize) -> bool| {
            others.len() >= 2 && others.iter().all(|&other| is_so(other))
        };
        let (shape, scale) = (&own.shape, scale(at, others, evidence));
        let total =
            |row: usize| others.iter().map(|&other| evidence[other].shape.values[row]).sum::<f64>();
        let above_total = (0..self.height()).filter(|&row| shape.values[row] >= total(row)).count();
        let zeros = |shape: &Shape| shape.values.iter().filter(|&&value| value == 0.0).count();
        let is_large = scale >= OTHER_SCALE * if others.len() > 1 { 1.0 } else { 2.0 };
        if is_large && 3 * above_total >= 2 * self.height() {
            Some("other figures, such as due dates")
        } else if zeros(shape) > 0
            && all_others(&|other| zeros(&evidence[other].shape) == 0)
            && (shape.values.is_sorted() || scale > 1.5 || at < others[0] && zeros(shape) > 1)
        {
            Some(RELEASE_DATES)
        } else if shape.is_whole()
            && (shape.range().1 <= 5.0 || shape.is_ranking())
            && scale <= 0.5 / OTHER_SCALE
            && others.len() > 1
        {
            Some("priorities or counts")
        } else if shape.values.iter().any(|value| value.fract() > 0.0)
            && all_others(&|other| evidence[other].shape.is_whole())
            && !(1.0 / OTHER_SCALE..OTHER_SCALE).contains(&scale)
        {
            Some("prices or weights")
        } else {
            let lacks_unit = measure(at).is_none()
                && !own.shape.has_time_unit
                && all_others(&|other| {
                    measure(other).is_some() || evidence[other].shape.has_time_unit
                });
            let is_outside_series = all_others(&|other| evidence[other].is_numbered());
            (lacks_unit
                || is_outside_series
                || measure(at).is_some_and(|own| Some(own) != measure(others[0])))
            .then_some(SOMETHING_ELSE)
        }
    }
}
