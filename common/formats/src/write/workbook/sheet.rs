//! Typed cells, and a sheet that is filled with them.

use flowshop::{NamedInstance, Unit};
use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError};

use crate::clock::moment::Moment;

const A4: u8 = 9;

pub(super) enum Cell {
    Blank,
    Text(String),
    Warning(&'static str),
    Flag(bool),
    Number(f64),
    Share(f64),
    Seconds(f64),
    Date(Moment),
}

impl Cell {
    pub(super) fn text(text: &str) -> Self {
        Self::Text(text.into())
    }

    pub(super) fn count(count: usize) -> Self {
        Self::Number(count as f64)
    }

    pub(super) fn name(names: &Option<Vec<String>>, at: usize) -> Self {
        names.as_ref().map_or(Self::count(at + 1), |names| Self::text(&names[at]))
    }

    pub(super) fn time(named: &NamedInstance, time: u64) -> Self {
        Self::amount(named.unit, time)
    }

    pub(super) fn amount(unit: Unit, time: u64) -> Self {
        let number = unit.number(time).parse().unwrap_or(f64::NAN);
        if unit.clock { Self::Seconds(number) } else { Self::Number(number) }
    }
}

/// A sheet that is filled row by row, and prints a page wide.
pub(super) struct Sheet<'a> {
    sheet: &'a mut Worksheet,
    row: u32,
    /// The characters that each column needs.
    widths: Vec<usize>,
    duration: Format,
    date: Format,
}

impl<'a> Sheet<'a> {
    pub(super) fn new(workbook: &'a mut Workbook, name: &str) -> Result<Self, XlsxError> {
        let sheet = workbook.add_worksheet().set_name(name)?;
        sheet
            .set_paper_size(A4)
            .set_print_fit_to_pages(1, 0)
            .set_print_gridlines(true)
            .set_footer("&A, page &P of &N");
        let [duration, date] = ["[h]:mm:ss", "ddd yyyy-mm-dd hh:mm"]
            .map(|format| Format::new().set_num_format(format));
        Ok(Self { sheet, row: 0, widths: Vec::new(), duration, date })
    }

    pub(super) fn head<'h>(
        &mut self,
        headings: impl IntoIterator<Item = &'h str>,
    ) -> Result<(), XlsxError> {
        let format = Format::new()
            .set_bold()
            .set_border_bottom(FormatBorder::Thin)
            .set_align(FormatAlign::Center);
        for (column, heading) in (0..).zip(headings) {
            self.sheet.write_string_with_format(self.row, column, heading, &format)?;
            self.widen(column, heading.chars().count());
        }
        self.row += 1;
        Ok(())
    }

    pub(super) fn push(&mut self, cells: impl IntoIterator<Item = Cell>) -> Result<(), XlsxError> {
        let row = self.row;
        for (column, cell) in (0..).zip(cells) {
            self.widen(
                column,
                match &cell {
                    Cell::Text(text) => text.chars().count(),
                    Cell::Date(_) => 20,
                    _ => 9,
                },
            );
            let sheet = &mut *self.sheet;
            match cell {
                Cell::Blank => sheet,
                Cell::Text(text) => sheet.write_string(row, column, text)?,
                Cell::Warning(text) => sheet.write_string_with_format(
                    row,
                    column,
                    text,
                    &Format::new().set_bold().set_font_color("#B3121B"),
                )?,
                Cell::Flag(flag) => sheet.write_boolean(row, column, flag)?,
                Cell::Number(number) => sheet.write_number(row, column, number)?,
                Cell::Share(share) => sheet.write_number_with_format(
                    row,
                    column,
                    share,
                    &Format::new().set_num_format("0.0%"),
                )?,
                Cell::Seconds(seconds) => sheet.write_number_with_format(
                    row,
                    column,
                    seconds / 86_400.0,
                    &self.duration,
                )?,
                Cell::Date(moment) => {
                    sheet.write_number_with_format(row, column, moment.serial(), &self.date)?
                }
            };
        }
        self.row += 1;
        Ok(())
    }

    pub(super) fn skip_row(&mut self) {
        self.row += 1;
    }

    fn widen(&mut self, column: u16, characters: usize) {
        let column = usize::from(column);
        self.widths.resize(self.widths.len().max(column + 1), 0);
        self.widths[column] = self.widths[column].max(characters.min(60));
    }

    pub(super) fn fit(&mut self) -> Result<(), XlsxError> {
        (0..).zip(&self.widths).try_for_each(|(column, &width)| {
            self.sheet.set_column_width(column, width as f64 + 2.0).map(drop)
        })
    }

    /// Keeps the headings in sight, on the screen and on every page.
    pub(super) fn finish_list(&mut self) -> Result<(), XlsxError> {
        self.sheet.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?;
        self.sheet.autofilter(0, 0, self.row - 1, self.widths.len() as u16 - 1)?;
        self.fit()
    }
}
