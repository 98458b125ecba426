//! The first step: from bytes to cells. Formats are told by content.

mod delimited;
mod document;
mod grid;
mod hidden;
mod markup;
mod program;
mod records;
mod sheet;
mod spaced;
mod text;
mod workbook;

pub(super) use self::grid::{Cell, Grid, Row};
pub(super) use self::workbook::is_workbook;
use super::roles::words::{Meaning, Words};
use super::{Axis, Fault, Result};

/// Of a file, and of all that it unzips to.
pub(super) const MAX_BYTES: u64 = 64 << 20;

/// The cells of a text file, a sheet, or one instance of a JSON document or a program.
#[derive(Default)]
pub(super) struct Page {
    /// Its own name in the file, which may be empty.
    pub(super) name: String,
    /// Where errors place it, such as `, sheet "Plan"`.
    pub(super) place: String,
    pub(super) grid: Grid,
    /// A tabbed text again, parted at any space. Only a table's tabs mark empty cells.
    pub(super) as_words: Option<Grid>,
    /// The grid holds times and nothing else.
    pub(super) is_matrix: bool,
    /// What its rows are, by the custom of its format.
    pub(super) usual_rows: Option<Axis>,
    /// Its usual rows hold even if it is square.
    pub(super) has_own_layout: bool,
    /// What its rows are, by its own structure.
    pub(super) stated_rows: Option<Axis>,
    /// Named values beside the grid: a row each, with the name first.
    pub(super) fields: Grid,
    /// Of the fields that are lists: the name, and the length at each depth.
    pub(super) shapes: Vec<(String, Vec<usize>)>,
    pub(super) notes: Vec<String>,
    /// Each one's name, and whether it is visible.
    pub(super) other_sheets: Vec<(String, bool)>,
}

impl Page {
    /// What the account says of the sheets beside it, but for that of the changeovers.
    pub(super) fn note_on_sheets(&self, changeovers: Option<&Self>) -> Option<String> {
        let is_unused =
            |(name, _): &&(String, bool)| changeovers.is_none_or(|page| page.name != *name);
        let unused = Vec::from_iter(self.other_sheets.iter().filter(is_unused));
        let has_setups = unused.iter().any(|(name, _)| Words::of(name).says(Meaning::Setup));
        let titles = unused.iter().map(|(name, is_visible)| {
            format!("{name:?}{}", if *is_visible { "" } else { " (hidden)" })
        });
        (!unused.is_empty()).then(|| {
            format!(
                "{} is read, and not used are {} (FILE#SHEET picks one{})",
                self.place.trim_start_matches(", "),
                super::some_of(titles),
                if has_setups {
                    ", and only --setups SHEET takes changeovers from one"
                } else {
                    ""
                },
            )
        })
    }

    fn of(grid: Grid) -> Self {
        Self { grid, ..Self::default() }
    }
}

/// A workbook's `pick` is a sheet, and is used up.
pub(super) fn decode(bytes: &[u8], pick: &mut Option<&str>) -> Result<Vec<Page>> {
    if workbook::is_workbook(bytes) {
        return Ok(vec![workbook::read(bytes, pick.take())?]);
    }
    let (text, guessed_encoding) = text::decode(bytes)?;
    let text = markup::without_fences(&text);
    let mut pages = match program::read(&text)? {
        Some(document) => document::pages(&document)?,
        None => vec![page_of_text(&text)?],
    };
    for page in &mut pages {
        page.notes.extend(guessed_encoding.map(|encoding| format!("text taken as {encoding}")));
    }
    Ok(pages)
}

/// The named values of a JSON object, with no table.
pub(super) fn page_of_fields(json: &str) -> Result<Page> {
    let object: serde_json::Map<_, _> = serde_json::from_str(json).map_err(Fault::new)?;
    let fields = Vec::from_iter(object.iter().map(|(key, value)| (key.as_str(), value)));
    Ok(document::with_fields(Page::default(), &fields))
}

/// The cells of a plain table.
pub(super) fn grid_of(bytes: &[u8]) -> Result<Grid> {
    Ok(page_of_text(&text::decode(bytes)?.0)?.grid)
}

fn page_of_text(text: &str) -> Result<Page> {
    if let Some(plain) = markup::as_piped(text) {
        return delimited::split(&plain, b'|').map(Page::of);
    }
    let Some(delimiter) = delimited::delimiter(text) else {
        return Ok(Page::of(spaced::split(text)));
    };
    let as_words = (delimiter == b'\t').then(|| spaced::split(text));
    Ok(Page { as_words, ..Page::of(delimited::split(text, delimiter)?) })
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with(['#', '%', '!']) || line.trim_start().starts_with("//")
}

/// The place of a name, or of a number from 1, among these names.
pub(super) fn position_of(pick: &str, names: &[String]) -> Result<usize> {
    let by_number = || pick.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < names.len());
    names.iter().position(|name| name.eq_ignore_ascii_case(pick)).or_else(by_number).ok_or_else(
        || Fault::new(format!("it has no {pick:?}: pick one of {}", super::some_of(names.iter()))),
    )
}
