//! What a heading's words mean. That is one piece of evidence, and never all of it.

use std::sync::LazyLock;

use crate::read::values::{fold, with_spaces};

/// The sections of `words.txt`, in its order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub(in crate::read) enum Meaning {
    Setup,
    Release,
    Parallel,
    Factory,
    Route,
    Quantity,
    Due,
    Weight,
    /// Worked out from a schedule.
    Result,
    /// A start or an end.
    Moment,
    Total,
    /// Has no bearing on the schedule.
    Aside,
    Step,
    Machine,
    Time,
    Job,
    /// What a machine does.
    Process,
    Family,
    Jobs,
    Machines,
    Row,
}

impl Meaning {
    /// Whether it is data of the problem besides the times.
    pub(in crate::read) fn is_rule(self) -> bool {
        self <= Self::Weight
    }
}

/// Each phrase with the spaces that must be round it. `^` and `$` are the heading's ends.
static PHRASES: LazyLock<Vec<(Meaning, Vec<String>)>> = LazyLock::new(|| {
    let needle = |phrase: &str| match fold(phrase.trim()) {
        phrase if phrase.starts_with('=') => format!("^ {} $", &phrase[1..]),
        phrase => format!(" {phrase} ").replace(" *", "").replace("* ", ""),
    };
    let mut sections: Vec<(Meaning, Vec<String>)> = Vec::new();
    for line in
        include_str!("words.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
    {
        match (line.strip_prefix('['), sections.last_mut()) {
            (None, Some((_, phrases))) => phrases.extend(line.split('|').map(needle)),
            _ => sections.push((
                line.trim_matches(['[', ']']).parse().expect("a section is a meaning"),
                Vec::new(),
            )),
        }
    }
    sections
});

/// A text's words, folded and without what is in brackets, between `^ ` and ` $`.
pub(in crate::read) struct Words(String);

impl Words {
    pub(in crate::read) fn of(text: &str) -> Self {
        let mut depth = 0u8;
        let is_outside = |c: &char| {
            depth = depth.saturating_add(matches!(c, '(' | '[' | '（').into());
            let is_outside = depth == 0;
            depth = depth.saturating_sub(matches!(c, ')' | ']' | '）').into());
            is_outside
        };
        Self::with_brackets(&text.chars().take(200).filter(is_outside).collect::<String>())
    }

    pub(in crate::read) fn with_brackets(text: &str) -> Self {
        let folded = fold(&with_spaces(text));
        let is_letter = |c: char| c.is_alphanumeric() || matches!(c, '\u{3099}' | '\u{309a}');
        let words = folded.split(|c| !is_letter(c)).filter(|word| !word.is_empty());
        Self(["^"].into_iter().chain(words).chain(["$"]).collect::<Vec<_>>().join(" "))
    }

    pub(in crate::read) fn list(&self) -> Vec<&str> {
        self.0[1..self.0.len() - 1].split_whitespace().collect()
    }

    pub(in crate::read) fn says(&self, meaning: Meaning) -> bool {
        PHRASES[meaning as usize].1.iter().any(|phrase| self.0.contains(phrase))
    }

    pub(in crate::read) fn meaning(&self) -> Option<Meaning> {
        let meanings = PHRASES.iter().map(|&(meaning, _)| meaning);
        meanings
            .take_while(|&meaning| meaning <= Meaning::Process)
            .find(|&meaning| self.says(meaning))
    }

    /// Whether it says this and no more, as `Job` and `Job no.` do, but not `Job 7`.
    pub(in crate::read) fn is_just(&self, meaning: Meaning) -> bool {
        let is_filler = |word: &str| {
            ["id", "ids", "no", "nr", "name", "names", "number", "grand", "of", "de"]
                .contains(&word)
        };
        let is_meant = |word: &str| Self(format!("^ {word} $")).says(meaning);
        let words = self.list();
        self.says(meaning)
            && (words.iter().all(|word| is_filler(word) || is_meant(word))
                || PHRASES[meaning as usize]
                    .1
                    .iter()
                    .any(|phrase| self.0[1..self.0.len() - 1] == **phrase))
    }

    pub(in crate::read) fn starts_with(&self, meaning: Meaning) -> bool {
        self.list().first().is_some_and(|word| Self::with_brackets(word).says(meaning))
    }

    pub(in crate::read) fn ends_in(&self, meaning: Meaning) -> bool {
        self.list().last().is_some_and(|word| Self::with_brackets(word).says(meaning))
    }

    /// `machine` for `Machine 3`, `Machine C` or `Machine III`, and nothing at all for `3`.
    pub(in crate::read) fn stem(&self) -> Option<String> {
        let words = self.list();
        let (last, stem) = words.split_last()?;
        let is_serial = last.bytes().all(|byte| byte.is_ascii_digit())
            || last.chars().count() == 1 && last.len() <= 2
            || last.len() <= 4 && last.bytes().all(|byte| b"ivx".contains(&byte));
        is_serial.then(|| stem.join(" "))
    }

    pub(in crate::read) fn symbol(&self) -> Option<Meaning> {
        match self.list()[..] {
            ["d"] => Some(Meaning::Due),
            ["r"] => Some(Meaning::Release),
            ["s"] => Some(Meaning::Setup),
            ["w"] => Some(Meaning::Weight),
            _ => None,
        }
    }

    /// Whether it names both sides of a table, as `Job/Machine` does.
    pub(in crate::read) fn is_corner(&self) -> bool {
        self.list().len() == 2 && self.says(Meaning::Job) && self.says(Meaning::Machine)
    }

    /// Whether it names one of a series of these.
    pub(in crate::read) fn is_one_of(&self, meaning: Meaning) -> bool {
        self.stem().is_some_and(|stem| Self::with_brackets(&stem).says(meaning))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sections_are_in_the_order_of_the_meanings() {
        assert!(PHRASES.iter().enumerate().all(|(at, &(meaning, _))| meaning as usize == at));
        assert_eq!(PHRASES.len(), Meaning::Row as usize + 1);
    }
}
