use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

const MAX_SEEDS: u64 = 10_000;

/// At least one, and none twice.
#[derive(Clone, Debug, PartialEq)]
pub struct Seeds(Vec<u64>);

impl Seeds {
    pub fn one(seed: u64) -> Self {
        Self(vec![seed])
    }

    pub fn list(&self) -> &[u64] {
        &self.0
    }

    pub fn and(mut self, more: impl IntoIterator<Item = u64>) -> Self {
        let mut known = BTreeSet::from_iter(self.0.clone());
        self.0.extend(more.into_iter().filter(|&seed| known.insert(seed)));
        self
    }
}

impl FromStr for Seeds {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let seed = |word: &str| {
            let expected = |_| "expected whole numbers from 0, as in 1-10 or 3,5,8".to_owned();
            word.trim().parse::<u64>().map_err(expected)
        };
        let mut seeds = Vec::new();
        for part in text.split(',') {
            let (first, last) = part.split_once('-').unwrap_or((part, part));
            let (first, last) = (seed(first)?, seed(last)?);
            if last < first {
                return Err(format!("the range {first}-{last} runs backwards"));
            } else if last - first >= MAX_SEEDS - seeds.len() as u64 {
                return Err(format!("that is more than {MAX_SEEDS} seeds"));
            }
            seeds.extend(first..=last);
        }
        let mut seen = BTreeSet::new();
        match seeds.iter().find(|&&seed| !seen.insert(seed)) {
            Some(seed) => Err(format!("seed {seed} is given twice")),
            None => Ok(Self(seeds)),
        }
    }
}

impl fmt::Display for Seeds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let part = |run: &[u64]| match run {
            [first, .., last] => format!("{first}-{last}"),
            _ => run[0].to_string(),
        };
        let runs = self.0.chunk_by(|a, b| a.checked_add(1) == Some(*b));
        f.write_str(&runs.map(part).collect::<Vec<_>>().join(","))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn seeds_print_as_they_are_read_and_bad_ones_say_why() {
        for text in ["7", "1-10", "3,5,8", "0-2,9,4-5", "18446744073709551615,0"] {
            assert_eq!(text.parse::<Seeds>().unwrap().to_string(), text);
        }
        for (text, cause) in [
            ("", "whole numbers"),
            ("1,,2", "whole numbers"),
            ("-3", "whole numbers"),
            ("1.5", "whole numbers"),
            ("10-1", "backwards"),
            ("1-3,2", "seed 2 is given twice"),
            ("0-18446744073709551615", "more than 10000"),
            ("1-10000,0", "more than 10000"),
        ] {
            assert!(text.parse::<Seeds>().unwrap_err().contains(cause), "{text}");
        }
    }
}
