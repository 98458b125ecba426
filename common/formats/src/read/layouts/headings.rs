//! Reads the lines above a table's times: names, groups of names, and units.

use std::ops::Range;

use crate::read::cells::Row;
use crate::read::roles::Heading;
use crate::read::roles::words::{Meaning, Words};
use crate::read::values::{Measure, looks_numeric, measure_of_cell, measure_of_heading};
use crate::read::{Fault, Result};

/// The headings of the rows in `body`, and the rows that they take, which may have been its first.
pub(super) fn above(
    rows: &[Row<'_>],
    body: &mut Range<usize>,
    is_spaced: bool,
) -> Result<(Option<Vec<Heading>>, Range<usize>)> {
    let is_numbered = body.len() > 1 && numbers_its_columns(rows[body.start], rows[body.start + 1]);
    let is_under_names = body
        .start
        .checked_sub(1)
        .is_some_and(|above| rows[above].filled() >= rows[body.start].filled().max(2));
    if is_numbered && !is_under_names {
        body.start += 1;
    }
    let (end, first) = (body.start, rows[body.start]);
    if is_spaced && (!is_numbered || is_under_names) {
        return in_line_of_text(&rows[..end], first);
    }
    let is_heading =
        |at: &usize| rows[*at].numbers() == 0 || is_numbered && !is_under_names && at + 1 == end;
    let mut above = (0..end).rev().take_while(is_heading).peekable();
    let units = above.next_if(|&at| gives_units(rows[at]) && at > 0);
    // A lone text between the headings and the times heads a group of jobs.
    while above
        .next_if(|&at| {
            rows[at].filled() == 1 && first.filled() > 1 && !rows[at].cell(0).text.is_empty()
        })
        .is_some()
    {}
    let is_wide = |&at: &usize| {
        2 * rows[at].filled() > first.filled() || at > 0 && is_group(rows[at - 1], rows[at])
    };
    let Some(names) = above.next_if(is_wide) else { return Ok((None, end..end)) };
    let groups = above.next_if(|&at| is_group(rows[at], rows[names]));

    let width = groups.map_or(0, |groups| rows[groups].len).max(rows[names].len);
    let (mut headings, mut group) = (Vec::new(), "");
    for at in 0..width {
        let (name, upper) =
            (rows[names].cell(at).text, groups.map_or("", |groups| rows[groups].cell(at).text));
        // A merged cell's text is in its first column and its first row.
        group = if name.is_empty() {
            ""
        } else if upper.is_empty() {
            group
        } else {
            upper
        };
        let mut heading = Heading::of(if name.is_empty() { upper } else { name });
        let unit = units.and_then(|units| measure_of_cell(rows[units].cell(at).text));
        heading.measure = unit.or(heading.measure).or(measure_of_heading(group));
        headings.push(Heading { group: group.into(), ..heading });
    }
    if is_spaced && headings.len() + 1 == first.len {
        headings.insert(0, Heading::default());
    }
    Ok((Some(headings), groups.unwrap_or(names)..end))
}

/// A row such as `,min,min,h` under the names.
fn gives_units(row: Row<'_>) -> bool {
    let units = row.texts().filter_map(measure_of_cell);
    let is_alike = row.len >= 3 && row.texts().skip(2).all(|text| text == row.cell(1).text);
    is_alike || units.clone().any(|unit| unit != Measure::Other) && 2 * units.count() > row.filled()
}

/// Whether a row heads groups of the names under it. A title does not leave their gaps filled.
fn is_group(upper: Row<'_>, names: Row<'_>) -> bool {
    let start = names.texts().position(|name| !name.is_empty()).unwrap_or(0);
    let fills_a_gap =
        (0..upper.len).any(|at| !upper.cell(at).text.is_empty() && names.cell(at).text.is_empty());
    let is_indented = (0..=start).all(|at| upper.cell(at).text.is_empty());
    upper.numbers() == 0
        && upper.line + 1 == names.line
        && (fills_a_gap && upper.filled() > 1 || is_indented)
}

/// Headings such as `Job,1,2,3`, `Part,10,20,30` or `0,1,2`.
fn numbers_its_columns(row: Row<'_>, next: Row<'_>) -> bool {
    let start = next.texts().position(|text| !text.is_empty()).unwrap_or(0);
    let (corner, label) = (row.cell(start).text, next.cell(start).text);
    let numbers: Vec<u64> = row.texts().skip(start).filter_map(|text| text.parse().ok()).collect();
    let step = numbers.get(1).and_then(|second| second.checked_sub(numbers[0])).unwrap_or(0);
    let is_even =
        step > 0 && numbers.windows(2).all(|pair| pair[0].checked_add(step) == Some(pair[1]));
    let counts =
        is_even && (step == 1 && numbers[0] <= 1 || step.is_multiple_of(10) && numbers[0] == step);
    if looks_numeric(corner) {
        return counts
            && (numbers[0] == 0 && numbers.len() >= 3 && numbers.len() == row.filled()
                || row.len + 1 == next.len);
    }
    let (words, label_words) = (Words::of(corner), Words::of(label));
    let is_corner = corner.is_empty()
        || words.is_corner()
        || words.stem().is_none()
            && [Meaning::Job, Meaning::Machine, Meaning::Step]
                .into_iter()
                .any(|meaning| words.is_just(meaning));
    let is_like_label =
        words.stem().is_some() || label_words.stem().is_none() && numbers.len() < 4 && step == 1;
    match () {
        () if numbers.len() < 2 || 2 * row.filled() <= next.filled() => false,
        () if is_corner => {
            numbers.is_sorted_by(|a, b| a < b) || !corner.is_empty() && !looks_numeric(label)
        }
        () => counts && numbers.len() >= 3 && (looks_numeric(label) || !is_like_label),
    }
}

/// Where spaces part the cells, a line of text is headings if it can be parted into as many.
fn in_line_of_text(
    above: &[Row<'_>],
    first: Row<'_>,
) -> Result<(Option<Vec<Heading>>, Range<usize>)> {
    let (end, text) = (above.len(), |row: &Row<'_>| row.caption());
    let has_corner = !looks_numeric(first.cell(0).text);
    let lines = above.iter().enumerate().rev().take_while(|(_, row)| row.numbers() == 0).take(2);
    for (at, row) in lines {
        // AMPL puts a name before its headings, and a sign after them.
        let line = row.cell(0).text.trim_end_matches([':', '=', ' ']);
        let line = if row.cell(0).text.ends_with(":=") {
            line.rsplit(':').next().unwrap_or(line)
        } else {
            line
        };
        let is_short = |names: &Vec<String>| {
            names.len() + 1 == first.len && (has_corner || row.cell(0).text.ends_with(":="))
        };
        let ways = partings(line);
        let fitting = ways
            .iter()
            .find(|names| names.len() == first.len)
            .or(ways.iter().find(|names| is_short(names)));
        match fitting {
            _ if line.starts_with(['(', '[']) => continue,
            Some(names)
                if line.contains(char::is_alphanumeric) && !row.cell(0).text.ends_with(':') =>
            {
                let corner = (names.len() < first.len).then(Heading::default);
                return Ok((
                    Some(
                        corner
                            .into_iter()
                            .chain(names.iter().map(|name| Heading::of(name)))
                            .collect(),
                    ),
                    at..end,
                ));
            }
            _ if !line.contains(char::is_alphanumeric) => continue,
            _ if Words::of(&text(row))
                .meaning()
                .is_some_and(|meaning| meaning.is_rule() || meaning == Meaning::Total) =>
            {
                return Err(Fault::on_line(
                    row.line,
                    format!(
                        "these headings do not line up with the {} cells of line {}",
                        first.len, first.line
                    ),
                ));
            }
            _ => break,
        }
    }
    Ok((None, end..end))
}

/// The ways to part a line of headings: at wide gaps, before each word that starts a name, and at every space.
fn partings(line: &str) -> [Vec<String>; 4] {
    let words: Vec<_> = line.split_whitespace().take(20_000).collect();
    let joined = |starts_name: &dyn Fn(usize) -> bool| {
        let mut names: Vec<String> = Vec::new();
        for (at, word) in words.iter().enumerate() {
            match names.last_mut().filter(|_| !starts_name(at)) {
                Some(name) => name.extend([" ", word]),
                None => names.push((*word).into()),
            }
        }
        names
    };
    let is_suffix = |at: usize| {
        words[at].starts_with(['(', '['])
            || Words::of(words[at]).stem().is_some_and(|stem| stem.is_empty())
                && words.get(at + 1) != words.get(at)
    };
    let repeated =
        words.iter().take(10).enumerate().position(|(at, word)| words[at + 1..].contains(word));
    [
        line.split(['\t'])
            .flat_map(|part| part.split("  "))
            .map(str::trim)
            .filter(|name| !name.is_empty())
            .map(String::from)
            .collect(),
        joined(&|at| !is_suffix(at)),
        joined(&|at| repeated.is_some_and(|first| words[at] == words[first])),
        joined(&|_| true),
    ]
}
