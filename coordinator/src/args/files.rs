use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use flowshop::{NamedInstance, TimeUnit};
use formats::{Calendar, ChartFile, Schedule, ScheduleFile, Shifts, Start};

use super::InstanceArgs;
use crate::failure::bad_input;
use crate::output::{self, Record};
use crate::records::Finding;

#[derive(Default, clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct FileArgs {
    /// Write every operation to a .csv or .json file, or the whole plan to an .xlsx file
    #[arg(long, value_name = "FILE")]
    schedule: Option<ScheduleFile>,

    /// Draw a Gantt chart in an .svg or .html file
    #[arg(long, value_name = "FILE")]
    gantt: Option<ChartFile>,

    /// Write the best value against time to a CSV file, and add it to JSON as `trace`
    #[arg(long, value_name = "FILE")]
    pub(crate) trace: Option<PathBuf>,

    /// When work may start, such as "2027-01-11 06:00", for dates and clock times
    #[arg(long, value_name = "DATE")]
    start: Option<Start>,

    /// What the times count, where the file does not say
    #[arg(long, value_parser = PossibleValuesParser::new(["s", "min", "h"]).map(|unit| match &*unit {
        "s" => TimeUnit::Seconds,
        "min" => TimeUnit::Minutes,
        _ => TimeUnit::Hours,
    }))]
    unit: Option<TimeUnit>,

    /// When the line works, such as "Mon-Fri 06:00-22:00, Sat 06:00-12:00" [default: always]
    #[arg(long, requires = "start")]
    shifts: Option<Shifts>,
}

impl FileArgs {
    /// Gives the instances their unit, and refuses now what could not be written after the search.
    pub(crate) fn prepare<'a>(
        &self,
        instances: impl Iterator<Item = &'a mut Arc<NamedInstance>>,
    ) -> anyhow::Result<()> {
        let (mut operations, mut names) = (0, HashSet::new());
        for named in instances {
            if let Some((own, given)) =
                named.time_unit.zip(self.unit).filter(|(own, given)| own != given)
            {
                return Err(bad_input(format!(
                    "{}: its times were read as {own}, and --unit says {given}",
                    named.name
                )));
            }
            if named.time_unit.is_none() && self.unit.is_some() {
                Arc::make_mut(named).time_unit = self.unit;
            }
            self.calendar(named)?;
            if names.insert(named.name.clone()) {
                operations += named.instance.jobs() * named.instance.machines();
            }
        }
        self.schedule.iter().try_for_each(|file| file.check(operations)).map_err(bad_input)?;
        self.gantt.iter().try_for_each(ChartFile::check).map_err(bad_input)
    }

    pub(crate) fn spare_inputs(&self, inputs: &InstanceArgs) -> anyhow::Result<()> {
        let files = [
            ("--schedule", self.schedule.as_ref().map(ScheduleFile::path)),
            ("--gantt", self.gantt.as_ref().map(ChartFile::path)),
            ("--trace", self.trace.as_deref()),
        ];
        match files.into_iter().find(|(_, path)| path.is_some_and(|path| inputs.includes(path))) {
            Some((flag, _)) => {
                Err(bad_input(format!("{flag} names an input file, which would be lost")))
            }
            None => Ok(()),
        }
    }

    fn calendar(&self, named: &NamedInstance) -> anyhow::Result<Option<Calendar>> {
        let calendar = self
            .start
            .map(|start| Calendar::new(named, start, self.shifts.clone().unwrap_or_default()));
        calendar.transpose().map_err(|cause| bad_input(format!("{}: {cause}", named.name)))
    }

    /// With late jobs by this calendar.
    pub(crate) fn record(&self, finding: &Finding) -> anyhow::Result<Record> {
        Ok(finding.record_on(self.calendar(&finding.named)?))
    }

    /// Tries both files, whatever becomes of the first.
    pub(crate) fn write(&self, findings: &[Finding]) -> anyhow::Result<()> {
        if self.schedule.is_none() && self.gantt.is_none() {
            return Ok(());
        }
        let mut schedules = Vec::new();
        for Finding { named, outcome, .. } in findings {
            match &outcome.best {
                Some(best) => {
                    schedules.push(Schedule::new(named, &best.sequence)?.on(self.calendar(named)?))
                }
                None => output::note(format_args!("{} has no schedule yet", named.name)),
            }
        }
        anyhow::ensure!(!schedules.is_empty(), "there is no schedule to write yet");
        let table = self.schedule.as_ref().map_or(Ok(()), |file| file.write(&schedules));
        let chart = self.gantt.as_ref().map_or(Ok(()), |file| file.write(&schedules));
        if let (Err(first), Err(_)) = (&table, &chart) {
            output::error(first);
        }
        Ok(chart.and(table)?)
    }
}
