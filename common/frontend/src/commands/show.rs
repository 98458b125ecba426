use flowshop::{NamedInstance, Unit};
use formats::Reading;

use crate::args::InstanceArgs;
use crate::output::{Cell, Output, Record, text};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    instances: InstanceArgs,

    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let readings = self.instances.readings()?;
        let section = |reading: &Reading| {
            let lines: Vec<_> = reading.summary.split("; ").map(text::for_terminal).collect();
            (lines.join("\n  "), rows(&reading.named))
        };
        let records: Vec<_> = readings.iter().map(record).collect();
        self.output.list_of_tables(&records, &readings.iter().map(section).collect::<Vec<_>>())
    }
}

fn rows(named: &NamedInstance) -> Vec<Record> {
    let dues = formats::due_texts(named);
    let heading = |at: usize| {
        if named.machine_names.is_some() { named.machine_name(at) } else { format!("M{}", at + 1) }
    };
    let row = |job: flowshop::JobId| {
        let times = named.instance.times(job).iter().enumerate();
        let record = times
            .fold(Record::default().column("job", named.job_name(job)), |record, (at, &time)| {
                record.column(&heading(at), Cell::time(named.unit, time))
            });
        let record = dues
            .iter()
            .fold(record, |record, dues| record.column("due", dues[job.index()].clone()));
        lists(named)
            .into_iter()
            .filter(|(.., list)| !list.is_empty())
            .fold(record, |record, (name, unit, list)| {
                record.column(name, Cell::time(unit, list[job.index()]))
            })
    };
    named.instance.job_ids().map(row).collect()
}

/// What the rules have for each job.
fn lists(named: &NamedInstance) -> [(&'static str, Unit, &[u64]); 2] {
    let (rules, weight) =
        (named.instance.rules(), Unit { decimals: named.weight_decimals, clock: false });
    [("release", named.unit, &rules.release), ("weights", weight, &rules.weights)]
}

fn record(Reading { named, summary }: &Reading) -> Record {
    let record = Record::default()
        .data("instance", &*named.name)
        .data("jobs", named.instance.jobs())
        .data("machines", named.instance.machines())
        .data("unit", named.time_unit.map(|unit| unit.to_string()))
        .data("job_names", named.job_names.clone())
        .data("machine_names", named.machine_names.clone())
        .data(
            "times",
            Cell::list(named.instance.rows().map(|times| Cell::times(named.unit, Some(times)))),
        )
        .data("due", formats::due_texts(named))
        .data("account", &**summary)
        .data("rules", named.instance.rules().summary());
    lists(named).into_iter().fold(record, |record, (name, unit, list)| {
        record.data(name, Cell::times(unit, Some(list).filter(|list| !list.is_empty())))
    })
}
