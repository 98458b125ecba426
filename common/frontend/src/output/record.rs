use flowshop::Unit;
use serde_json::{Number, Value};

use super::text;

/// A value for programs, and its text for people.
#[derive(Clone, Debug)]
pub struct Cell {
    pub(super) value: Value,
    pub(super) text: String,
}

impl<T: Into<Value>> From<T> for Cell {
    fn from(value: T) -> Self {
        let value = value.into();
        Self { text: text::plain(&value), value }
    }
}

impl Cell {
    pub fn shown_as(self, text: impl Into<String>) -> Self {
        Self { text: text.into(), ..self }
    }

    /// A table leaves out a field with no text.
    pub fn shown_if(self, is_shown: bool) -> Self {
        if is_shown { self } else { self.shown_as("") }
    }

    /// An exact time in the user's unit.
    pub fn time(unit: Unit, time: impl Into<Option<u64>>) -> Self {
        Self::maybe(time.into(), |time| {
            Self::from(unit.number(time).parse::<Number>().ok()).shown_as(unit.display(time))
        })
    }

    pub fn times(unit: Unit, times: Option<impl AsRef<[u64]>>) -> Self {
        Self::maybe(times, |times| {
            let cells = times.as_ref().iter().map(|&time| Self::time(unit, time));
            let (values, texts): (Vec<_>, Vec<_>) =
                cells.map(|cell| (cell.value, cell.text)).unzip();
            Self { value: values.into(), text: texts.join(" ") }
        })
    }

    pub fn list(cells: impl Iterator<Item = Self>) -> Self {
        Self { value: cells.map(|cell| cell.value).collect(), text: String::new() }
    }

    pub fn rounded(value: impl Into<Option<f64>>, decimals: usize) -> Self {
        Self::maybe(value.into().filter(|value| value.is_finite()), |value| {
            let text = format!("{value:.decimals$}");
            Self::from(text.parse::<f64>().ok()).shown_as(text)
        })
    }

    /// A big count: all its digits for programs, its size for people.
    pub fn count(count: Option<impl ToString>) -> Self {
        Self::maybe(count, |count| {
            Self::from(count.to_string()).shown_as(text::magnitude(&count.to_string()))
        })
    }

    pub fn duration(seconds: impl Into<Option<f64>>) -> Self {
        Self::maybe(seconds.into(), |seconds| {
            Self::rounded(seconds, 3).shown_as(text::duration(seconds))
        })
    }

    fn maybe<T>(value: Option<T>, cell: impl FnOnce(T) -> Self) -> Self {
        value.map_or_else(|| Value::Null.into(), cell)
    }
}

/// Where a table shows a field. JSON and CSV have them all.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shown {
    Always,
    /// Only when its record is printed alone.
    InDetail,
    Never,
}

#[derive(Clone, Debug)]
pub(super) struct Field {
    pub(super) key: String,
    pub(super) cell: Cell,
    pub(super) shown: Shown,
}

/// One thing that a command reports.
#[derive(Clone, Debug, Default)]
pub struct Record(pub(super) Vec<Field>);

impl Record {
    pub fn column(self, key: &str, cell: impl Into<Cell>) -> Self {
        self.with(key, cell.into(), Shown::Always)
    }

    pub fn detail(self, key: &str, cell: impl Into<Cell>) -> Self {
        self.with(key, cell.into(), Shown::InDetail)
    }

    pub fn data(self, key: &str, cell: impl Into<Cell>) -> Self {
        self.with(key, cell.into(), Shown::Never)
    }

    /// A column that tables show only where it is true.
    pub fn flag(self, key: &str, value: impl Into<Option<bool>>) -> Self {
        let value = value.into();
        self.column(key, Cell::from(value).shown_as(if value == Some(true) { "yes" } else { "" }))
    }

    fn with(mut self, key: &str, cell: Cell, shown: Shown) -> Self {
        self.0.push(Field { key: key.into(), cell, shown });
        self
    }

    /// Makes a column of a field that tables leave out, if that is wanted.
    pub fn showing(mut self, key: &str, is_wanted: bool) -> Self {
        self.0
            .iter_mut()
            .filter(|field| is_wanted && field.key == key)
            .for_each(|field| field.shown = Shown::Always);
        self
    }

    /// A table has the value before the makespan. Programs get it later, where it moves no other column.
    pub(super) fn in_table_order(&self) -> Vec<&Field> {
        let is_value = |field: &&Field| matches!(&*field.key, "objective" | "value");
        let (start, rest) = self.0.split_at(
            self.0.iter().position(|field| field.key == "makespan").unwrap_or(self.0.len()),
        );
        start
            .iter()
            .chain(rest.iter().filter(is_value))
            .chain(rest.iter().filter(|field| !is_value(field)))
            .collect()
    }

    pub fn to_json(&self) -> Value {
        self.0.iter().map(|field| (field.key.clone(), field.cell.value.clone())).collect()
    }
}
