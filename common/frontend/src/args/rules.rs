use std::path::PathBuf;

use flowshop::{Line, Objective};
use serde_json::Value;

use super::search::one_of;
use crate::experiment::Settings;
use crate::failure::bad_input;

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Rules")]
pub(super) struct RuleArgs {
    /// What is to be least; the two sums use the file's weights [default: makespan]
    #[arg(long, value_parser = one_of::<Objective>())]
    objective: Option<Objective>,

    /// There are no buffers: a job stays on a machine until it starts on the next
    #[arg(long)]
    blocking: bool,

    /// A job goes from machine to machine without a pause
    #[arg(long, conflicts_with = "blocking")]
    no_wait: bool,

    /// Changeover matrices, by job or by family: a file, FILE#SHEET, or a sheet of the instance's workbook
    #[arg(long, value_name = "FILE|SHEET")]
    pub(super) setups: Option<PathBuf>,
}

impl RuleArgs {
    pub(super) fn stored(settings: &Value) -> Self {
        Self {
            objective: settings["objective"].as_str().and_then(|name| name.parse().ok()),
            blocking: settings["blocking"] == true,
            no_wait: settings["no_wait"] == true,
            setups: settings["setups"].as_str().map(Into::into),
        }
    }

    pub(super) fn objective(&self) -> Objective {
        self.objective.unwrap_or_default()
    }

    pub(super) fn line(&self) -> Line {
        match (self.blocking, self.no_wait) {
            (true, _) => Line::Blocking,
            (_, true) => Line::NoWait,
            _ => Line::Buffered,
        }
    }

    pub(super) fn add_to(&self, settings: Settings) -> Settings {
        settings
            .with_problem(self.objective(), self.line())
            .with("setups", self.setups.as_ref().map(|path| path.to_string_lossy()))
    }

    /// Takes the objective and the line of a campaign, unless it asks for others.
    pub(super) fn inherit(&mut self, campaign: &str, settings: &Value) -> anyhow::Result<()> {
        let earlier = Self { setups: self.setups.clone(), ..Self::stored(settings) };
        let differs = self.objective.is_some_and(|own| own != earlier.objective())
            || self.line() != Line::Buffered && self.line() != earlier.line();
        *self = earlier;
        match differs {
            true => Err(bad_input(format!("{campaign:?} has another objective or other rules"))),
            false => Ok(()),
        }
    }
}
