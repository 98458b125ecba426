//! Rows of cells, at four bytes a cell beside their text: a file can hold tens of millions.

use super::Fault;
use super::number::{DecimalMark, looks_numeric};

#[derive(Default)]
pub(super) struct Grid {
    text: String,
    ends: Vec<u32>,
    /// Each row's line and first cell. Empty rows are not kept.
    rows: Vec<(u32, u32)>,
    /// The decimal mark that goes without saying in this kind of file.
    pub(super) usual_mark: DecimalMark,
    /// Spaces part the cells, so an empty one leaves no trace of where it was.
    pub(super) is_spaced: bool,
}

impl Grid {
    pub(super) fn push_row<S: AsRef<str>>(
        &mut self,
        line: usize,
        cells: impl IntoIterator<Item = S>,
    ) {
        let first = self.ends.len();
        let mut filled = first;
        for cell in cells {
            let cell = cell
                .as_ref()
                .trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
            self.text.push_str(cell);
            self.ends.push(self.text.len() as u32);
            if !cell.is_empty() {
                filled = self.ends.len();
            }
        }
        self.ends.truncate(filled);
        if filled > first {
            self.rows.push((line as u32, first as u32));
        }
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn row(&self, at: usize) -> Option<Row<'_>> {
        let &(line, first) = self.rows.get(at)?;
        let end = self.rows.get(at + 1).map_or(self.ends.len(), |&(_, next)| next as usize);
        Some(Row {
            grid: self,
            line: line as usize,
            first: first as usize,
            len: end - first as usize,
        })
    }

    pub(super) fn rows_from(&self, at: usize) -> impl Iterator<Item = Row<'_>> + Clone {
        (at..self.len()).filter_map(|at| self.row(at))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    grid: &'a Grid,
    pub(super) line: usize,
    first: usize,
    /// Up to the last cell that is not empty.
    pub(super) len: usize,
}

impl<'a> Row<'a> {
    pub(super) fn cell(self, column: usize) -> Cell<'a> {
        let (Grid { text, ends, .. }, at) = (self.grid, self.first + column);
        let start = || at.checked_sub(1).map_or(0, |previous| ends[previous] as usize);
        let text = if column < self.len { &text[start()..ends[at] as usize] } else { "" };
        Cell { text, line: self.line as u32, column: column as u32 }
    }

    pub(super) fn texts(self) -> impl Iterator<Item = &'a str> + Clone {
        (0..self.len).map(move |column| self.cell(column).text)
    }

    pub(super) fn unlike(self, other: Self) -> Fault {
        Fault::on_line(
            self.line,
            format!("it has {} entries, but line {} has {}", self.len, other.line, other.len),
        )
    }

    pub(super) fn filled(self) -> usize {
        self.texts().filter(|text| !text.is_empty()).count()
    }

    pub(super) fn numbers(self) -> usize {
        self.texts().filter(|text| looks_numeric(text)).count()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    pub(super) text: &'a str,
    pub(super) line: u32,
    /// Counted from 0.
    pub(super) column: u32,
}
