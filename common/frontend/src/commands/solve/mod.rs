mod runs;

use std::collections::BTreeMap;

use anyhow::ensure;
use flowshop::{Context, InstructionSet, Method, Plan, Slicing};
use host::ThreadArgs;

use self::runs::Runs;
use crate::args::{FileArgs, InstanceArgs, SearchArgs, refusal};
use crate::estimate;
use crate::experiment::{Design, Input};
use crate::output::{self, Output};
use crate::records::{Finding, Report};

/// A search that should take longer than this says so first.
const LONG_SECONDS: f64 = 60.0;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    threads: ThreadArgs,

    /// Vector instructions to use, such as avx2 [default: the best of this CPU]
    #[arg(long, value_name = "NAME", value_parser = parse_instruction_set)]
    instruction_set: Option<InstructionSet>,

    /// Name the kernel path that each search took
    #[arg(long, short)]
    verbose: bool,

    #[command(flatten)]
    pub instances: InstanceArgs,

    #[command(flatten)]
    search: SearchArgs,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    files: FileArgs,
}

/// Everything is read, planned and found to be in order.
pub struct Prepared {
    args: Args,
    design: Design,
    inputs: Vec<Input>,
    plans: Vec<Plan>,
    side_by_side: usize,
    /// Of each run.
    threads: usize,
}

impl Args {
    pub fn prepare(self) -> anyhow::Result<Prepared> {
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
        Ok(Prepared { args: self, design, inputs, plans, side_by_side, threads })
    }
}

impl Prepared {
    pub fn instances(&self) -> usize {
        self.inputs.len()
    }

    /// Prints each result, and writes the files.
    pub fn print(&self, should_stop: &(dyn Fn() -> bool + Sync)) -> anyhow::Result<()> {
        self.run(Some(self.args.output), should_stop, |_, _| ())
    }

    /// Writes the files, and returns the results by instance and then by seed.
    pub fn collect(&self, should_stop: &(dyn Fn() -> bool + Sync)) -> anyhow::Result<Vec<Finding>> {
        let mut findings = BTreeMap::new();
        self.run(None, should_stop, |place, finding| {
            drop(findings.insert(place, finding.clone()))
        })?;
        Ok(findings.into_values().collect())
    }

    fn run(
        &self,
        output: Option<Output>,
        should_stop: &(dyn Fn() -> bool + Sync),
        mut see: impl FnMut(usize, &Finding) + Send,
    ) -> anyhow::Result<()> {
        let Self { ref args, ref design, ref inputs, ref plans, side_by_side, threads } = *self;
        let count = design.count_runs(inputs.len())?;
        let mut context = Context::default();
        context.threads = threads;
        context.instruction_set = args.instruction_set.unwrap_or(context.instruction_set);
        context.memory = host::search_memory();
        context.should_stop = should_stop;

        let has_seeds = design.seeds.list().len() > 1;
        let (mut report, mut finished) = (Report::new(output, &args.files, has_seeds)?, 0);
        let runs = Runs { inputs, plans, design, context, is_traced: args.files.trace.is_some() };
        let ran = runs.run(side_by_side, |place, finding| {
            if args.verbose {
                output::tell(kernel_path(&finding, &context));
            }
            see(place, &finding);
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

fn parse_instruction_set(name: &str) -> Result<InstructionSet, String> {
    let available = InstructionSet::available();
    let names: Vec<_> = available.iter().map(ToString::to_string).collect();
    let found = names.iter().position(|known| known == name);
    found.map(|at| available[at]).ok_or_else(|| format!("this CPU has {}", names.join(", ")))
}
