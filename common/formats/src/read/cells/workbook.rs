//! xlsx and ods.

use std::io::{Cursor, Read};

use calamine::{Ods, Reader, SheetType, SheetVisible, Xlsx};

use super::hidden::Parts;
use super::sheet::Sheet;
use super::{Grid, MAX_BYTES, Page, position_of};
use crate::read::roles::words::{Meaning, Words};
use crate::read::{Fault, Result};

/// How many sheets are looked at for one with a table.
const MAX_SHEETS_TRIED: usize = 32;
/// The cells of a sheet, the empty ones between its corners included.
pub(super) const MAX_CELLS: u64 = 8_000_000;

pub(in crate::read) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// Reads the sheet that is picked, or else the first visible one with a table.
pub(super) fn read(bytes: &[u8], pick: Option<&str>) -> Result<Page> {
    let mut parts = Parts(zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?);
    if check_size(&mut parts)? == Kind::Ods {
        let mut book: Ods<_> = Ods::new(Cursor::new(bytes)).map_err(unreadable)?;
        let tabs = book.sheets_metadata().to_vec();
        read_sheet(&tabs, pick, |name| Sheet::of_ods(&mut book, name, parts.hidden_in_ods(name)))
    } else {
        let mut book: Xlsx<_> = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
        let (tabs, awaits_calculation) =
            (book.sheets_metadata().to_vec(), parts.awaits_calculation());
        read_sheet(&tabs, pick, |name| {
            Sheet::of_xlsx(&mut book, name, parts.hidden_in_xlsx(name), awaits_calculation)
        })
    }
}

fn read_sheet(
    tabs: &[calamine::Sheet],
    pick: Option<&str>,
    mut sheet_of: impl FnMut(&str) -> Result<Sheet>,
) -> Result<Page> {
    let mut page_of = |name: &str| {
        let place = format!(", sheet {name:?}");
        let (grid, notes) = sheet_of(name).map_err(|fault| fault.within(&place))?.finish();
        Ok(Page { place, notes, ..Page::of(grid) })
    };
    let is_worksheet = |tab: &&calamine::Sheet| tab.typ == SheetType::WorkSheet;
    if let Some(pick) = pick {
        let tab =
            &tabs[position_of(pick, &tabs.iter().map(|tab| tab.name.clone()).collect::<Vec<_>>())?];
        let tab = Some(tab)
            .filter(is_worksheet)
            .ok_or_else(|| Fault::new(format!("sheet {:?} is a chart", tab.name)))?;
        return Ok(Page { name: tab.name.clone(), ..page_of(&tab.name)? });
    }
    let visible =
        tabs.iter().filter(is_worksheet).filter(|tab| tab.visible == SheetVisible::Visible);
    let mut best: Option<(u8, &str, Page)> = None;
    for tab in visible.take(MAX_SHEETS_TRIED) {
        let page = page_of(&tab.name)?;
        let promise = promise(&tab.name, &page.grid);
        if best.as_ref().is_none_or(|best| promise > best.0) {
            best = Some((promise, &tab.name, page));
        }
        if promise == TABLE {
            break;
        }
    }
    let (_, chosen, mut page) = best.unwrap_or_default();
    let others = tabs.iter().filter(is_worksheet).filter(|tab| tab.name != chosen);
    page.other_sheets =
        others.map(|tab| (tab.name.clone(), tab.visible == SheetVisible::Visible)).collect();
    Ok(page)
}

const TABLE: u8 = 3;

/// How likely a sheet is to hold the times. A cover has names with one number each.
fn promise(name: &str, grid: &Grid) -> u8 {
    let rows = || grid.rows_from(0).filter(|row| row.numbers() > 0).take(100);
    let wide = rows().filter(|row| row.numbers() > 1 || row.filled() > 2).count();
    let is_about_else = Words::of(name)
        .meaning()
        .is_some_and(|meaning| meaning.is_rule() || meaning == Meaning::Result);
    match rows().count() {
        0 => 0,
        all if wide < 2 || 2 * wide <= all => 1,
        _ if is_about_else => 2,
        _ => TABLE,
    }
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
