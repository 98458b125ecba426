mod runs;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anyhow::ensure;
use flowshop::{Context, InstructionSet, Method, Plan, Slicing};
use service::ThreadArgs;
use signal_hook::consts::{SIGINT, SIGTERM};

use self::runs::Runs;
use crate::args::{FileArgs, InstanceArgs, SearchArgs, refusal};
use crate::estimate;
use crate::experiment::{Design, Input};
use crate::output::{self, Output};
use crate::records::{Finding, Report};

/// A search that should take longer than this says so first.
const LONG_SECONDS: f64 = 60.0;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    instances: InstanceArgs,

    #[command(flatten)]
    threads: ThreadArgs,

    /// Vector instructions to use, such as avx2 [default: the best of this CPU]
    #[arg(long, value_name = "NAME", value_parser = parse_instruction_set)]
    instruction_set: Option<InstructionSet>,

    /// Name the kernel path that each search took
    #[arg(long, short)]
    verbose: bool,

    #[command(flatten)]
    search: SearchArgs,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    files: FileArgs,
}

impl Args {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        let design = self.search.design()?;
        self.files.spare_inputs(&self.instances)?;
        let inputs = self.instances.inputs()?;
        self.files.check(inputs.iter().map(|input| &*input.named))?;
        let (count, threads) =
            (design.count_runs(inputs.len())?, usize::from(self.threads.count()));
        let side_by_side = if self.search.is_experiment() { threads.min(count) } else { 1 };
        // A time must buy every run of an experiment the same, on any machine.
        let is_on_one_core =
            self.search.is_experiment() && count > 1 && design.search.method.time().is_some();
        let threads = if is_on_one_core { 1 } else { threads.div_ceil(side_by_side) };
        let plans = plan_all(&inputs, &design, threads)?;
        let interrupted = catch_interrupt()?;
        let should_stop = || interrupted.load(Relaxed);
        let mut context = Context::default();
        context.threads = threads;
        context.instruction_set = self.instruction_set.unwrap_or(context.instruction_set);
        context.memory = service::search_memory();
        context.should_stop = &should_stop;

        let has_seeds = design.seeds.list().len() > 1;
        let (mut report, mut finished) = (Report::new(self.output, &self.files, has_seeds)?, 0);
        let runs = Runs {
            inputs: &inputs,
            plans: &plans,
            design: &design,
            context,
            is_traced: self.files.trace.is_some(),
        };
        let ran = runs.run(side_by_side, |place, finding| {
            if self.verbose {
                output::tell(kernel_path(&finding, &context));
            }
            finished += usize::from(!finding.outcome.partial);
            report.add(place, finding)
        });
        match ran {
            Err(error) if finished == 0 => return Err(error),
            ran => ran.and(report.finish())?,
        }
        let what = if has_seeds { "runs" } else { "instances" };
        ensure!(finished == count, "interrupted with {finished} of {count} {what} finished");
        Ok(())
    }
}

/// Refuses now what would otherwise be refused after hours on the other instances, and says how
/// long a long search should take.
fn plan_all(inputs: &[Input], design: &Design, threads: usize) -> anyhow::Result<Vec<Plan>> {
    let plan = |Input { named, .. }: &Input| {
        flowshop::plan(
            &named.instance,
            &design.any_search(&named.instance),
            Slicing::Threads(threads),
        )
        .map_err(|error| refusal(named, error))
    };
    let plans = inputs.iter().map(plan).collect::<Result<Vec<_>, _>>()?;
    let (method, seeds) = (&design.search.method, design.seeds.list().len() as f64);
    let planned = seeds * plans.iter().map(Plan::core_seconds).sum::<f64>();
    let is_long = planned > LONG_SECONDS
        && (method.searches_ties() || design.time_per_cell.is_some() && !method.is_proof());
    if is_long || matches!(method, Method::Exact { .. }) {
        let entries = inputs.iter().map(|input| &input.named.instance).zip(&plans);
        let time = output::text::duration(seeds * estimate::core_seconds(entries, &design.search));
        output::note(format_args!("this should take one core about {time}"));
    }
    Ok(plans)
}

fn kernel_path(finding: &Finding, context: &Context<'_>) -> String {
    let set = context.instruction_set;
    let path = match finding.outcome.lane_bits {
        Some(bits) => format!("{set} kernel, {} lanes of {bits} bits", set.lanes(bits)),
        None => "scalar code".into(),
    };
    format!("{}: {path}, threads: {}", finding.named.name, context.threads)
}

/// A flag that Ctrl-C and SIGTERM set. Every search looks at it many times a second.
fn catch_interrupt() -> std::io::Result<Arc<AtomicBool>> {
    let interrupted = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&interrupted))?;
    }
    Ok(interrupted)
}

fn parse_instruction_set(name: &str) -> Result<InstructionSet, String> {
    let available = InstructionSet::available();
    let names: Vec<_> = available.iter().map(ToString::to_string).collect();
    let found = names.iter().position(|known| known == name);
    found.map(|at| available[at]).ok_or_else(|| format!("this CPU has {}", names.join(", ")))
}
