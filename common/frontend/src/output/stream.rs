//! A list that is printed while it grows, so that a crash loses little of it.

use std::collections::BTreeMap;

use super::record::Shown;
use super::{Format, Output, Record, print, text, to_csv};

pub(crate) struct Stream {
    output: Output,
    /// A table needs all of its rows to line them up, and a JSON array keeps their order.
    held: BTreeMap<usize, Record>,
    printed: usize,
}

impl Stream {
    pub(crate) fn new(output: Output) -> Self {
        Self { output, held: BTreeMap::new(), printed: 0 }
    }

    /// Takes the records in any order, each with its place in the list.
    pub(crate) fn push(&mut self, place: usize, mut record: Record) -> anyhow::Result<()> {
        match self.output.format {
            Format::Csv | Format::Jsonl => return self.print(record),
            // Only the first can turn out to be alone, and shown in detail.
            Format::Table if !self.held.is_empty() => {
                let unseen = record.0.iter_mut().filter(|field| field.shown != Shown::Always);
                unseen.for_each(|field| field.cell = ().into());
            }
            Format::Table | Format::Json => {}
        }
        self.held.insert(place, record);
        while self.output.format == Format::Json
            && let Some(next) = self.held.remove(&self.printed)
        {
            self.print(next)?;
        }
        Ok(())
    }

    fn print(&mut self, record: Record) -> anyhow::Result<()> {
        let (json, is_first) = (|| text::json_for_terminal(&record.to_json()), self.printed == 0);
        self.printed += 1;
        match self.output.format {
            Format::Json => print(&format!("{}{}", if is_first { '[' } else { ',' }, json())),
            Format::Csv if !is_first => {
                print(to_csv(&[record])?.split_once('\n').unwrap_or_default().1)
            }
            _ => self.output.list(&[record]),
        }
    }

    pub(crate) fn finish(mut self) -> anyhow::Result<()> {
        let rest = Vec::from_iter(std::mem::take(&mut self.held).into_values());
        match self.output.format {
            Format::Json if self.printed > 0 => {
                rest.into_iter().try_for_each(|record| self.print(record))?;
                print("]\n")
            }
            _ => self.output.detailed_list(&rest),
        }
    }
}
