//! What the text of one cell is.

mod fold;
mod number;
mod unit;

pub(super) use self::fold::{fold, with_spaces};
pub use self::number::DecimalMark;
pub(super) use self::number::{MAX_DECIMALS, Number};
pub(super) use self::unit::{
    Measure, measure_of_cell, measure_of_heading, split_amount, time_unit,
};
use crate::clock::moment::{DateOrder, Moment};

/// Stands in a workbook's cell for a formula that was never calculated.
pub(super) const UNCALCULATED: &str = "=?";
/// The same for a sum, a mean or the like.
pub(super) const UNCALCULATED_TOTAL: &str = "=Σ?";

/// Whether a cell is meant as a number or a time, even a mistyped one.
pub(super) fn looks_numeric(text: &str) -> bool {
    if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return true;
    }
    let digits = text.trim_start_matches(['-', '+', '.', ',']);
    if !digits.starts_with(|c: char| c.is_ascii_digit()) {
        return matches!(text, UNCALCULATED | UNCALCULATED_TOTAL);
    }
    let letters = digits.chars().filter(|c| c.is_alphabetic()).take(2).count();
    !digits.contains('=') && !is_date(text) && (letters < 2 || Number::parse_any(text).is_some())
}

pub(super) fn is_date(text: &str) -> bool {
    let orders = [DateOrder::DayFirst, DateOrder::MonthFirst];
    text.len() >= 6 && orders.into_iter().any(|order| Moment::parse(text, Some(order)).is_some())
}

pub(super) fn is_blank(text: &str) -> bool {
    matches!(text, "" | "-" | "–" | "—")
}
