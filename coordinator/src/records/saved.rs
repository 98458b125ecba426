//! Results as a file holds them: nehive's JSON or CSV, or another program's table.

use std::collections::HashMap;
use std::path::Path;

use anyhow::Context as _;
use frontend::output::text;
use serde_json::Value;

/// A result's fields as text, without the empty ones.
pub(crate) struct Saved(HashMap<String, String>);

impl Saved {
    /// Returns also whether the file was cut off, as by a crash.
    pub(crate) fn read(path: &Path) -> anyhow::Result<(Vec<Self>, bool)> {
        let text =
            String::from_utf8(std::fs::read(path)?).ok().context("it is no text in UTF-8")?;
        let text = text.trim_start_matches('\u{feff}').trim();
        if !text.starts_with(['[', '{']) {
            return Ok((of_csv(text)?, false));
        }
        match of_json(text) {
            Err(error) if error.is_eof() => {
                // After a result, or in the middle of the last one.
                let last = text
                    .rfind(r#"{"instance":"#)
                    .map_or("", |at| text[..at].trim_end().trim_end_matches(','));
                let close = if text.starts_with('[') { "]" } else { "" };
                let whole = [text, last]
                    .into_iter()
                    .find_map(|start| of_json(&format!("{start}{close}")).ok());
                Ok((whole.filter(|whole| !whole.is_empty()).ok_or(error)?, true))
            }
            whole => Ok((whole?, false)),
        }
    }

    fn new<'a>(fields: impl Iterator<Item = (&'a str, String)>) -> Self {
        Self(
            fields
                .filter(|(_, text)| !text.is_empty())
                .map(|(key, text)| (key.trim().to_lowercase(), text))
                .collect(),
        )
    }

    pub(crate) fn of_json(value: &Value) -> Self {
        Self::new(
            value
                .as_object()
                .into_iter()
                .flatten()
                .map(|(key, value)| (&**key, text::plain(value))),
        )
    }

    pub(crate) fn get(&self, key: &str) -> Option<&str> {
        self.0.get(key).map(String::as_str)
    }
}

fn of_json(text: &str) -> serde_json::Result<Vec<Saved>> {
    let values =
        serde_json::Deserializer::from_str(text).into_iter().collect::<Result<Vec<Value>, _>>()?;
    let objects = values
        .iter()
        .flat_map(|value| value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice));
    Ok(objects.map(Saved::of_json).collect())
}

fn of_csv(text: &str) -> csv::Result<Vec<Saved>> {
    let delimiter = text.bytes().find(|byte| b",;\t".contains(byte)).unwrap_or(b',');
    let is_blank =
        |line: &str| line.chars().all(|c| c.is_whitespace() || c == char::from(delimiter));
    let text: String = text.split_inclusive('\n').filter(|line| !is_blank(line)).collect();
    let mut reader = csv::ReaderBuilder::new().delimiter(delimiter).from_reader(text.as_bytes());
    let headings = reader.headers()?.clone();
    // A spreadsheet's apostrophe is no part of the text.
    let unguarded = |cell: &str| {
        let bare = cell.strip_prefix('\'').filter(|bare| formats::spreadsheet_text(bare) == cell);
        bare.unwrap_or(cell).to_owned()
    };
    let saved = |row: csv::StringRecord| Saved::new(headings.iter().zip(row.iter().map(unguarded)));
    reader.records().map(|row| row.map(saved)).collect()
}
