//! Times as people write them, read exactly.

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

    pub(super) fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }

    pub(super) fn is_in(self, text: &str) -> bool {
        text.contains(self.character())
    }
}

pub(super) const MAX_DECIMALS: u32 = 18;

/// `digits` over ten to the power of `decimals`; in seconds, if it was written as a duration.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Number {
    digits: u128,
    pub(super) decimals: u32,
    pub(super) clock: bool,
}

/// Whether a cell is meant as a number, even a mistyped one.
pub(super) fn looks_numeric(text: &str) -> bool {
    let text = text.trim_start_matches(['-', '+', '.', ',']);
    text.starts_with(|c: char| c.is_ascii_digit())
        && text.bytes().filter(u8::is_ascii_alphabetic).take(2).count() < 2
}

impl Number {
    /// Reads `12`, `1.5`, `1,234.5`, `5.4e1`, `1:30:00` or `1:30` (hours and minutes).
    pub(super) fn parse(text: &str, mark: DecimalMark) -> Option<Self> {
        if let Ok(whole) = text.parse::<u64>() {
            return Some(Self { digits: whole.into(), ..Self::default() });
        }
        let Some((hours, rest)) = text.split_once(':') else { return Self::decimal(text, mark) };
        let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "0"));
        let (hours, minutes, seconds) = (
            hours.parse::<u32>().ok()?,
            minutes.parse::<u8>().ok()?,
            Self::decimal(seconds, mark)?,
        );
        let second = 10u128.pow(seconds.decimals);
        let digits = (u128::from(hours) * 3600 + u128::from(minutes) * 60) * second;
        (minutes < 60 && seconds.digits < 60 * second).then(|| Self {
            digits: digits + seconds.digits,
            clock: true,
            ..seconds
        })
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
        (decimals <= 24).then_some(Self { digits, decimals: decimals.max(0) as u32, clock: false })
    }

    pub(super) fn is_zero(self) -> bool {
        self.digits == 0
    }

    /// In steps of ten to the power of minus `decimals`, rounded to the nearest.
    pub(super) fn scaled(self, decimals: u32) -> Option<u64> {
        let scaled = match decimals.checked_sub(self.decimals) {
            Some(more) => self.digits.checked_mul(10u128.pow(more))?,
            None => (self.digits / 10u128.pow(self.decimals - decimals - 1) + 5) / 10,
        };
        scaled.try_into().ok()
    }
}
