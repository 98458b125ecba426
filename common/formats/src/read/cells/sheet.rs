//! A sheet's cells as a reader sees them, and what was left out of that.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Cursor;

use calamine::{Data, Ods, Reader, Xlsx};

use super::grid::Grid;
use super::hidden::Hidden;
use super::workbook::{MAX_CELLS, too_many_cells, unreadable};
use crate::read::values::{UNCALCULATED, UNCALCULATED_TOTAL, looks_numeric};
use crate::read::{Result, some_of};

#[derive(Default)]
pub(super) struct Sheet {
    hidden: Hidden,
    grid: Grid,
    line: usize,
    row: Vec<String>,
    cells: u64,
    /// The hidden rows and columns that hold numbers.
    rows_left_out: BTreeSet<u32>,
    columns_left_out: BTreeSet<u32>,
}

impl Sheet {
    pub(super) fn of_ods(
        book: &mut Ods<Cursor<&[u8]>>,
        name: &str,
        hidden: Hidden,
    ) -> Result<Self> {
        let values = book.worksheet_range(name).map_err(unreadable)?;
        let formulas = book.worksheet_formula(name).map_err(unreadable)?;
        let mut sheet = Self { hidden, ..Self::default() };
        let placed = |start: Option<(u32, u32)>, y: usize, x: usize| {
            let (top, left) = start.unwrap_or_default();
            (top + y as u32, left + x as u32)
        };
        let formulas = formulas
            .used_cells()
            .filter(|(_, _, formula)| !can_be_blank(formula))
            .map(|(y, x, formula)| (placed(formulas.start(), y, x), stand_in(formula)));
        let mut texts: BTreeMap<_, _> = formulas.collect();
        texts.extend(
            values.used_cells().map(|(y, x, value)| (placed(values.start(), y, x), text_of(value))),
        );
        texts.into_iter().try_for_each(|(place, text)| sheet.put(place, text))?;
        Ok(sheet)
    }

    /// Streams the cells: two far-apart ones would make a dense range of gigabytes.
    pub(super) fn of_xlsx(
        book: &mut Xlsx<Cursor<&[u8]>>,
        name: &str,
        hidden: Hidden,
        awaits_calculation: bool,
    ) -> Result<Self> {
        let mut reader = book.worksheet_cells_reader(name).map_err(unreadable)?;
        let mut sheet = Self { hidden, ..Self::default() };
        while let Some(cell) = reader.next_cell_with_formula().map_err(unreadable)? {
            let value = Data::from(cell.value);
            let text = text_of(&value);
            let is_placeholder = |formula: &String| match value {
                Data::Empty => awaits_calculation || !can_be_blank(formula),
                _ => awaits_calculation && text == "0",
            };
            match cell.formula.filter(is_placeholder) {
                Some(formula) => sheet.put(cell.pos, stand_in(&formula))?,
                None => sheet.put(cell.pos, text)?,
            }
        }
        Ok(sheet)
    }

    fn put(&mut self, (y, x): (u32, u32), text: String) -> Result<()> {
        let left_out =
            match (self.hidden.rows.contains(y.into()), self.hidden.columns.contains(x.into())) {
                (true, _) => Some((&mut self.rows_left_out, y)),
                (_, true) => Some((&mut self.columns_left_out, x)),
                _ => None,
            };
        if let Some((places, place)) = left_out {
            places.extend(looks_numeric(&text).then_some(place));
            return Ok(());
        }
        if y as usize + 1 != self.line {
            self.grid
                .push_row(std::mem::replace(&mut self.line, y as usize + 1), self.row.drain(..));
        }
        if !text.is_empty() {
            self.cells +=
                (u64::from(x) + 1).saturating_sub(self.row.len() as u64) + text.len() as u64 / 32;
            if self.cells > MAX_CELLS {
                return Err(too_many_cells());
            }
            self.row.resize(self.row.len().max(x as usize + 1), String::new());
            self.row[x as usize] = text;
        }
        Ok(())
    }

    /// The cells, and notes for the summary.
    pub(super) fn finish(mut self) -> (Grid, Vec<String>) {
        self.grid.push_row(self.line, self.row);
        let rows = list("rows", self.rows_left_out.iter().map(|&y| (u64::from(y) + 1).to_string()));
        let columns = list("columns", self.columns_left_out.iter().map(|&x| column_name(x)));
        (self.grid, [rows, columns].into_iter().flatten().collect())
    }
}

/// For a formula that was never calculated. Whether that matters depends on its cell's role.
fn stand_in(formula: &str) -> String {
    let function =
        formula.trim_start_matches("of:").trim_start_matches('=').split('(').next().unwrap_or("");
    let is_total =
        ["SUM", "SUBTOTAL", "AVERAGE"].iter().any(|name| function.eq_ignore_ascii_case(name));
    if is_total { UNCALCULATED_TOTAL } else { UNCALCULATED }.into()
}

/// As `IF(A1 > 0, A1, "")` can, which is then saved with no value.
fn can_be_blank(formula: &str) -> bool {
    formula.contains("\"\"")
}

fn list(what: &str, names: impl ExactSizeIterator<Item = String>) -> Option<String> {
    (names.len() > 0).then(|| format!("hidden {what} are left out: {}", some_of(names)))
}

fn column_name(x: u32) -> String {
    let earlier = (x / 26).checked_sub(1).map(column_name).unwrap_or_default();
    format!("{earlier}{}", char::from(b'A' + (x % 26) as u8))
}

fn text_of(data: &Data) -> String {
    let clock = |seconds: f64| {
        let milliseconds = (seconds * 1000.0).round() as u64;
        format!(
            "{}:{:02}:{:06.3}",
            milliseconds / 3_600_000,
            milliseconds / 60_000 % 60,
            (milliseconds % 60_000) as f64 / 1000.0
        )
    };
    match data {
        // Spreadsheets show 15 digits; the rest is rounding noise.
        Data::Float(value) => format!("{value:.14e}").parse::<f64>().unwrap_or(*value).to_string(),
        Data::DateTime(time)
            if time.as_f64() >= 0.0 && (time.is_duration() || time.as_f64() < 60.0) =>
        {
            clock(time.as_f64() * 86_400.0)
        }
        Data::DateTime(time) => {
            let (year, month, day, hours, minutes, seconds, _) = time.to_ymd_hms_milli();
            let date = format!("{year:04}-{month:02}-{day:02}");
            if time.as_f64().fract() == 0.0 {
                date
            } else {
                format!("{date} {hours:02}:{minutes:02}:{seconds:02}")
            }
        }
        Data::DurationIso(iso) => {
            let parts = iso
                .trim_start_matches("PT")
                .split_terminator(['H', 'M', 'S'])
                .map(|part| part.parse::<f64>().ok());
            match parts.collect::<Option<Vec<_>>>().as_deref() {
                Some([hours, minutes, seconds]) => clock(hours * 3600.0 + minutes * 60.0 + seconds),
                _ => iso.clone(),
            }
        }
        other => other.to_string(),
    }
}
