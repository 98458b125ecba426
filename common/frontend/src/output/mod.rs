//! All that the commands print. A command makes [`Record`]s, and this module lays them out.

mod csv;
mod progress;
mod record;
mod stream;
mod table;
pub mod text;

use std::cell::RefCell;
use std::fmt::Display;
use std::io::{self, Write};

pub use csv::to_csv;
pub use progress::Progress;
pub use record::{Cell, Record};
use serde_json::Value;
pub(crate) use stream::Stream;
pub use table::rows as to_table;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Table,
    Json,
    Csv,
    /// A JSON object on each line
    Jsonl,
}

#[derive(Clone, Copy, clap::Args)]
pub struct Output {
    /// How to print
    #[arg(long, default_value = "table", help_heading = "Output")]
    format: Format,
}

impl Output {
    /// Prints a list: an array in JSON.
    pub fn list(self, records: &[Record]) -> anyhow::Result<()> {
        self.print(records, || records.iter().map(Record::to_json).collect(), table::rows)
    }

    /// As [`Self::list`], but a table of one record shows its details.
    pub(crate) fn detailed_list(self, records: &[Record]) -> anyhow::Result<()> {
        match (self.format, records) {
            (Format::Table, [record]) => self.one(record),
            _ => self.list(records),
        }
    }

    /// Prints a list, which tables show as these titled sections instead.
    pub fn list_in_sections(
        self,
        records: &[Record],
        sections: &[(String, Vec<Record>)],
    ) -> anyhow::Result<()> {
        let section =
            |(title, rows): &(String, Vec<Record>)| format!("{title}\n\n{}", table::rows(rows));
        match self.format {
            Format::Table => print(&sections.iter().map(section).collect::<Vec<_>>().join("\n")),
            _ => self.list(records),
        }
    }

    /// As [`Self::list_in_sections`], and CSV has the sections' rows too.
    pub(crate) fn list_of_tables(
        self,
        records: &[Record],
        sections: &[(String, Vec<Record>)],
    ) -> anyhow::Result<()> {
        match self.format {
            Format::Csv => print(
                &sections
                    .iter()
                    .map(|(_, rows)| to_csv(rows))
                    .collect::<Result<Vec<_>, _>>()?
                    .join("\n"),
            ),
            _ => self.list_in_sections(records, sections),
        }
    }

    /// Prints one thing: an object in JSON.
    pub fn one(self, record: &Record) -> anyhow::Result<()> {
        self.print(std::slice::from_ref(record), || record.to_json(), |_| table::details(record))
    }

    /// Prints one thing that holds a list under `key`. CSV has no room for the list.
    pub fn one_with_list(
        self,
        record: Record,
        key: &'static str,
        list: &[Record],
    ) -> anyhow::Result<()> {
        match self.format {
            Format::Table => print(&format!("{}\n{}", table::details(&record), table::rows(list))),
            Format::Json | Format::Jsonl => {
                self.one(&record.data(key, list.iter().map(Record::to_json).collect::<Value>()))
            }
            Format::Csv => self.one(&record),
        }
    }

    fn print(
        self,
        records: &[Record],
        json: impl FnOnce() -> Value,
        table: impl FnOnce(&[Record]) -> String,
    ) -> anyhow::Result<()> {
        print(&match self.format {
            Format::Table => table(records),
            Format::Json => text::json_for_terminal(&json()) + "\n",
            Format::Jsonl => records
                .iter()
                .map(|record| text::json_for_terminal(&record.to_json()) + "\n")
                .collect(),
            Format::Csv => to_csv(records)?,
        })
    }
}

/// Writes to standard output. A reader that has left, such as `head`, is no error.
pub fn print(text: &str) -> anyhow::Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(anyhow::Error::new(error).context("cannot write to standard output"))
        }
        _ => Ok(()),
    }
}

pub fn note(message: impl Display) {
    tell(format_args!("note: {message}"));
}

pub fn error(message: impl Display) {
    tell(format_args!("error: {message}"));
}

thread_local! {
    static CAPTURED: RefCell<Option<Vec<String>>> = const { RefCell::new(None) };
}

/// Returns the lines that `work` tells on this thread, in place of writing them, and draws no progress.
pub fn capture<T>(work: impl FnOnce() -> T) -> (T, Vec<String>) {
    CAPTURED.set(Some(Vec::new()));
    let done = work();
    (done, CAPTURED.take().unwrap_or_default())
}

/// Writes a line to standard error.
pub fn tell(message: impl Display) {
    let line = text::for_terminal(&message.to_string());
    CAPTURED.with_borrow_mut(|captured| match captured {
        Some(lines) => lines.push(line),
        // If standard error is gone, there is nobody left to tell.
        None => drop(writeln!(io::stderr(), "{line}")),
    });
}
