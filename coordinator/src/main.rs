//! `nehive`: the commands, the dispatcher and the dashboard.

mod args;
mod audit;
mod commands;
mod comparison;
mod dashboard;
mod dispatcher;
mod estimate;
mod experiment;
mod failure;
mod output;
mod records;

use std::process::ExitCode;

use clap::Parser;

/// Short schedules for the permutation flow shop, on one machine or on a cluster.
///
/// Try `nehive solve ta111`.
#[derive(Parser)]
#[command(name = "nehive", version)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    match Cli::parse().command.run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            output::error(format_args!("{error:#}"));
            failure::exit_code(&error)
        }
    }
}
