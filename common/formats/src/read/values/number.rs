//! Times as people write them, read exactly.

use flowshop::TimeUnit;

use super::{split_amount, time_unit};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DecimalMark {
    #[default]
    Point,
    Comma,
}

impl DecimalMark {
    fn character(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }

    pub(in crate::read) fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }

    pub(in crate::read) fn is_in(self, text: &str) -> bool {
        text.contains(self.character())
    }
}

pub(in crate::read) const MAX_DECIMALS: u32 = 18;

/// `digits` over ten to the power of `decimals`. A `clock` time is in seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::read) struct Number {
    pub(in crate::read) digits: u128,
    pub(in crate::read) decimals: u32,
    pub(in crate::read) clock: bool,
    pub(in crate::read) unit: Option<TimeUnit>,
}

impl Number {
    /// Reads `12`, `1.5`, `1,234.5`, `5.4e1`, `35 min`, `1h30`, `1:30:00` or `1:30`. That is hours
    /// and minutes, unless the minutes are said to come first.
    pub(in crate::read) fn parse(
        text: &str,
        mark: DecimalMark,
        minutes_first: bool,
    ) -> Option<Self> {
        if let Ok(whole) = text.parse::<u64>() {
            return Some(Self { digits: whole.into(), ..Self::default() });
        }
        let (hours, minutes, seconds) = match text.splitn(4, ':').collect::<Vec<_>>()[..] {
            [_] => return Self::decimal(text, mark).or_else(|| Self::with_units(text, mark)),
            [minutes, seconds] if minutes_first => (None, minutes, seconds),
            [hours, minutes] => (Some(hours), minutes, "0"),
            [hours, minutes, seconds] => (Some(hours), minutes, seconds),
            _ => return None,
        };
        let minutes =
            minutes.parse::<u32>().ok().filter(|&minutes| minutes < 60 || hours.is_none())?;
        let (hours, seconds) = (
            hours.map_or(Some(0), |hours| hours.parse::<u32>().ok())?,
            Self::decimal(seconds, mark)?,
        );
        let second = 10u128.pow(seconds.decimals);
        let digits = (u128::from(hours) * 3600 + u128::from(minutes) * 60) * second;
        (seconds.digits < 60 * second).then(|| Self {
            digits: digits + seconds.digits,
            clock: true,
            unit: Some(TimeUnit::Seconds),
            ..seconds
        })
    }

    /// With whichever decimal mark fits, for a first look.
    pub(in crate::read) fn parse_any(text: &str) -> Option<Self> {
        Self::parse(text, DecimalMark::Point, false)
            .or_else(|| Self::parse(text, DecimalMark::Comma, false))
    }

    /// `35 min`, or falling units as in `1 h 30 min`, where the minutes may go unsaid.
    fn with_units(text: &str, mark: DecimalMark) -> Option<Self> {
        let (mut sum, mut rest) = (Self::default(), text);
        while !rest.is_empty() {
            let (amount, after) = split_amount(rest);
            let (unit, after) =
                after.split_at(after.find(|c: char| c.is_ascii_digit()).unwrap_or(after.len()));
            let unit = match (unit, sum.unit) {
                ("", Some(TimeUnit::Hours)) => TimeUnit::Minutes,
                _ => time_unit(unit).filter(|&unit| sum.unit.is_none_or(|larger| unit < larger))?,
            };
            let (earlier, part) = (sum.in_unit(unit)?, Self::decimal(amount, mark)?);
            let digits =
                earlier.digits.checked_mul(10u128.pow(part.decimals))?.checked_add(part.digits)?;
            (sum, rest) = (Self { digits, unit: Some(unit), ..part }, after);
            if earlier.decimals > 0 {
                return None;
            }
        }
        sum.unit.map(|_| sum)
    }

    /// In a unit that is no larger than its own.
    pub(in crate::read) fn in_unit(self, unit: TimeUnit) -> Option<Self> {
        let factor = self.unit.map_or(1, |own| own.seconds() / unit.seconds());
        let (mut digits, mut decimals) = (self.digits.checked_mul(factor.into())?, self.decimals);
        while decimals > 0 && digits % 10 == 0 {
            (digits, decimals) = (digits / 10, decimals - 1);
        }
        Some(Self { digits, decimals, unit: Some(unit), ..self })
    }

    /// In any unit, if that takes at most two more decimals.
    pub(in crate::read) fn exactly_in(self, unit: TimeUnit) -> Option<Self> {
        let Some(own) = self.unit.filter(|&own| own < unit) else { return self.in_unit(unit) };
        let (digits, divisor) =
            (self.digits.checked_mul(100)?, u128::from(unit.seconds() / own.seconds()));
        let exact = Self {
            digits: digits / divisor,
            decimals: self.decimals + 2,
            unit: Some(unit),
            ..self
        };
        exact.in_unit(unit).filter(|_| digits % divisor == 0)
    }

    /// So many steps of ten to the power of minus `decimals`.
    pub(in crate::read) fn of_steps(steps: u64, decimals: u8, unit: Option<TimeUnit>) -> Self {
        Self { digits: steps.into(), decimals: decimals.into(), clock: false, unit }
    }

    pub(in crate::read) fn roughly(self) -> f64 {
        self.digits as f64 / 10f64.powi(self.decimals as i32)
    }

    fn decimal(text: &str, mark: DecimalMark) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once(mark.character()).unwrap_or((mantissa, ""));
        let groups = || {
            whole.trim_start_matches('+').split([
                mark.other().character(),
                ' ',
                '\u{a0}',
                '\u{202f}',
                '\'',
            ])
        };
        let first = groups().next()?;
        let is_grouped_well = groups().count() == 1
            || (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && groups().skip(1).all(|group| group.len() == 3);
        if !is_grouped_well || first.is_empty() && fraction.is_empty() {
            return None;
        }
        let mut characters = groups().chain([fraction]).flat_map(str::chars);
        let mut digits = characters
            .try_fold(0u128, |sum, c| sum.checked_mul(10)?.checked_add(c.to_digit(10)?.into()))?;
        let mut decimals = fraction.len() as i64 - i64::from(exponent.parse::<i16>().ok()?);
        while decimals > 0 && digits % 10 == 0 {
            (digits, decimals) = (digits / 10, decimals - 1);
        }
        let digits = digits.checked_mul(10u128.checked_pow((-decimals).max(0) as u32)?)?;
        (decimals <= 24).then_some(Self {
            digits,
            decimals: decimals.max(0) as u32,
            ..Self::default()
        })
    }

    pub(in crate::read) fn is_zero(self) -> bool {
        self.digits == 0
    }

    /// In steps of ten to the power of minus `decimals`, rounded to the nearest.
    pub(in crate::read) fn scaled(self, decimals: u32) -> Option<u64> {
        let scaled = match decimals.checked_sub(self.decimals) {
            Some(more) => self.digits.checked_mul(10u128.pow(more))?,
            None => (self.digits / 10u128.pow(self.decimals - decimals - 1) + 5) / 10,
        };
        scaled.try_into().ok()
    }
}
