//! Units, in cells and in headings.

use flowshop::TimeUnit;

use super::{fold, with_spaces};

/// Folded, as are the others.
const TIME_UNITS: [(TimeUnit, &str); 4] = [
    (
        TimeUnit::Seconds,
        "s sec secs second seconds sek sekunde sekunden seconde secondes seg segundo segundos secondi seconden sekundy sn saniye detik с сек секунд 秒",
    ),
    (
        TimeUnit::Minutes,
        "m mn min mins minute minutes minuten minuto minutos minuti minut minuty minuter dk dakika menit phut мин минут минуты хв 分 分钟 ' ′",
    ),
    (
        TimeUnit::Hours,
        "h hr hrs hour hours std stunde stunden heure heures hora horas hs ora ore uur godz godziny hod tim timmar saat jam gio ч час часа часы часов 小时 时 時間",
    ),
    (
        TimeUnit::Days,
        "d day days tag tage jour jours dia dias giorno giorni dag dagen dni gun hari дн дни 天 日",
    ),
];
const OTHER_UNITS: &str = "kg g t lb lbs oz mm cm km ft inch m2 m3 l ml pcs pc stk szt ea eur usd gbp chf pln zl kr rmb kw kwh rpm bar € $ £ ¥ ₹ % °c °f 元 円 руб кг шт";

/// What a column's numbers count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::read) enum Measure {
    Time(TimeUnit),
    /// `mm:ss`.
    MinutesAndSeconds,
    /// `h:mm` or `h:mm:ss`.
    Clock,
    /// Kilograms, money and the like.
    Other,
}

impl Measure {
    pub(in crate::read) fn time_unit(self) -> Option<TimeUnit> {
        if let Self::Time(unit) = self { Some(unit) } else { None }
    }
}

pub(in crate::read) fn time_unit(word: &str) -> Option<TimeUnit> {
    let word = fold(Some(word.trim().trim_end_matches('.')).filter(|word| word.len() <= 20)?);
    TIME_UNITS
        .iter()
        .find(|(_, names)| names.split(' ').any(|name| name == word))
        .map(|&(unit, _)| unit)
}

fn measure_of_word(word: &str) -> Option<Measure> {
    let word = fold(word);
    match word.trim_end_matches('.') {
        "mm:ss" | "m:ss" | "min:s" | "min:sec" | "min:sek" | "min:seg" => {
            Some(Measure::MinutesAndSeconds)
        }
        "h:mm" | "hh:mm" | "h:mm:ss" | "hh:mm:ss" | "h:min" => Some(Measure::Clock),
        word if OTHER_UNITS.split(' ').any(|other| other == word) => Some(Measure::Other),
        word => time_unit(word).map(Measure::Time),
    }
}

/// The number and the rest of a cell such as `35 min`.
pub(in crate::read) fn split_amount(text: &str) -> (&str, &str) {
    let is_numeral =
        |c: char| c.is_ascii_digit() || c.is_whitespace() || matches!(c, '.' | ',' | '+');
    let (amount, rest) = text.split_at(text.find(|c| !is_numeral(c)).unwrap_or(text.len()));
    (amount.trim_end(), rest)
}

/// Of a cell that is a unit, as in a row of them, or an amount with one.
pub(in crate::read) fn measure_of_cell(text: &str) -> Option<Measure> {
    if text.starts_with(['€', '$', '£', '¥', '₹']) {
        return Some(Measure::Other);
    }
    let unit = split_amount(text).1.trim_matches(['(', ')', '[', ']']);
    measure_of_word(unit.strip_prefix("in ").unwrap_or(unit))
}

/// Of `Saw (min)`, `Saw [h]`, `Saw, minutes` or `saw_sec`. One letter counts only in brackets.
pub(in crate::read) fn measure_of_heading(heading: &str) -> Option<Measure> {
    let is_gap = |c: char| c.is_whitespace() || matches!(c, '_' | ',' | '/' | '-');
    let heading: String = heading.chars().take(200).collect();
    let mut brackets = heading
        .split(['(', '[', '（'])
        .skip(1)
        .filter_map(|rest| rest.split([')', ']', '）']).next());
    let in_brackets = brackets.find_map(|inside| inside.split(is_gap).find_map(measure_of_word));
    in_brackets.or_else(|| {
        let spaced = with_spaces(&heading);
        let is_unmistakable =
            |word: &&str| word.len() > 2 || ["kg", "mm", "cm", "$", "%"].contains(word);
        let last = spaced.split(is_gap).filter(|word| !word.is_empty()).skip(1).last()?;
        let follows_in = spaced.ends_with(&format!(" in {last}"))
            || heading.ends_with(&format!("_{last}")) && last != "m";
        let measure =
            measure_of_word(Some(last).filter(|last| follows_in || is_unmistakable(last))?)?;
        // `Hang tag`, `Towel bar` and `Strawberry jam` have no unit.
        Some(measure).filter(|_| {
            follows_in || !["tag", "bar", "jam", "ore", "tim", "gun", "day"].contains(&&*fold(last))
        })
    })
}
