//! A module per command, each with the flags that are its own.

mod compare;
mod delete;
mod doctor;
mod extend;
mod list;
mod migrate;
mod paper;
mod results;
mod serve;
mod status;
mod steer;
mod submit;
mod verify;
mod wait;
mod workers;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use frontend::commands::{check, show, solve, ties};
use signal_hook::consts::{SIGINT, SIGTERM};

use self::steer::Action;
use crate::args::{CampaignArgs, ClusterArgs, parse_weight};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Search on this machine; needs no service
    Solve(solve::Args),
    /// Print a file's table as it was understood, and what was left out
    Show(show::Args),
    /// Show tie groups, the number of tie orders, and the job order at an index
    Ties(ties::Args),
    /// Validate a sequence and give its value
    Check(check::Args),
    /// Recompute the results of a campaign, or of a saved file
    Verify(verify::Args),
    /// Compare runs: deviation per class, and a significance test
    Compare(compare::Args),
    /// Compute the tables of Sauvey & Sauer (2020) afresh
    Paper(paper::Args),
    /// Start a campaign
    Submit(submit::Args),
    /// Give a campaign more instances, seeds, orders or time
    Extend(extend::Args),
    /// List the campaigns
    List(ClusterArgs),
    /// Show a campaign's progress, rate and best results so far
    Status(CampaignArgs),
    /// Wait for a campaign to end, dispatching it if nothing else does
    Wait(wait::Args),
    /// Show a campaign's best result for each instance
    Results(results::Args),
    /// Let a campaign's running slices finish, and start no others
    Pause(CampaignArgs),
    /// Let a paused or cancelled campaign go on
    Resume(CampaignArgs),
    /// Stop a campaign at once; its results so far stay
    Cancel(CampaignArgs),
    /// Run a campaign's failed slices again
    Retry(CampaignArgs),
    /// Change a campaign's share of the workers
    Weight {
        #[command(flatten)]
        campaign: CampaignArgs,
        /// Against other campaigns' weights
        #[arg(value_parser = parse_weight)]
        weight: f64,
    },
    /// Remove a campaign and its results
    Delete(delete::Args),
    /// List the live workers
    Workers(ClusterArgs),
    /// Dispatch campaigns to workers, and serve the dashboard
    Serve(serve::Args),
    /// Create or upgrade the database schema
    Migrate(ClusterArgs),
    /// Say what is wrong with a set-up
    Doctor(ClusterArgs),
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Solve(args) => args.prepare()?.print(&catch_interrupt()?),
            Self::Show(args) => args.run(),
            Self::Ties(args) => args.run(),
            Self::Check(args) => args.run(),
            Self::Paper(args) => args.run(),
            Self::Completions { shell } => completions(shell),
            Self::Submit(args) => block_on(args.run()),
            Self::Extend(args) => block_on(args.run()),
            Self::Compare(args) => block_on(args.run()),
            Self::List(args) => block_on(list::run(args)),
            Self::Status(args) => block_on(status::run(args)),
            Self::Wait(args) => block_on(args.run()),
            Self::Results(args) => block_on(args.run()),
            Self::Pause(args) => block_on(steer::run(args, Action::Pause)),
            Self::Resume(args) => block_on(steer::run(args, Action::Resume)),
            Self::Cancel(args) => block_on(steer::run(args, Action::Cancel)),
            Self::Retry(args) => block_on(steer::run(args, Action::Retry)),
            Self::Weight { campaign, weight } => {
                block_on(steer::run(campaign, Action::Weigh(weight)))
            }
            Self::Verify(args) => block_on(args.run()),
            Self::Delete(args) => block_on(args.run()),
            Self::Doctor(args) => block_on(doctor::run(args)),
            Self::Workers(args) => block_on(workers::run(args)),
            Self::Serve(args) => block_on(args.run()),
            Self::Migrate(args) => block_on(migrate::run(args)),
        }
    }
}

/// Says whether Ctrl-C or SIGTERM has come. Every search asks many times a second.
fn catch_interrupt() -> std::io::Result<impl Fn() -> bool + Sync> {
    let interrupted = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&interrupted))?;
    }
    Ok(move || interrupted.load(Relaxed))
}

fn completions(shell: clap_complete::Shell) -> anyhow::Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(
        shell,
        &mut <crate::Cli as clap::CommandFactory>::command(),
        "nehive",
        &mut script,
    );
    frontend::output::print(&String::from_utf8(script)?)
}

fn block_on(command: impl Future<Output = anyhow::Result<()>>) -> anyhow::Result<()> {
    let runtime =
        tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build()?;
    let ended = runtime.block_on(command);
    // A name lookup that hangs must not keep the process alive.
    runtime.shutdown_background();
    ended
}
