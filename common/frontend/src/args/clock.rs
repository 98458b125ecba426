use clap::builder::{PossibleValuesParser, TypedValueParser};
use flowshop::{NamedInstance, TimeUnit};
use formats::{Calendar, Shifts, Start};
use serde_json::Value;

use crate::experiment::Settings;
use crate::failure::bad_input;

const UNITS: [(&str, TimeUnit); 3] =
    [("s", TimeUnit::Seconds), ("min", TimeUnit::Minutes), ("h", TimeUnit::Hours)];

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Clock")]
pub struct ClockArgs {
    /// When work may start, such as "2027-01-11 06:00", for dates and clock times
    #[arg(long, value_name = "DATE")]
    pub start: Option<Start>,

    /// What the times count, where the file does not say
    #[arg(long, value_parser = PossibleValuesParser::new(UNITS.map(|(name, _)| name)).try_map(|name| unit(&name).ok_or("no unit")))]
    pub unit: Option<TimeUnit>,

    /// When the line works, such as "Mon-Fri 06:00-22:00, Sat 06:00-12:00" [default: always]
    #[arg(long, requires = "start", value_parser = |text: &str| text.parse::<Shifts>().map(|_| text.to_owned()))]
    shifts: Option<String>,
}

fn unit(name: &str) -> Option<TimeUnit> {
    UNITS.into_iter().find(|(own, _)| *own == name).map(|(_, unit)| unit)
}

impl ClockArgs {
    pub fn stored(settings: &Value) -> Self {
        let text = |name: &str| settings[name].as_str();
        Self {
            start: text("start").and_then(|start| start.parse().ok()),
            unit: text("unit").and_then(unit),
            shifts: text("shifts").map(Into::into),
        }
    }

    pub(super) fn add_to(&self, settings: Settings) -> Settings {
        settings
            .with(
                "unit",
                UNITS.into_iter().find(|&(_, unit)| Some(unit) == self.unit).map(|(name, _)| name),
            )
            .with("start", self.start.map(|start| start.to_string()))
            .with("shifts", self.shifts.clone())
    }

    pub(super) fn shifts(&self) -> Shifts {
        self.shifts.as_ref().and_then(|shifts| shifts.parse().ok()).unwrap_or_default()
    }

    pub fn calendar(&self, named: &NamedInstance) -> anyhow::Result<Option<Calendar>> {
        let calendar = self.start.map(|start| Calendar::new(named, start, self.shifts()));
        calendar.transpose().map_err(|cause| bad_input(format!("{}: {cause}", named.name)))
    }
}
