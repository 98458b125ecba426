//! xlsx and ods.

use std::io::{Cursor, Read};

use calamine::{Data, Ods, Reader, Xlsx};

use super::grid::Grid;
use super::source::MAX_BYTES;
use super::{Fault, Found, Options, Result, position_of, read_grid};

/// The cells of a sheet, the empty ones between its corners included.
const MAX_CELLS: u64 = 8_000_000;

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// Reads the sheet that is picked, or else the first that is not empty.
pub(super) fn read(bytes: &[u8], pick: Option<&str>, options: &Options) -> Result<Vec<Found>> {
    if check_size(bytes)? == Kind::Ods {
        let mut book: Ods<_> = Ods::new(Cursor::new(bytes)).map_err(unreadable)?;
        read_sheet(&book.sheet_names(), pick, options, |name| ods_grid(&mut book, name))
    } else {
        let mut book: Xlsx<_> = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
        read_sheet(&book.sheet_names(), pick, options, |name| xlsx_grid(&mut book, name))
    }
}

fn read_sheet(
    names: &[String],
    pick: Option<&str>,
    options: &Options,
    mut grid_of: impl FnMut(&str) -> Result<Grid>,
) -> Result<Vec<Found>> {
    let candidates = match pick {
        Some(pick) => std::slice::from_ref(&names[position_of(pick, names)?]),
        None => names,
    };
    for name in candidates {
        let grid = grid_of(name)?;
        if grid.rows_from(0).any(|row| row.numbers() > 0) {
            let in_sheet =
                |fault: Fault| Fault { place: format!(", sheet {name:?}{}", fault.place), ..fault };
            let mut found = read_grid(&grid, options).map_err(in_sheet)?;
            for found in &mut found {
                if pick.is_some() {
                    found.named.name.clone_from(name);
                } else if names.len() > 1 {
                    found.notes.push(format!(
                        "sheet {name:?} of {}, the others are not used (FILE#SHEET picks one)",
                        names.len()
                    ));
                }
            }
            return Ok(found);
        }
    }
    Err(Fault::new("there are no times in it"))
}

fn unreadable(error: impl std::fmt::Display) -> Fault {
    Fault::new(format!("it is no readable xlsx or ods workbook: {error}"))
}

fn too_many_cells() -> Fault {
    Fault::new("a sheet spans more than the limit of 8,000,000 cells")
}

#[derive(PartialEq)]
enum Kind {
    Xlsx,
    Ods,
}

/// Unzips everything once, since the sizes that an archive states may be false.
fn check_size(bytes: &[u8]) -> Result<Kind> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let ods_content = archive.index_for_name("content.xml");
    let (mut room, mut content) = (MAX_BYTES, Vec::new());
    for at in 0..archive.len() {
        content.clear();
        let size = archive
            .by_index(at)
            .map_err(unreadable)?
            .take(room + 1)
            .read_to_end(&mut content)
            .map_err(unreadable)?;
        room = room
            .checked_sub(size as u64)
            .ok_or_else(|| Fault::new("unzipped, it is past the limit of 64 MiB"))?;
        if ods_content == Some(at) && ods_cells(&String::from_utf8_lossy(&content)) > MAX_CELLS {
            return Err(too_many_cells());
        }
    }
    Ok(if ods_content.is_some() { Kind::Ods } else { Kind::Xlsx })
}

/// What an ods file's repeat counts would expand to, with a text's length counted in.
fn ods_cells(xml: &str) -> u64 {
    let repeats = |tag: &str, attribute: &str| {
        let count = tag.split_once(attribute).and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
        count.map_or(1.0, |count| count.parse().unwrap_or(f64::INFINITY))
    };
    let [mut total, mut rows, mut columns, mut height, mut width, mut copies, mut row_copies] =
        [0.0f64; 7];
    for tag in xml.split('<') {
        if tag.starts_with("table:table-row") {
            row_copies = repeats(tag, "number-rows-repeated");
            (rows, columns) = (rows + row_copies, 0.0);
        } else if tag.starts_with("table:table-cell") || tag.starts_with("table:covered-table-cell")
        {
            let count = repeats(tag, "number-columns-repeated");
            (columns, copies) = (columns + count, count * row_copies);
            if tag.contains("value") || tag.contains("formula") {
                (height, width) = (rows, width.max(columns));
            }
        } else if tag.starts_with("/table:table>") {
            total += height * width;
            (rows, height, width) = (0.0, 0.0, 0.0);
        } else if tag.starts_with("text:") {
            total += copies * ((tag.len() as f64 + repeats(tag, "text:c")) / 32.0).floor();
        }
    }
    (total + height * width) as u64
}

fn ods_grid(book: &mut Ods<Cursor<&[u8]>>, name: &str) -> Result<Grid> {
    let range = book.worksheet_range(name).map_err(unreadable)?;
    let (top, left) = range.start().unwrap_or_default();
    let mut grid = Grid::default();
    for (line, row) in (top as usize + 1..).zip(range.rows()) {
        grid.push_row(
            line,
            std::iter::repeat_n(String::new(), left as usize).chain(row.iter().map(text_of)),
        );
    }
    Ok(grid)
}

/// Streams the cells: two far-apart ones would make a dense range of gigabytes.
fn xlsx_grid(book: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<Grid> {
    let mut reader = book.worksheet_cells_reader(name).map_err(unreadable)?;
    let (mut grid, mut row, mut line, mut cells) = (Grid::default(), Vec::new(), 0, 0);
    while let Some(cell) = reader.next_cell().map_err(unreadable)? {
        let ((y, x), text) = (cell.get_position(), text_of(&cell.get_value().clone().into()));
        if y as usize + 1 != line {
            grid.push_row(std::mem::replace(&mut line, y as usize + 1), row.drain(..));
        }
        if !text.is_empty() {
            cells += (u64::from(x) + 1).saturating_sub(row.len() as u64) + text.len() as u64 / 32;
            if cells > MAX_CELLS {
                return Err(too_many_cells());
            }
            row.resize(row.len().max(x as usize + 1), String::new());
            row[x as usize] = text;
        }
    }
    grid.push_row(line, row);
    Ok(grid)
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
        Data::DateTime(_) => "a date".into(),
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
