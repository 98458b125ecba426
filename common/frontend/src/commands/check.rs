use flowshop::{JobId, NamedInstance, SequenceError, percent_above};
use formats::{Calendar, Schedule};

use crate::args::{InstanceArgs, parse_sequence};
use crate::failure::bad_input;
use crate::output::{Cell, Output, Record};
use crate::records::{job_names, job_numbers, shown_bound, with_figures, with_value};

#[derive(clap::Args)]
pub struct Args {
    /// The jobs, first to last: numbers from 1 or names, as in "3 2 5", 3-2-5 or "J3 > J2 > J5"; or a file of them
    #[arg(long, value_name = "JOBS", allow_hyphen_values = true)]
    sequence: String,

    #[command(flatten)]
    pub instances: InstanceArgs,

    #[command(flatten)]
    output: Output,
}

pub struct Checked {
    pub record: Record,
    pub named: NamedInstance,
    pub sequence: Vec<JobId>,
    pub calendar: Option<Calendar>,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        self.output.detailed_list(&[self.check()?.record])
    }

    pub fn check(&self) -> anyhow::Result<Checked> {
        let several = |all: Vec<_>| {
            bad_input(format!("that is {} instances: pick one, as in FILE#1", all.len()))
        };
        let [instance] = self.instances.load()?.try_into().map_err(several)?;
        let named = &instance;
        let sequence = parse_sequence(named, &self.sequence).map_err(bad_input)?;
        let makespan = named
            .instance
            .makespan(&sequence)
            .map_err(|error| bad_input(describe(named, &sequence, error)))?;
        let value = named.instance.value(&sequence)?;
        let record = Record::default()
            .column("instance", &*named.name)
            .column("jobs", named.instance.jobs())
            .column("machines", named.instance.machines())
            .column("makespan", Cell::time(named.unit, makespan))
            .column(
                "lower_bound",
                Cell::time(named.value_unit(), shown_bound(&named.instance, Some(value))),
            )
            .column("best_known", Cell::time(named.value_unit(), named.best_known))
            .column(
                "deviation_pct",
                Cell::rounded(named.best_known.and_then(|best| percent_above(value, best)), 2),
            )
            .data("sequence", job_numbers(&sequence))
            .detail("sequence_names", job_names(named, &sequence));
        let calendar = self.instances.clock.calendar(named)?;
        let figures = Schedule::new(named, &sequence)?.on(calendar.clone()).figures();
        let record = with_value(with_figures(record, named, Some(figures)), named, Some(value));
        Ok(Checked { record, named: instance, sequence, calendar })
    }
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
