//! xlsx and ods.

use std::io::{Cursor, Read};

use calamine::{Ods, Reader, SheetType, SheetVisible, Xlsx};

use super::hidden::Parts;
use super::sheet::Sheet;
use super::source::MAX_BYTES;
use super::{Fault, Found, Options, Result, position_of, read_grid};

/// The cells of a sheet, the empty ones between its corners included.
pub(super) const MAX_CELLS: u64 = 8_000_000;

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// Reads the sheet that is picked, or else the first visible one with numbers.
pub(super) fn read(bytes: &[u8], pick: Option<&str>, options: &Options) -> Result<Vec<Found>> {
    let mut parts = Parts(zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?);
    if check_size(&mut parts)? == Kind::Ods {
        let mut book: Ods<_> = Ods::new(Cursor::new(bytes)).map_err(unreadable)?;
        let tabs = book.sheets_metadata().to_vec();
        read_sheet(&tabs, pick, options, |name| {
            Sheet::of_ods(&mut book, name, parts.hidden_in_ods(name))
        })
    } else {
        let mut book: Xlsx<_> = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
        let (tabs, awaits_calculation) =
            (book.sheets_metadata().to_vec(), parts.awaits_calculation());
        read_sheet(&tabs, pick, options, |name| {
            Sheet::of_xlsx(&mut book, name, parts.hidden_in_xlsx(name), awaits_calculation)
        })
    }
}

fn read_sheet(
    tabs: &[calamine::Sheet],
    pick: Option<&str>,
    options: &Options,
    mut sheet_of: impl FnMut(&str) -> Result<Sheet>,
) -> Result<Vec<Found>> {
    let names: Vec<_> = tabs.iter().map(|tab| tab.name.clone()).collect();
    let candidates = match pick {
        Some(pick) => std::slice::from_ref(&tabs[position_of(pick, &names)?]),
        None => tabs,
    };
    let mut unseen = Vec::new();
    for calamine::Sheet { name, visible, .. } in
        candidates.iter().filter(|tab| tab.typ == SheetType::WorkSheet)
    {
        if pick.is_none() && *visible != SheetVisible::Visible {
            unseen.push(format!("sheet {name:?} is hidden, and FILE#SHEET picks it"));
            continue;
        }
        let in_sheet =
            |fault: Fault| Fault { place: format!(", sheet {name:?}{}", fault.place), ..fault };
        let (grid, mut notes) = sheet_of(name).map_err(in_sheet)?.finish();
        if !grid.rows_from(0).any(|row| row.numbers() > 0) {
            unseen.append(&mut notes);
            continue;
        }
        let mut found =
            read_grid(&grid, options).map_err(|fault| in_sheet(with_notes(fault, &notes)))?;
        if pick.is_none() && names.len() > 1 {
            notes.push(format!(
                "sheet {name:?} of {}, the others are not used (FILE#SHEET picks one)",
                names.len()
            ));
        }
        for found in &mut found {
            found.notes.extend_from_slice(&notes);
            if pick.is_some() {
                found.named.name.clone_from(name);
            }
        }
        return Ok(found);
    }
    Err(with_notes(Fault::new("there are no times in it"), &unseen))
}

fn with_notes(mut fault: Fault, notes: &[String]) -> Fault {
    fault.cause.extend(notes.iter().take(3).map(|note| format!("; {note}")));
    fault
}

pub(super) fn unreadable(error: impl std::fmt::Display) -> Fault {
    Fault::new(format!("it is no readable xlsx or ods workbook: {error}"))
}

pub(super) fn too_many_cells() -> Fault {
    Fault::new("a sheet spans more than the limit of 8,000,000 cells")
}

#[derive(PartialEq)]
enum Kind {
    Xlsx,
    Ods,
}

/// Unzips everything once, since the sizes that an archive states may be false.
fn check_size(Parts(archive): &mut Parts<'_>) -> Result<Kind> {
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
