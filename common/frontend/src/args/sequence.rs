//! A sequence as people type it, SQL prints it, or a file holds it.

use std::collections::HashMap;
use std::io::Read;
use std::path::Path;

use flowshop::{JobId, NamedInstance};
use serde_json::Value;

use crate::output::text;

const MAX_FILE_BYTES: u64 = 16 << 20;
/// Each is tried on the whole text in turn, since a job's name may hold any of the later ones.
const SEPARATORS: [&str; 14] =
    ["\n", "\t", "-->", "->", "=>", "→", ">", ";", "|", " - ", "–", " ", "-", "/"];

/// `given` is the jobs, a file of them, or `-` for standard input.
pub(crate) fn parse_sequence(named: &NamedInstance, given: &str) -> Result<Vec<JobId>, String> {
    let jobs =
        Jobs { by_name: named.instance.job_ids().map(|job| (named.job_name(job), job)).collect() };
    let path = Path::new(given.strip_prefix('@').unwrap_or(given));
    let source: Box<dyn Read> = match jobs.parse(given) {
        Err(_) if given == "-" => Box::new(std::io::stdin()),
        Err(_) if path.exists() || given.starts_with('@') => Box::new(
            std::fs::File::open(path).map_err(|error| format!("{}: {error}", path.display()))?,
        ),
        Err(error)
            if path
                .extension()
                .is_some_and(|kind| ["txt", "csv", "json"].iter().any(|known| kind == *known)) =>
        {
            return Err(format!("there is no such file, and {error}"));
        }
        parsed => return parsed,
    };
    let mut content = String::new();
    source
        .take(MAX_FILE_BYTES)
        .read_to_string(&mut content)
        .map_err(|error| format!("{given}: {error}"))?;
    let content = content.trim_start_matches('\u{feff}').replace('\r', "");
    // A saved result has its sequence in numbers.
    let saved: Value = serde_json::from_str(&content).unwrap_or_default();
    match [&saved["sequence"], &saved[0]["sequence"]]
        .into_iter()
        .find(|sequence| sequence.is_array())
    {
        Some(sequence) => Jobs { by_name: HashMap::new() }.parse(&text::plain(sequence)),
        None => jobs.parse(&content),
    }
    .map_err(|error| format!("{given}: {error}"))
}

struct Jobs {
    by_name: HashMap<String, JobId>,
}

impl Jobs {
    /// Reads names if every word is one, and else numbers where they are no names.
    fn parse(&self, text: &str) -> Result<Vec<JobId>, String> {
        let text = text.trim();
        let within = |(open, close)| text.strip_prefix(open)?.strip_suffix(close);
        let list = [('[', ']'), ('{', '}'), ('(', ')'), ('<', '>')]
            .into_iter()
            .find_map(within)
            .unwrap_or(text);
        let at_commas = fields(list, text.starts_with('{'));
        let by_one = |separator: &&str| {
            list.split(separator)
                .map(|word| word.trim().to_owned())
                .filter(|word| !word.is_empty())
                .collect()
        };
        let by_all = || at_commas.iter().flat_map(|field| self.parted(field)).collect();
        let ways = [at_commas.clone()].into_iter().chain(SEPARATORS.iter().map(by_one));
        let words: Vec<_> = ways
            .into_iter()
            .find(|words| words.iter().all(|word| self.job(word).is_some()))
            .unwrap_or_else(by_all);
        let are_numbers = !words.iter().all(|word| self.by_name.contains_key(word))
            && words.iter().all(|word| by_number(word).is_some());
        let job = |word: &String| {
            let advice = if word.trim_start_matches(char::is_alphabetic) == "0" {
                ": jobs count from 1"
            } else {
                ""
            };
            by_number(word)
                .filter(|_| are_numbers)
                .or(self.job(word))
                .ok_or_else(|| format!("there is no job {word:?}{advice}"))
        };
        words.iter().map(job).collect()
    }

    /// By its name, or as `3`, `J3` or `Job 3`.
    fn job(&self, word: &str) -> Option<JobId> {
        let bare = word.trim_matches(['\'', '"']);
        self.by_name.get(word).or(self.by_name.get(bare)).copied().or_else(|| by_number(bare))
    }

    /// At any separator, unless it is a job as it stands.
    fn parted(&self, field: &str) -> Vec<String> {
        let Some(separator) = SEPARATORS
            .iter()
            .find(|&separator| field.contains(separator))
            .filter(|_| self.job(field).is_none())
        else {
            return Vec::from_iter(Some(field.to_owned()).filter(|field| !field.is_empty()));
        };
        field.split(separator).flat_map(|part| self.parted(part.trim())).collect()
    }
}

fn by_number(word: &str) -> Option<JobId> {
    let lower = word.to_lowercase();
    let digits = lower
        .strip_prefix("job")
        .or(lower.strip_prefix('j'))
        .map_or(&*lower, |rest| rest.trim_start_matches([' ', '_']));
    digits.parse().ok().and_then(JobId::from_number)
}

/// Parts at commas and line ends, where names may be quoted as in CSV or an SQL array.
fn fields(list: &str, is_sql: bool) -> Vec<String> {
    let list = list.replace(", \"", ",\"");
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder
        .has_headers(false)
        .flexible(true)
        .escape(is_sql.then_some(b'\\'))
        .from_reader(list.as_bytes());
    let records: Vec<_> = reader.records().flatten().collect();
    records
        .iter()
        .flatten()
        .map(|field| field.trim().to_owned())
        .filter(|field| !field.is_empty())
        .collect()
}
