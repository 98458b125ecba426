use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use flowshop::NamedInstance;
use flowshop::benchmarks::{self, Benchmark};
use formats::{Axis, DecimalMark, Options, Reading};

use super::names;
use crate::failure::bad_input;
use crate::output;

#[derive(clap::Args)]
pub(crate) struct InstanceArgs {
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

    /// A table of instance names and their best-known makespans
    #[arg(long, help_heading = "Input", value_name = "FILE")]
    bounds: Option<PathBuf>,
}

impl InstanceArgs {
    pub(crate) fn load(&self) -> anyhow::Result<Vec<NamedInstance>> {
        let mut loaded = Vec::new();
        for argument in &self.instances {
            let (readings, is_file) = self.read(argument)?;
            for reading in readings {
                if is_file {
                    output::tell(format_args!("read {}", reading.summary));
                }
                loaded.push((reading.named, is_file.then_some(argument.as_path())));
            }
        }
        let mut instances = names::distinct(loaded);
        if let Some(bounds) = &self.bounds {
            formats::apply_bounds(bounds, &mut instances)?;
            let unbounded = instances.iter().filter(|named| named.best_known.is_none());
            let names: Vec<_> = unbounded.map(|named| named.name.clone()).collect();
            if !names.is_empty() {
                let (bounds, names) = (bounds.display(), output::text::first_few(&names));
                output::note(format_args!("no row of {bounds} is surely about {names}"));
            }
        }
        Ok(instances)
    }

    /// Each instance as it was read, with its account.
    pub(crate) fn readings(&self) -> anyhow::Result<Vec<Reading>> {
        let read = |argument: &PathBuf| Ok(self.read(argument)?.0);
        Ok(self.instances.iter().map(read).collect::<anyhow::Result<Vec<_>>>()?.concat())
    }

    /// Returns also whether they come from a file, and are not built in.
    fn read(&self, argument: &Path) -> anyhow::Result<(Vec<Reading>, bool)> {
        if let Some(benchmarks) = named_benchmarks(&argument.to_string_lossy())? {
            let reading = |benchmark: &Benchmark| {
                let Benchmark { name, jobs, machines, .. } = benchmark;
                Reading {
                    named: benchmark.load(),
                    summary: format!("{name}: {jobs} jobs, {machines} machines; a benchmark"),
                }
            };
            return Ok((benchmarks.iter().map(reading).collect(), false));
        }
        if argument == "-" {
            return Ok((
                formats::read_stream(std::io::stdin().lock(), "stdin", &self.options())?,
                true,
            ));
        }
        let readings = formats::read_path(argument, &self.options())?;
        if let Some(skipped) = formats::skipped_in(argument) {
            output::note(format_args!("skipped in {}: {skipped}", argument.display()));
        }
        Ok((readings, true))
    }

    /// The instances of this name in files of the current folder, or beside another file.
    pub(crate) fn near(&self, file: &Path, name: &str) -> Vec<NamedInstance> {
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

    pub(crate) fn is_empty(&self) -> bool {
        self.instances.is_empty()
    }

    fn options(&self) -> Options {
        let Self { rows, blank_as_zero, decimal, .. } = *self;
        Options { rows, columns: self.columns.clone(), blank_as_zero, decimal }
    }

    /// Whether writing to this path would replace an input.
    pub(crate) fn includes(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|path| {
            self.instances.iter().any(|input| input.canonicalize().is_ok_and(|input| input == path))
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
