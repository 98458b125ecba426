//! What a column's values look like.

use std::collections::HashSet;

use crate::read::cells::Cell;
use crate::read::values::{
    Measure, Number, UNCALCULATED_TOTAL, is_blank, is_date, looks_numeric, measure_of_cell,
};

const SAMPLE: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Empty,
    Numbers,
    Dates,
    /// Kilograms, money and the like.
    Amounts,
    /// Sums that were never calculated.
    Totals,
    /// Numbers with a word that is no known unit.
    Counted,
    Text,
}

pub(super) struct Shape {
    pub(super) kind: Kind,
    /// Of the cells' own.
    pub(super) has_time_unit: bool,
    /// In seconds where the unit is known. A cell that is no number gives NaN.
    pub(super) values: Vec<f64>,
}

pub(super) fn value(text: &str) -> Option<f64> {
    text.parse::<u32>().map(f64::from).ok().or_else(|| Number::parse_any(text).map(Number::roughly))
}

pub(super) fn is_close(one: f64, other: f64) -> bool {
    (one - other).abs() <= 1e-9 * one.abs()
}

impl Shape {
    /// `seconds` is the unit of a cell that has none.
    pub(super) fn of(cells: &[Cell<'_>], seconds: f64) -> Self {
        let filled =
            || cells.iter().map(|cell| cell.text).filter(|text| !is_blank(text)).take(SAMPLE);
        let mostly = |is_so: fn(&str) -> bool| {
            2 * filled().filter(|text| is_so(text)).count() > filled().count()
        };
        let kind = match () {
            () if filled().next().is_none() => Kind::Empty,
            () if mostly(|text| text == UNCALCULATED_TOTAL) => Kind::Totals,
            () if mostly(|text| {
                text.contains(|c: char| c.is_ascii_digit())
                    && measure_of_cell(text) == Some(Measure::Other)
            }) =>
            {
                Kind::Amounts
            }
            () if mostly(is_date) => Kind::Dates,
            () if !mostly(|text| !looks_numeric(text)) => Kind::Numbers,
            () if mostly(|text| {
                text.split_once(' ').is_some_and(|(first, _)| value(first).is_some())
            }) =>
            {
                Kind::Counted
            }
            () => Kind::Text,
        };
        let mut has_time_unit = false;
        let in_seconds = |cell: &Cell<'_>| {
            if let Ok(whole) = cell.text.parse::<u32>() {
                return f64::from(whole) * seconds;
            }
            let Some(number) = Number::parse_any(cell.text) else { return f64::NAN };
            has_time_unit |= number.unit.is_some();
            number.roughly() * number.unit.map_or(seconds, |unit| unit.seconds().into())
        };
        let values = cells.iter().map(in_seconds).collect();
        Self { kind, has_time_unit, values }
    }

    pub(super) fn median(&self) -> f64 {
        median(self.values.iter().copied())
    }

    pub(super) fn is_whole(&self) -> bool {
        self.values.iter().all(|value| value.fract() == 0.0)
    }

    pub(super) fn distinct(&self) -> usize {
        self.values.iter().map(|value| value.to_bits()).collect::<HashSet<_>>().len()
    }

    pub(super) fn range(&self) -> (f64, f64) {
        self.values
            .iter()
            .fold((f64::MAX, 0.0), |(least, most), &value| (least.min(value), most.max(value)))
    }

    /// 1, 2, 3, or from 0.
    pub(super) fn counts_rows(&self) -> bool {
        self.values.first().is_some_and(|&first| first <= 1.0) && self.step() == Some(1.0)
    }

    /// What each whole value rises by, if that is always the same.
    pub(super) fn step(&self) -> Option<f64> {
        let step = self.values.get(1)? - self.values[0];
        let is_even = self.values.windows(2).all(|pair| pair[1] - pair[0] == step);
        (step > 0.0 && is_even && self.is_whole()).then_some(step)
    }

    /// The numbers from 1, in any order.
    pub(super) fn is_ranking(&self) -> bool {
        let count = self.values.len();
        self.is_whole() && self.distinct() == count && self.range() == (1.0, count as f64)
    }

    /// Whole, all different, and close together for their size, as order numbers are.
    pub(super) fn is_like_ids(&self) -> bool {
        let (least, most) = self.range();
        self.is_whole()
            && self.distinct() == self.values.len()
            && (least >= 100.0 && most < 1.5 * least || least >= 10_000.0)
    }
}

pub(super) fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.filter(|value| *value > 0.0).collect();
    let middle = values.len() / 2;
    if values.is_empty() { 0.0 } else { *values.select_nth_unstable_by(middle, f64::total_cmp).1 }
}
