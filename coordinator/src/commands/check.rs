use std::collections::HashMap;

use flowshop::{JobId, NamedInstance, SequenceError, percent_above};

use crate::args::InstanceArgs;
use crate::failure::bad_input;
use crate::output::{Cell, Output, Record};
use crate::records::{job_names, job_numbers};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The jobs, first to last: numbers from 1 or names. Part names that have spaces with commas
    #[arg(long, value_name = "JOBS", allow_hyphen_values = true)]
    sequence: String,

    #[command(flatten)]
    instances: InstanceArgs,

    #[command(flatten)]
    output: Output,
}

impl Args {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        let instances = self.instances.load()?;
        let [named] = &instances[..] else {
            return Err(bad_input(format!(
                "that is {} instances: pick one, as in FILE#1",
                instances.len()
            )));
        };
        let sequence = parse_sequence(named, &self.sequence).map_err(bad_input)?;
        let makespan = named
            .instance
            .makespan(&sequence)
            .map_err(|error| bad_input(describe(named, &sequence, error)))?;
        let record = Record::default()
            .column("instance", &*named.name)
            .column("jobs", named.instance.jobs())
            .column("machines", named.instance.machines())
            .column("makespan", Cell::time(named.unit, makespan))
            .column("lower_bound", Cell::time(named.unit, named.instance.lower_bound()))
            .column("best_known", Cell::time(named.unit, named.best_known))
            .column(
                "deviation_pct",
                Cell::rounded(named.best_known.and_then(|best| percent_above(makespan, best)), 2),
            )
            .data("sequence", job_numbers(&sequence))
            .detail("sequence_names", job_names(named, &sequence));
        self.output.detailed_list(&[record])
    }
}

/// Reads names if every word is one, and else numbers where they are no names.
fn parse_sequence(named: &NamedInstance, text: &str) -> Result<Vec<JobId>, String> {
    let by_name: HashMap<_, _> =
        named.instance.job_ids().map(|job| (named.job_name(job), job)).collect();
    let by_number = |word: &str| word.parse().ok().and_then(JobId::from_number);
    let words = split(text, |word| by_name.contains_key(word));
    let are_numbers = !words.iter().all(|word| by_name.contains_key(word))
        && words.iter().all(|word| by_number(word).is_some());
    let job = |word: &String| {
        let job = by_name.get(word).copied().filter(|_| !are_numbers).or_else(|| by_number(word));
        job.ok_or_else(|| {
            format!(
                "there is no job {word:?}{}",
                if word == "0" { ": jobs count from 1" } else { "" }
            )
        })
    };
    words.iter().map(job).collect()
}

/// Parts at commas, where names may be quoted as in CSV or an SQL array, and then at spaces unless that is a name.
fn split(text: &str, is_name: impl Fn(&str) -> bool) -> Vec<String> {
    let text = text.trim();
    let within = |open, close| text.strip_prefix(open)?.strip_suffix(close);
    let (is_sql, list) = (within('{', '}').is_some(), within('[', ']').or(within('{', '}')));
    let text = list.unwrap_or(text).replace(", \"", ",\"");
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .escape(is_sql.then_some(b'\\'))
        .from_reader(text.as_bytes());
    let fields: Vec<_> = reader
        .records()
        .flatten()
        .flat_map(|record| record.iter().map(|field| field.trim().to_owned()).collect::<Vec<_>>())
        .collect();
    let is_words = |field: &str| {
        !is_name(field)
            && (fields.len() == 1
                || field.split_whitespace().all(|word| word.parse::<u32>().is_ok()))
    };
    fields
        .iter()
        .flat_map(|field| {
            if is_words(field) {
                field.split_whitespace().map(String::from).collect()
            } else {
                vec![field.clone()]
            }
        })
        .collect()
}

fn describe(named: &NamedInstance, sequence: &[JobId], error: SequenceError) -> String {
    let name = |job| {
        if named.job_names.is_some() {
            format!("{:?}", named.job_name(job))
        } else {
            job.to_string()
        }
    };
    let mut missing = named
        .instance
        .job_ids()
        .filter(|job| !sequence.contains(job))
        .map(|job| format!("job {} is missing", name(job)));
    let first = match error {
        SequenceError::Unknown(job) => {
            format!("there is no job {job}, as the instance has {}", named.instance.jobs())
        }
        SequenceError::Repeated(job) => format!("job {} is repeated", name(job)),
        SequenceError::Missing(_) => missing.next().unwrap_or_default(),
    };
    [first].into_iter().chain(missing.take(4)).collect::<Vec<_>>().join("; ")
}
