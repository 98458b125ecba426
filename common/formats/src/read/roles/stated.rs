//! What a file says of itself in its titles, comments and fields.

use flowshop::TimeUnit;

use super::words::{Meaning, Words};
use crate::read::Axis;
use crate::read::cells::{Page, Row};
use crate::read::values::{Measure, measure_of_heading, time_unit};

const MAX_LINES: usize = 200;
/// May stand before `jobs` or `machines` in the name of a count.
const COUNTING: [&str; 14] = [
    "n", "nb", "nr", "no", "num", "number", "of", "total", "anzahl", "der", "de", "di", "liczba",
    "param",
];

#[derive(Clone, Copy, Default)]
pub(in crate::read) struct Stated {
    pub(in crate::read) jobs: Option<usize>,
    pub(in crate::read) machines: Option<usize>,
    pub(in crate::read) rows: Option<Axis>,
    pub(in crate::read) unit: Option<TimeUnit>,
}

impl Stated {
    /// `outside` are the page's rows that are not in its table.
    pub(in crate::read) fn in_page<'a>(
        page: &'a Page,
        outside: impl Iterator<Item = Row<'a>>,
    ) -> Self {
        let as_statement = |row: Row<'_>| {
            if row.filled() == 2 { format!("{} =", row.caption()) } else { row.caption() }
        };
        let comments = page.grid.comments.iter().map(|(_, comment)| comment.clone());
        let rows =
            page.fields.rows_from(0).filter(|row| row.len == 2).chain(outside).map(as_statement);
        rows.take(MAX_LINES).chain(comments).map(|line| Self::in_line(&line)).fold(
            Self::default(),
            |known, new| Self {
                jobs: known.jobs.or(new.jobs),
                machines: known.machines.or(new.machines),
                rows: known.rows.or(new.rows),
                unit: known.unit.or(new.unit),
            },
        )
    }

    pub(super) fn in_line(line: &str) -> Self {
        let all = Words::with_brackets(line);
        let (words, mut stated) = (all.list(), Self::default());
        let says = |at: usize, meaning| {
            words.get(at).is_some_and(|word| Words::with_brackets(word).says(meaning))
        };
        let number = |at: usize| words.get(at)?.parse::<usize>().ok();
        let counted = |at: usize| match words.get(at) {
            Some(&"n") if line.contains('=') => Some(Axis::Jobs),
            Some(&"m") if line.contains('=') => Some(Axis::Machines),
            _ if says(at, Meaning::Jobs) => Some(Axis::Jobs),
            _ => says(at, Meaning::Machines).then_some(Axis::Machines),
        };
        let has_both = all.says(Meaning::Jobs) && all.says(Meaning::Machines);
        let mut is_taken = false;
        for at in 0..words.len() {
            let after_number = at
                .checked_sub(1)
                .and_then(number)
                .filter(|_| !is_taken && (at == 1 || has_both) && words[at].len() > 1);
            let is_named = at == 0 || COUNTING.contains(&words[at - 1]) || number(at - 1).is_some();
            let before_number = number(at + 1).filter(|_| is_named && number(at + 2).is_none());
            if let (Some(axis), Some(count)) = (counted(at), after_number.or(before_number)) {
                *(if axis == Axis::Jobs { &mut stated.jobs } else { &mut stated.machines }) =
                    Some(count);
                is_taken = after_number.is_none();
            }
            if says(at, Meaning::Row)
                && words
                    .get(at + 1)
                    .is_some_and(|word| ["per", "pro", "par", "por", "are", "is"].contains(word))
            {
                let axis = [(Meaning::Job, Axis::Jobs), (Meaning::Machine, Axis::Machines)]
                    .into_iter()
                    .find(|&(meaning, _)| says(at + 2, meaning));
                stated.rows = stated.rows.or(axis.map(|(_, axis)| axis));
            }
        }
        if all.says(Meaning::Time) && all.meaning() >= Some(Meaning::Machine)
            || words.first().is_some_and(|word| word.starts_with("unit"))
        {
            let spelt = words.iter().filter(|word| word.len() > 4).find_map(|word| time_unit(word));
            stated.unit = spelt
                .or(measure_of_heading(line.trim_end_matches([' ', '=']))
                    .and_then(Measure::time_unit))
                .filter(|&unit| unit < TimeUnit::Days);
        }
        stated
    }
}
