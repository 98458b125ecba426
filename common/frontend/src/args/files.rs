use std::collections::HashSet;
use std::path::PathBuf;

use flowshop::NamedInstance;
use formats::{ChartFile, Schedule, ScheduleFile};

use super::InstanceArgs;
use crate::failure::bad_input;
use crate::output;
use crate::records::Finding;

#[derive(Default, clap::Args)]
#[command(next_help_heading = "Output")]
pub struct FileArgs {
    /// Write every operation to a .csv or .json file, or the whole plan to an .xlsx file
    #[arg(long, value_name = "FILE")]
    schedule: Option<ScheduleFile>,

    /// Draw a Gantt chart in an .svg or .html file
    #[arg(long, value_name = "FILE")]
    gantt: Option<ChartFile>,

    /// Write the best value against time to a CSV file, and add it to JSON as `trace`
    #[arg(long, value_name = "FILE")]
    pub trace: Option<PathBuf>,
}

impl FileArgs {
    /// Refuses now what could not be written after the search.
    pub fn check<'a>(
        &self,
        instances: impl Iterator<Item = &'a NamedInstance>,
    ) -> anyhow::Result<()> {
        let (mut operations, mut names) = (0, HashSet::new());
        for named in instances {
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

    /// Tries both files, whatever becomes of the first.
    pub fn write(&self, findings: &[Finding]) -> anyhow::Result<()> {
        if self.schedule.is_none() && self.gantt.is_none() {
            return Ok(());
        }
        let mut schedules = Vec::new();
        for Finding { named, outcome, calendar, .. } in findings {
            match &outcome.best {
                Some(best) => {
                    schedules.push(Schedule::new(named, &best.sequence)?.on(calendar.clone()))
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
