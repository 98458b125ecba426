//! Rows of cells, at four bytes a cell beside their text: a file can hold tens of millions.

use flowshop::TimeUnit;

use crate::read::Fault;
use crate::read::values::{DecimalMark, looks_numeric};

/// What a file says of itself comes early.
const MAX_COMMENTS: usize = 200;

#[derive(Default)]
pub(in crate::read) struct Grid {
    text: String,
    ends: Vec<u32>,
    /// Each row's line and first cell. Empty rows are not kept.
    rows: Vec<(u32, u32)>,
    /// The decimal mark that goes without saying in this kind of file.
    pub(in crate::read) usual_mark: DecimalMark,
    /// Spaces part the cells, so an empty one leaves no trace of where it was. A line that is
    /// mostly text is then one cell.
    pub(in crate::read) is_spaced: bool,
    /// With their lines.
    pub(in crate::read) comments: Vec<(usize, String)>,
}

impl Grid {
    pub(in crate::read) fn push_row<S: AsRef<str>>(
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
            if cell.is_ascii() {
                self.text.push_str(cell);
            } else {
                self.text.extend(cell.chars().map(narrow_digit));
            }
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

    pub(super) fn push_comment(&mut self, line: usize, text: &str) {
        if self.comments.len() < MAX_COMMENTS {
            self.comments.push((line, text.chars().take(200).collect()));
        }
    }

    pub(in crate::read) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(in crate::read) fn row(&self, at: usize) -> Option<Row<'_>> {
        let &(line, first) = self.rows.get(at)?;
        let end = self.rows.get(at + 1).map_or(self.ends.len(), |&(_, next)| next as usize);
        Some(Row {
            grid: self,
            line: line as usize,
            first: first as usize,
            len: end - first as usize,
        })
    }

    pub(in crate::read) fn rows_from(&self, at: usize) -> impl Iterator<Item = Row<'_>> + Clone {
        (at..self.len()).filter_map(|at| self.row(at))
    }
}

/// East Asian keyboards type digits of full width.
fn narrow_digit(c: char) -> char {
    char::from_digit(u32::from(c).wrapping_sub('０'.into()), 10).unwrap_or(c)
}

#[derive(Clone, Copy)]
pub(in crate::read) struct Row<'a> {
    grid: &'a Grid,
    pub(in crate::read) line: usize,
    first: usize,
    /// Up to the last cell that is not empty.
    pub(in crate::read) len: usize,
}

impl<'a> Row<'a> {
    pub(in crate::read) fn cell(self, column: usize) -> Cell<'a> {
        let (Grid { text, ends, .. }, at) = (self.grid, self.first + column);
        let start = || at.checked_sub(1).map_or(0, |previous| ends[previous] as usize);
        let text = if column < self.len { &text[start()..ends[at] as usize] } else { "" };
        Cell { text, line: self.line as u32, column: column as u16, unit: None }
    }

    pub(in crate::read) fn texts(self) -> impl Iterator<Item = &'a str> + Clone {
        (0..self.len).map(move |column| self.cell(column).text)
    }

    pub(in crate::read) fn unlike(self, other: Self) -> Fault {
        Fault::on_line(
            self.line,
            format!("it has {} entries, but line {} has {}", self.len, other.line, other.len),
        )
    }

    /// Its first cells as one text, which is enough to tell what it is about.
    pub(in crate::read) fn caption(self) -> String {
        let cells: Vec<_> = self.texts().filter(|text| !text.is_empty()).take(20).collect();
        cells.join(" ").chars().take(200).collect()
    }

    pub(in crate::read) fn filled(self) -> usize {
        self.texts().filter(|text| !text.is_empty()).count()
    }

    pub(in crate::read) fn numbers(self) -> usize {
        self.texts().filter(|text| looks_numeric(text)).count()
    }
}

#[derive(Clone, Copy, Default)]
pub(in crate::read) struct Cell<'a> {
    pub(in crate::read) text: &'a str,
    pub(in crate::read) line: u32,
    /// Counted from 0.
    pub(in crate::read) column: u16,
    /// Where another cell gives it.
    pub(in crate::read) unit: Option<TimeUnit>,
}
