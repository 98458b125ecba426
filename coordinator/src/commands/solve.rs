use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

use anyhow::ensure;
use flowshop::{
    Context, InstructionSet, Method, NamedInstance, Plan, Search, Slicing, Solution, run_all,
};
use service::ThreadArgs;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::args::{FileArgs, InstanceArgs, SearchArgs, refusal};
use crate::estimate;
use crate::output::{self, Output, Progress};
use crate::records::Finding;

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
        let search = self.search.search()?;
        self.files.spare_inputs(&self.instances)?;
        let mut instances = self.instances.load()?;
        self.files.prepare(instances.iter_mut())?;
        let threads = self.threads.count().into();
        let plans = plan_all(&instances, &search, threads)?;
        let interrupted = catch_interrupt()?;
        let should_stop = || interrupted.load(Relaxed);
        let mut context = Context::default();
        context.threads = threads;
        context.instruction_set = self.instruction_set.unwrap_or(context.instruction_set);
        context.memory = service::search_memory();
        context.should_stop = &should_stop;

        let (count, mut findings) = (instances.len(), Vec::new());
        for (named, plan) in instances.into_iter().zip(&plans) {
            let title = match count {
                1 => named.name.clone(),
                _ => format!("{} ({}/{count})", named.name, findings.len() + 1),
            };
            let finding = solve(named, &search, plan, &context, Progress::new(&title))?;
            if self.verbose {
                output::tell(kernel_path(&finding, &context));
            }
            findings.push(finding);
            if should_stop() {
                break;
            }
        }

        let printed = self.output.detailed_list(&self.files.records(&findings)?);
        self.files.write(&findings).and(printed)?;
        let finished = findings.iter().filter(|finding| !finding.outcome.partial).count();
        ensure!(finished == count, "interrupted with {finished} of {count} instances finished");
        Ok(())
    }
}

/// Refuses now what would otherwise be refused after hours on the other instances, and says how
/// long a long search should take.
fn plan_all(
    instances: &[NamedInstance],
    search: &Search,
    threads: usize,
) -> anyhow::Result<Vec<Plan>> {
    let plan = |named: &NamedInstance| {
        flowshop::plan(&named.instance, search, Slicing::Threads(threads))
            .map_err(|error| refusal(named, error))
    };
    let plans = instances.iter().map(plan).collect::<Result<Vec<_>, _>>()?;
    let planned: f64 = plans.iter().map(Plan::core_seconds).sum();
    let is_long = search.method.searches_ties() && planned > LONG_SECONDS;
    if is_long || matches!(search.method, Method::Exact { .. }) {
        let entries = instances.iter().map(|named| &named.instance).zip(&plans);
        let time = output::text::duration(estimate::core_seconds(entries, search));
        output::note(format_args!("this should take one core about {time}"));
    }
    Ok(plans)
}

fn solve(
    named: NamedInstance,
    search: &Search,
    plan: &Plan,
    context: &Context<'_>,
    progress: Progress,
) -> anyhow::Result<Finding> {
    let started = Instant::now();
    let on_progress = |share, best: Option<u64>| {
        progress.update(
            share,
            best.map(|best| format!("best {}", named.unit.display(best))).unwrap_or_default(),
        );
    };
    let mut context = *context;
    context.on_progress = &on_progress;
    let mut outcome =
        run_all(&named.instance, search, plan, &context).map_err(|error| refusal(&named, error))?;
    // If it was stopped before any result, the jobs as given are the best so far.
    outcome
        .best
        .get_or_insert_with(|| Solution::as_given(&named.instance))
        .verify(&named.instance)?;
    Ok(Finding { named, search: search.clone(), outcome, seconds: started.elapsed().as_secs_f64() })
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
