//! JSON, and data as programs write it: names that are given numbers, texts or bracketed lists.
//!
//! One loose grammar covers Python, R, MATLAB, MiniZinc, OPL, Mosel, and JSON with comments. The
//! tables of GAMS and AMPL have no brackets, and are read as spaced text.

use serde_json::{Map, Value};

use super::document::MAX_FIELDS;
use super::is_comment;
use crate::read::{Fault, Result};

/// Parsed, a value takes up to 300 bytes.
const MAX_VALUES: usize = 2_500_000;
const MAX_DEPTH: usize = 32;
const SAMPLE_LINES: usize = 500;

pub(super) struct Document {
    pub(super) value: Value,
    pub(super) is_json: bool,
    pub(super) comments: Vec<String>,
}

/// Gives nothing if the text is neither.
pub(super) fn read(text: &str) -> Result<Option<Document>> {
    let mut code =
        text.lines().filter(|line| !is_comment(line) && !line.trim().is_empty()).take(SAMPLE_LINES);
    // numpy prints brackets too, but no commas.
    let is_literal = code.clone().next().is_some_and(|line| opens_literal(line.trim_start()))
        && text.contains([',', '{']);
    if !is_literal && !code.any(assigns_list) {
        return Ok(None);
    }
    if text.bytes().filter(|byte| b",:[{".contains(byte)).count() > MAX_VALUES {
        return Err(too_many());
    }
    let strict = match serde_json::from_str(text) {
        Ok(value) => return Ok(Some(Document { value, is_json: true, comments: Vec::new() })),
        Err(error) => error,
    };
    let mut parser = Parser { whole: text, rest: text, comments: Vec::new(), values: 0 };
    match if is_literal { parser.literals() } else { parser.assignments() } {
        Some(value) => {
            let is_json = is_literal && value.is_object();
            Ok(Some(Document { value, is_json, comments: parser.comments }))
        }
        None if parser.values > MAX_VALUES => Err(too_many()),
        None if is_literal => Err(Fault::new(format!("it is not valid JSON: {strict}"))),
        None => {
            let line = text[..text.len() - parser.rest.len()].lines().count();
            Err(Fault::on_line(line, "a list is not closed, or holds more than numbers and names"))
        }
    }
}

fn too_many() -> Fault {
    Fault::new("it is past the limit of 2,500,000 values")
}

/// As JSON does, but not a heading such as `[Plan]`.
fn opens_literal(line: &str) -> bool {
    line.starts_with('{')
        || line.strip_prefix('[').is_some_and(|rest| !rest.starts_with(char::is_alphabetic))
}

fn assigns_list(line: &str) -> bool {
    let Some((_, value)) = line.split_once(['=', ':']).or_else(|| line.split_once("<-")) else {
        return false;
    };
    let value =
        value.rsplit_once('=').map_or(value, |(_, last)| last).trim_start_matches(['=', ' ', '\t']);
    let call = value.trim_start_matches(|c: char| c.is_alphanumeric() || matches!(c, '.' | '_'));
    let is_list = |text: &str| {
        text.strip_prefix(['[', '{']).is_some_and(|inside| !inside.starts_with(char::is_alphabetic))
    };
    is_list(value)
        || value.starts_with("((")
        || value.trim_end() == "("
        || call.starts_with('(') && call.len() < value.len() && call.contains('[')
}

struct Parser<'a> {
    whole: &'a str,
    rest: &'a str,
    comments: Vec<String>,
    values: usize,
}

impl<'a> Parser<'a> {
    /// One literal, or one for each row.
    fn literals(&mut self) -> Option<Value> {
        let mut values = Vec::new();
        while self.skip_gaps(&[',', ';', '\n']) {
            values.push(self.value(0).filter(|value| value.is_array() || value.is_object())?);
        }
        if values.len() == 1 { values.pop() } else { Some(values.into()) }
    }

    /// Lines that give no name a value are passed over, so a whole script can be read.
    fn assignments(&mut self) -> Option<Value> {
        let mut fields = Map::new();
        while self.skip_gaps(&[';', '\n']) && fields.len() <= MAX_FIELDS {
            let target = self.take_while(|c| !matches!(c, '=' | '\n' | ';' | '#' | '<' | '{'));
            // With no equals sign, a colon or an arrow does its work.
            let (target, value) = match target.split_once(':') {
                Some((name, _)) if !self.rest.starts_with('=') => {
                    (name, self.back_to(target, name.len() + 1))
                }
                _ => (target, self.rest.strip_prefix('=').or(self.rest.strip_prefix("<-"))),
            };
            if let Some(value) = value.filter(|_| !name_in(target).contains(',')) {
                self.rest = value;
                self.skip_gaps(&['\n']);
                let (name, is_list) = (name_in(target), self.rest.starts_with(['[', '{']));
                match self.value(0) {
                    Some(value) if value.as_array().is_none_or(|items| !items.is_empty()) => {
                        let taken = usize::from(fields.contains_key(&name)) * fields.len();
                        fields.insert(
                            if taken > 0 { format!("{name} ({taken})") } else { name },
                            value,
                        );
                    }
                    None if is_list && self.rest.is_empty() || self.values > MAX_VALUES => {
                        return None;
                    }
                    _ => {}
                }
            }
            self.take_while(|c| !matches!(c, '\n' | ';'));
        }
        Some(fields.into())
    }

    /// The text from a place in what was just taken.
    fn back_to(&self, taken: &'a str, at: usize) -> Option<&'a str> {
        self.whole.get(self.whole.len() - self.rest.len() - taken.len() + at..)
    }

    fn value(&mut self, depth: usize) -> Option<Value> {
        self.values += 1;
        let first =
            self.rest.chars().next().filter(|_| depth < MAX_DEPTH && self.values <= MAX_VALUES)?;
        if let Some(close) =
            "[]{}()<>".chars().skip_while(|&c| c != first).nth(1).filter(|_| "[{(<".contains(first))
        {
            self.rest = &self.rest[1..];
            return self.list(close, depth + 1);
        }
        if matches!(first, '"' | '\'') {
            let (text, rest) = self.rest[1..].split_once([first, '\n'])?;
            self.rest = rest;
            return Some(text.into());
        }
        let word = self.take_while(|c| !c.is_whitespace() && !",;:|=[]{}()<>#%".contains(c));
        if self.rest.starts_with('(') && word.starts_with(char::is_alphabetic) {
            // A call such as `np.array` or `array2d` stands for the list that it is given.
            let arguments = self.value(depth)?;
            let lists =
                arguments.as_array().into_iter().flatten().filter(|argument| argument.is_array());
            return Some(match lists.collect::<Vec<_>>()[..] {
                [list] => list.clone(),
                [_, _, ..] => arguments,
                [] => {
                    if word == "c" {
                        arguments
                    } else {
                        Value::Null
                    }
                }
            });
        }
        (!word.is_empty())
            .then(|| word.parse::<serde_json::Number>().map_or_else(|_| word.into(), Value::from))
    }

    /// Bars, semicolons and bare line ends part rows. `key: value` makes an object.
    fn list(&mut self, close: char, depth: usize) -> Option<Value> {
        let (mut rows, mut row, mut object) = (Vec::new(), Vec::new(), Map::new());
        let mut lines = Vec::new();
        loop {
            self.skip_gaps(&[',']).then_some(())?;
            match self.rest.chars().next()? {
                c if c == close => break,
                mark @ ('|' | ';' | '\n') => {
                    self.rest = &self.rest[1..];
                    if mark == '\n' {
                        lines.push(row.len());
                    } else if !row.is_empty() {
                        rows.push(Value::from(std::mem::take(&mut row)));
                    }
                    continue;
                }
                _ => {}
            }
            let value = self.value(depth)?;
            self.skip_gaps(&[]);
            let Some(rest) = self.rest.strip_prefix([':', '=']) else {
                row.push(value);
                continue;
            };
            self.rest = rest;
            self.skip_gaps(&['\n']);
            let key = value.as_str().map_or_else(|| value.to_string(), String::from);
            object.insert(key, self.value(depth)?);
        }
        self.rest = &self.rest[1..];
        Some(match (rows.is_empty(), row.is_empty()) {
            (true, true) if !object.is_empty() => object.into(),
            (true, _) => by_lines(row, lines),
            (false, _) => rows.into_iter().chain((!row.is_empty()).then(|| row.into())).collect(),
        })
    }

    fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) =
            self.rest.split_at(self.rest.find(|c| !is_wanted(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    /// Passes over spaces, comments and these marks. Returns whether anything is left.
    fn skip_gaps(&mut self, marks: &[char]) -> bool {
        loop {
            self.take_while(|c| c.is_whitespace() && c != '\n' || marks.contains(&c));
            let comment = if let Some(inside) = self.rest.strip_prefix("/*") {
                let (comment, rest) = inside.split_once("*/").unwrap_or((inside, ""));
                self.rest = rest;
                comment
            } else if self.rest.starts_with(['#', '%', '!']) || self.rest.starts_with("//") {
                self.take_while(|c| c != '\n')
            } else {
                return !self.rest.is_empty();
            };
            if self.comments.len() < SAMPLE_LINES {
                self.comments.push(comment.into());
            }
        }
    }
}

/// `p` for `int p[Jobs][Machines]` or `array[1..n] of int: p`, and `p` again for `p: list[int]`.
fn name_in(target: &str) -> String {
    let is_type = |word: &&str| {
        ["int", "float", "list", "List", "of", "array", "const", "param"].contains(word)
    };
    let outside_brackets =
        target.split([']', ')']).filter_map(|part| part.split(['[', '(']).next());
    let words = outside_brackets
        .flat_map(|part| part.split([' ', '\t', ':']))
        .filter(|word| !word.is_empty());
    words.filter(|word| !is_type(word)).take(6).collect::<Vec<_>>().join(" ")
}

/// A flat list that is written as lines of equal length is a matrix. `ends` are where its lines end.
fn by_lines(items: Vec<Value>, mut ends: Vec<usize>) -> Value {
    ends.push(items.len());
    ends.retain(|&end| end > 0);
    ends.dedup();
    let width = ends.first().copied().unwrap_or(0);
    let is_even = ends.iter().zip(1..).all(|(&end, lines)| end == lines * width);
    if ends.len() > 1 && width > 1 && is_even && items.iter().all(Value::is_number) {
        items.chunks(width).map(|row| Value::from(row.to_vec())).collect()
    } else {
        items.into()
    }
}
