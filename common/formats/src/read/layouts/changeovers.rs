//! Changeover matrices: a row for what ran before, and a column for what runs next. Or a list of the changes.

use std::collections::HashMap;

use flowshop::Setups;

use crate::read::cells::{Cell, Page, Row};
use crate::read::roles::words::{Meaning, Words};
use crate::read::values::fold;
use crate::read::{Fault, Result, some_of};

const FROM: [&str; 5] = ["from", "previous", "before", "von", "de"];
const TO: [&str; 5] = ["to", "next", "after", "nach", "vers"];

pub(in crate::read) struct Matrix<'a> {
    /// The text above it and in its corner, which may name a machine or a unit.
    pub(in crate::read) captions: Vec<String>,
    /// Each job's or family's place, by its folded name. A bare matrix has none.
    pub(in crate::read) places: HashMap<String, usize>,
    pub(in crate::read) rows: Vec<Vec<Cell<'a>>>,
}

pub(in crate::read) fn find(page: &Page) -> Result<Vec<Matrix<'_>>> {
    let rows: Vec<_> = page.grid.rows_from(0).collect();
    if let Some(matrices) = listed(&rows)? {
        return Ok(matrices);
    }
    let (mut matrices, mut captions, mut rest) = (Vec::new(), Vec::new(), &rows[..]);
    while let [first, others @ ..] = rest {
        // A spaced line of text is one cell.
        let headings: Vec<_> = match page.grid.is_spaced && first.len == 1 {
            true => first.cell(0).text.split_whitespace().collect(),
            false => first.texts().collect(),
        };
        let is_short = first.filled() == 1
            && others.first().is_none_or(|next| !headings.contains(&next.cell(0).text));
        if first.numbers() == 0
            && (is_short || others.first().is_none_or(|next| next.numbers() == 0))
        {
            captions.push(first.caption());
            rest = others;
            continue;
        }
        let is_labelled = first.numbers() < first.len;
        let width = |row: &Row<'_>| row.len - usize::from(page.is_matrix);
        Setups::check_size(width(first).saturating_sub(3), 1).map_err(Fault::new)?;
        let mut matrix = if is_labelled && !page.is_matrix {
            labelled(&headings, first.line, others)?
        } else {
            bare(rest, width)?
        };
        rest = &rest[matrix.rows.len() + usize::from(!matrix.places.is_empty())..];
        matrix.captions.append(&mut captions);
        matrices.push(matrix);
    }
    if matrices.is_empty() {
        Err(Fault::new("it holds no changeover matrix"))
    } else {
        Ok(matrices)
    }
}

fn labelled<'a>(headings: &[&str], line: usize, rows: &[Row<'a>]) -> Result<Matrix<'a>> {
    let indent =
        rows.first().map_or(0, |row| row.texts().take_while(|text| text.is_empty()).count());
    // Spaces leave no trace of an empty corner.
    let has_corner = rows.first().is_none_or(|row| row.len <= headings.len());
    let names = headings.get(indent + usize::from(has_corner)..).unwrap_or_default();
    let places: HashMap<_, _> = names.iter().map(|name| fold(name)).zip(0..).collect();
    let mut ordered = vec![Vec::new(); names.len()];
    for row in rows.iter().take(names.len()).filter(|row| row.len <= indent + 1 + names.len()) {
        if let Some(&place) = places.get(&fold(row.cell(indent).text)) {
            ordered[place] = (1..=names.len()).map(|at| row.cell(indent + at)).collect();
        }
    }
    let missing: Vec<_> = names.iter().zip(&ordered).filter(|(_, row)| row.is_empty()).collect();
    if names.is_empty() || !missing.is_empty() {
        let missing = some_of(missing.iter().map(|(name, _)| format!("{name:?}")));
        let cause = format!(
            "a changeover matrix has the same names down as across, and here no row fits {missing}"
        );
        return Err(Fault::on_line(line, cause));
    }
    let captions = Vec::from_iter(has_corner.then(|| headings[indent].to_owned()));
    let corner = Words::of(captions.first().map_or("", String::as_str));
    if corner.list().first().is_some_and(|word| TO.contains(word))
        && corner.list().iter().any(|word| FROM.contains(word))
    {
        ordered =
            (0..names.len()).map(|from| ordered.iter().map(|row| row[from]).collect()).collect();
    }
    Ok(Matrix { captions, places, rows: ordered })
}

fn bare<'a>(rows: &[Row<'a>], width: impl Fn(&Row<'_>) -> usize) -> Result<Matrix<'a>> {
    let size = width(&rows[0]);
    let square =
        rows.get(..size).filter(|square| size > 0 && square.iter().all(|row| width(row) == size));
    let not_square = || {
        Fault::on_line(
            rows[0].line,
            format!("a changeover matrix is square, and this is not {size} rows of {size} times"),
        )
    };
    let rows =
        square.ok_or_else(not_square)?.iter().map(|row| (0..size).map(|at| row.cell(at)).collect());
    Ok(Matrix { captions: Vec::new(), places: HashMap::new(), rows: rows.collect() })
}

/// Rows under `From`, `To`, a time, and perhaps a machine.
fn listed<'a>(rows: &[Row<'a>]) -> Result<Option<Vec<Matrix<'a>>>> {
    let Some((headings, rows)) = rows.split_first().filter(|(headings, _)| headings.len <= 4)
    else {
        return Ok(None);
    };
    let words = Vec::from_iter(headings.texts().map(Words::of));
    let column = |names: [&str; 5]| {
        words.iter().position(|words| words.list().first().is_some_and(|word| names.contains(word)))
    };
    let machine = words.iter().position(|words| words.is_just(Meaning::Machine));
    let Some((from, to)) = column(FROM).zip(column(TO)) else { return Ok(None) };
    let others = Vec::from_iter(
        (0..words.len()).filter(|&at| ![Some(from), Some(to), machine].contains(&Some(at))),
    );
    let [time] = others[..] else { return Ok(None) };

    let (mut places, mut matrices) = (HashMap::new(), Vec::<Matrix<'_>>::new());
    for name in rows.iter().flat_map(|row| [from, to].map(|at| fold(row.cell(at).text))) {
        let next = places.len();
        places.entry(name).or_insert(next);
    }
    for row in rows {
        let captions = vec![
            machine.map_or("", |at| row.cell(at).text).to_owned(),
            format!("({})", headings.cell(time).text),
        ];
        if matrices.iter().all(|matrix| matrix.captions != captions) {
            Setups::check_size(places.len(), matrices.len() + 1).map_err(Fault::new)?;
            let rows = vec![vec![Cell::default(); places.len()]; places.len()];
            matrices.push(Matrix { captions: captions.clone(), places: places.clone(), rows });
        }
        let [from, to] = [from, to].map(|at| places[&fold(row.cell(at).text)]);
        let mut own = matrices.iter_mut().filter(|matrix| matrix.captions == captions);
        if own.any(|matrix| std::mem::replace(&mut matrix.rows[from][to], row.cell(time)).line > 0)
        {
            return Err(Fault::on_line(row.line, "this change is listed twice"));
        }
    }
    Ok(Some(matrices).filter(|matrices| !matrices.is_empty()))
}
