use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use flowshop::NamedInstance;
use flowshop::benchmarks::{self, Benchmark};
use formats::{Axis, DecimalMark, Options, Reading};
use serde_json::Value;

use super::rules::RuleArgs;
use super::{ClockArgs, names};
use crate::experiment::{Input, Settings};
use crate::failure::bad_input;
use crate::output;

#[derive(Clone, clap::Args)]
pub struct InstanceArgs {
    /// A benchmark (ta111, VFR200_40_1), a range (ta101-ta120), a set (taillard, vrf-small, vrf-large), a file, FILE#NAME, FILE#3, a folder, or - for standard input
    #[arg(required = true, value_name = "INSTANCE")]
    instances: Vec<PathBuf>,

    /// What the rows of a matrix are
    #[arg(long, help_heading = "Input", value_parser = PossibleValuesParser::new(["jobs", "machines"])
        .map(|rows| if rows == "jobs" { Axis::Jobs } else { Axis::Machines }))]
    rows: Option<Axis>,

    /// A table's machines, in order: headings, numbers from 1, or ranges, as in Saw,Paint or 2-6
    #[arg(long, help_heading = "Input", value_delimiter = ',', value_name = "LIST")]
    columns: Vec<String>,

    /// Read an empty cell as no time on that machine
    #[arg(long, help_heading = "Input")]
    blank_as_zero: bool,

    /// The decimal mark, where 1,234 or 1.234 could be read in two ways
    #[arg(long, help_heading = "Input", value_parser = PossibleValuesParser::new(["point", "comma"])
        .map(|mark| if mark == "point" { DecimalMark::Point } else { DecimalMark::Comma }))]
    decimal: Option<DecimalMark>,

    /// A table of instance names and their best-known values
    #[arg(long, help_heading = "Input", value_name = "FILE")]
    bounds: Option<PathBuf>,

    #[command(flatten)]
    rules: RuleArgs,

    #[command(flatten)]
    pub clock: ClockArgs,

    /// What `-` reads in place of standard input.
    #[arg(skip)]
    pub data: Option<Vec<u8>>,

    /// See [`Options::fields`].
    #[arg(skip)]
    pub fields: Option<String>,
}

impl InstanceArgs {
    /// With the rules and the clock of a saved result's settings.
    pub fn under(&self, settings: &Value) -> Self {
        let mut rules = RuleArgs::stored(settings);
        rules.setups = self.rules.setups.clone().or(rules.setups);
        Self { rules, clock: ClockArgs::stored(settings), ..self.clone() }
    }

    pub fn inherit_rules(&mut self, campaign: &str, settings: &Value) -> anyhow::Result<()> {
        self.rules.inherit(campaign, settings)
    }

    pub fn load(&self) -> anyhow::Result<Vec<NamedInstance>> {
        Ok(self.inputs()?.into_iter().map(|input| Arc::unwrap_or_clone(input.named)).collect())
    }

    pub fn inputs(&self) -> anyhow::Result<Vec<Input>> {
        let mut loaded = Vec::new();
        for argument in &self.instances {
            for (reading, alone) in self.read(argument)? {
                if alone.is_some() {
                    output::tell(format_args!("read {}", reading.summary));
                }
                let (argument, source) =
                    (alone.as_ref().map(|_| argument.as_path()), self.source(alone));
                loaded.push((reading.named, argument, source));
            }
        }
        let (mut instances, sources): (Vec<_>, Vec<_>) = names::distinct(loaded).unzip();
        if let Some(bounds) = &self.bounds {
            formats::apply_bounds(bounds, &mut instances, &self.options())?;
            let unbounded = instances.iter().filter(|named| named.best_known.is_none());
            let names: Vec<_> = unbounded.map(|named| named.name.clone()).collect();
            if !names.is_empty() {
                let (bounds, names) = (bounds.display(), output::text::first_few(&names));
                output::note(format_args!("no row of {bounds} is surely about {names}"));
            }
        }
        instances.iter().try_for_each(|named| self.clock.calendar(named).map(drop))?;
        let input = |(named, source)| Input { named: Arc::new(named), source };
        Ok(instances.into_iter().zip(sources).map(input).collect())
    }

    /// The flags that read an instance again, and its argument unless that is its name.
    pub fn source(&self, file: Option<String>) -> Value {
        let flags = self
            .clock
            .add_to(self.rules.add_to(Settings::default()))
            .with("bounds", self.bounds.as_ref().map(|path| path.to_string_lossy()));
        let Some(file) = file else { return flags.to_json() };
        let columns = Some(self.columns.join(",")).filter(|columns| !columns.is_empty());
        flags
            .with(
                "instance",
                if file.starts_with('-') && file != "-" { format!("./{file}") } else { file },
            )
            .with(
                "rows",
                self.rows.map(|rows| if rows == Axis::Jobs { "jobs" } else { "machines" }),
            )
            .with("columns", columns)
            .with("blank_as_zero", self.blank_as_zero.then_some(true))
            .with(
                "decimal",
                self.decimal.map(|mark| if mark == DecimalMark::Point { "point" } else { "comma" }),
            )
            .to_json()
    }

    /// Each instance as it was read, with its account.
    pub fn readings(&self) -> anyhow::Result<Vec<Reading>> {
        let all = self
            .instances
            .iter()
            .map(|argument| self.read(argument))
            .collect::<anyhow::Result<Vec<_>>>()?;
        Ok(all.into_iter().flatten().map(|(reading, _)| reading).collect())
    }

    /// Each comes with the argument that reads it alone, unless it is built in.
    fn read(&self, argument: &Path) -> anyhow::Result<Vec<(Reading, Option<String>)>> {
        if let Some(benchmarks) = named_benchmarks(&argument.to_string_lossy())? {
            return benchmarks
                .iter()
                .map(|benchmark| Ok((self.benchmark(benchmark)?, None)))
                .collect();
        }
        if argument == "-" {
            let readings = match &self.data {
                Some(data) => formats::read_bytes(data, "times", None, &self.options())?,
                None => formats::read_stream(std::io::stdin().lock(), "stdin", &self.options())?,
            };
            return Ok(readings.into_iter().map(|reading| (reading, Some("-".into()))).collect());
        }
        let mut all = Vec::new();
        for file in
            if argument.is_dir() { formats::files_in(argument)? } else { vec![argument.into()] }
        {
            let readings = formats::read_path(&file, &self.options())?;
            let stem = file
                .file_stem()
                .filter(|_| readings.len() > 1 && file.exists())
                .map(|stem| stem.to_string_lossy());
            all.extend(readings.into_iter().map(|reading| {
                let pick = stem.as_ref().and_then(|stem| reading.named.name.strip_prefix(&**stem));
                let alone = format!("{}{}", file.display(), pick.unwrap_or_default());
                (reading, Some(alone))
            }));
        }
        if let Some(skipped) = formats::skipped_in(argument) {
            output::note(format_args!("skipped in {}: {skipped}", argument.display()));
        }
        Ok(all)
    }

    pub fn benchmark(&self, benchmark: &Benchmark) -> anyhow::Result<Reading> {
        Ok(formats::read_benchmark(benchmark, &self.options())?)
    }

    /// The instances of this name in files of the current folder, or beside another file.
    pub fn near(&self, file: &Path, name: &str) -> Vec<NamedInstance> {
        let (stem, pick) = name.split_at(name.find('#').unwrap_or(name.len()));
        let in_folder = |base: &Path| {
            let wanted = base.join(stem);
            let files = wanted.parent()?.read_dir().ok()?.flatten().map(|entry| entry.path());
            Some(files.filter(move |file| file.with_extension("") == wanted || *file == wanted))
        };
        let bases = [Path::new("."), file.parent().unwrap_or(file)];
        let read = |file: PathBuf| {
            formats::read_path(format!("{}{pick}", file.display()).as_ref(), &self.options()).ok()
        };
        let readings = bases.into_iter().filter_map(in_folder).flatten().filter_map(read).flatten();
        readings.map(|reading| reading.named).collect()
    }

    pub fn is_empty(&self) -> bool {
        self.instances.is_empty()
    }

    fn options(&self) -> Options {
        let Self { rows, blank_as_zero, decimal, .. } = *self;
        Options {
            rows,
            columns: self.columns.clone(),
            blank_as_zero,
            decimal,
            objective: self.rules.objective(),
            line: self.rules.line(),
            setups: self.rules.setups.clone(),
            fields: self.fields.clone(),
            unit: self.clock.unit,
            start: self.clock.start,
            shifts: self.clock.shifts(),
        }
    }

    /// Whether writing to this path would replace an input.
    pub(crate) fn includes(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|path| {
            self.instances
                .iter()
                .chain(&self.rules.setups)
                .chain(&self.bounds)
                .any(|input| input.canonicalize().is_ok_and(|input| input == path))
        })
    }
}

/// The benchmarks that an argument names. A file or folder of that name comes first, except before
/// Taillard's numbers: there `./ta001` names the file.
fn named_benchmarks(argument: &str) -> anyhow::Result<Option<&'static [Benchmark]>> {
    let is_taillard_number = |chosen: &[Benchmark]| {
        chosen[0].name.starts_with("ta") && argument.ends_with(|last: char| last.is_ascii_digit())
    };
    match benchmarks::select(argument) {
        Some(Ok(chosen)) if is_taillard_number(chosen) => Ok(Some(chosen)),
        _ if Path::new(argument).exists() => Ok(None),
        chosen => chosen.transpose().map_err(|error| bad_input(format!("{argument}: {error}"))),
    }
}
