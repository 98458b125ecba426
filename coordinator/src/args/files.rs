use formats::{ChartFile, Schedule, ScheduleFile};

use crate::output;
use crate::records::Finding;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct FileArgs {
    /// Write every operation's job, machine, start and end to a .csv, .xlsx or .json file
    #[arg(long, value_name = "FILE")]
    pub(crate) schedule: Option<ScheduleFile>,

    /// Draw a Gantt chart in an .svg or .html file
    #[arg(long, value_name = "FILE")]
    gantt: Option<ChartFile>,
}

impl FileArgs {
    /// Tries both files, whatever becomes of the first.
    pub(crate) fn write(&self, findings: &[Finding]) -> anyhow::Result<()> {
        if self.schedule.is_none() && self.gantt.is_none() {
            return Ok(());
        }
        let mut schedules = Vec::new();
        for Finding { named, outcome, .. } in findings {
            match &outcome.best {
                Some(best) => schedules.push(Schedule::new(named, &best.sequence)?),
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
