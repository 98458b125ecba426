//! `nehive`: the commands, the dispatcher and the dashboard.

mod args;
mod audit;
mod commands;
mod comparison;
mod dashboard;
mod dispatcher;
mod help;
mod records;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};
use frontend::{failure, output};
use store::StoreError;

/// Short schedules for the permutation flow shop, on one machine or on a cluster.
#[derive(Parser)]
#[command(name = "nehive", version)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    let matches = help::in_groups(Cli::command()).get_matches();
    match Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()).command.run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            output::error(format_args!("{error:#}"));
            exit_code(&error)
        }
    }
}

/// 2 for bad arguments or input, 1 for anything else.
fn exit_code(error: &anyhow::Error) -> ExitCode {
    let blames_input = failure::is_bad_input(error)
        || error.is::<service::UrlError>()
        || matches!(error.downcast_ref(), Some(queue::QueueError::Url(_)))
        || matches!(
            error.downcast_ref(),
            Some(StoreError::Url(_) | StoreError::NoSuchCampaign(_) | StoreError::NameTaken { .. })
        );
    if blames_input { ExitCode::from(2) } else { ExitCode::FAILURE }
}
