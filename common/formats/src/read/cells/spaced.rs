//! Text whose cells are parted by spaces, where a name may have spaces too.

use super::{Grid, is_comment};
use crate::read::values::{looks_numeric, time_unit};

pub(super) fn split(text: &str) -> Grid {
    let mut grid = Grid::default();
    grid.is_spaced = true;
    let mut lines =
        (1..).zip(text.lines()).map(|(number, line)| (number, Line::of(line))).peekable();
    // The words of the last line of text, and the last label.
    let (mut headings, mut last_label) = (0, Vec::new());
    while let Some((number, line)) = lines.next() {
        if !line.comment.is_empty() {
            grid.push_comment(number, line.comment);
        }
        let label = line.label();
        if line.words.is_empty() {
            continue;
        } else if line.is_prose() {
            headings = line.words.len();
            grid.push_row(number, [line.text]);
        } else {
            // The number belongs to the name in `Job 1`, `Job 2`.
            let is_repeated = !label.is_empty()
                && line.words.len() > label.len() + 1
                && (label == last_label
                    || lines.peek().is_some_and(|(_, next)| next.label() == label));
            let is_under_headings = line.words.len() == headings && !is_repeated;
            let length = if is_under_headings { 0 } else { label.len() + usize::from(is_repeated) };
            let name = (length > 0).then(|| line.words[..length].join(" "));
            grid.push_row(
                number,
                name.as_deref().into_iter().chain(line.words[length..].iter().copied()),
            );
            last_label = label.to_vec();
        }
    }
    grid
}

struct Line<'a> {
    text: &'a str,
    /// A number's unit is part of its word.
    words: Vec<&'a str>,
    comment: &'a str,
}

impl<'a> Line<'a> {
    fn of(line: &'a str) -> Self {
        let (text, comment) =
            match [" #", "\t#", " //", " % "].iter().filter_map(|mark| line.find(mark)).min() {
                _ if is_comment(line) => ("", line),
                Some(at) if line[..at].trim_end().ends_with(|c: char| c.is_ascii_digit()) => {
                    line.split_at(at)
                }
                _ => (line, ""),
            };
        let is_gap = |c: char| {
            c.is_ascii_whitespace() || matches!(c, '[' | ']' | ';' | '\u{a0}' | '\u{3000}')
        };
        let mut words: Vec<&str> = Vec::new();
        let offset = |word: &str| word.as_ptr().addr() - text.as_ptr().addr();
        for word in text.split(is_gap).filter(|word| !matches!(*word, "" | ":")) {
            match words.last_mut() {
                Some(last) if is_amount(last, word) => {
                    *last = &text[offset(last)..offset(word) + word.len()]
                }
                _ => words.push(word),
            }
        }
        Self { text, words, comment }
    }

    /// The words before the first number. `1:` is no number.
    fn label(&self) -> &[&'a str] {
        let is_name = |word: &&&str| !looks_numeric(word) || word.ends_with(':');
        &self.words[..self.words.iter().take_while(is_name).count()]
    }

    /// A title, a statement or a line of headings, such as `Job Machine 1 Machine 2`.
    fn is_prose(&self) -> bool {
        let rest = &self.words[self.label().len()..];
        let numbers = || rest.iter().filter(|word| looks_numeric(word));
        let (count, texts) = (numbers().count(), rest.len() - numbers().count());
        let numbers_its_words =
            texts > 0 && numbers().zip(1u32..).all(|(word, number)| word.parse() == Ok(number));
        count == 0
            || texts > count
            || numbers_its_words && count > 1 && texts + 1 >= count
            || texts == count && !self.label().is_empty() && texts > 1
            || self.text.contains(":=")
    }
}

fn is_amount(number: &str, unit: &str) -> bool {
    let is_word = unit.starts_with(|c: char| c.is_alphabetic())
        && (unit.len() > 1 || matches!(unit, "h" | "s"));
    is_word
        && number.bytes().all(|byte| byte.is_ascii_digit() || b".,".contains(&byte))
        && time_unit(unit).is_some()
}
