//! Best-known makespans from a table. A bound belongs to an instance's times, and a name is only a
//! way to find those: a bound on the wrong instance would make a false record.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::Path;

use flowshop::NamedInstance;
use flowshop::benchmarks::{self, Benchmark};

use super::values::{Number, looks_numeric};
use super::{Fault, Options, ReadError, Result, cells, source};

/// Sets best-known makespans from a table whose rows start with an instance's or a file's name. The
/// makespan is in the column headed `best_known`, or else in the last. Returns how many were set.
pub fn apply_bounds(
    path: &Path,
    instances: &mut [NamedInstance],
    options: &Options,
) -> Result<usize, ReadError> {
    apply(path, instances, options).map_err(|fault| fault.in_file(path.display()))
}

fn apply(path: &Path, instances: &mut [NamedInstance], options: &Options) -> Result<usize> {
    let grid = cells::grid_of(&source::load(path)?)?;
    let header = grid.row(0).filter(|row| !looks_numeric(row.cell(row.len - 1).text));
    let column = header.and_then(|header| {
        header.texts().position(|heading| heading.to_lowercase().starts_with("best"))
    });
    let rows = grid.rows_from(usize::from(header.is_some()));
    let finder = Finder::new(path, instances, rows.clone().map(|row| row.cell(0).text));
    let mut bounds = Vec::new();
    for row in rows {
        let Some(meant) = finder.find(row.cell(0).text, options) else { continue };
        let bound = row.cell(column.unwrap_or(row.len - 1)).text;
        let scaled = Number::parse(bound, grid.usual_mark, false)
            .or_else(|| Number::parse(bound, grid.usual_mark.other(), false))
            .and_then(|number| number.scaled(meant.value_unit().decimals.into()))
            .filter(|&bound| bound < 1 << 62)
            .ok_or_else(|| Fault::on_line(row.line, format!("{bound:?} is not a makespan")))?;
        // A table of plain makespans says nothing of the same times under rules.
        if !meant.instance.is_plain()
            && benchmark_of(meant).is_some_and(|plain| plain.best_known == scaled)
        {
            continue;
        }
        let twins = instances.iter().enumerate().filter(|(_, named)| has_same_times(named, meant));
        bounds.extend(twins.map(|(at, _)| (at, scaled)));
    }
    for &(at, bound) in &bounds {
        instances[at].best_known = Some(bound);
    }
    Ok(bounds.len())
}

/// The benchmark that it is, but for what the flags add.
fn benchmark_of(named: &NamedInstance) -> Option<&'static Benchmark> {
    let rules = named.instance.rules();
    let has_own_data = !(rules.release.is_empty()
        && rules.due.is_empty()
        && rules.weights.is_empty()
        && rules.setups.is_none());
    let plain = named.instance.clone().with_rules(Default::default()).ok()?;
    benchmarks::recognise(&plain).filter(|_| named.unit == Default::default() && !has_own_data)
}

fn has_same_times(one: &NamedInstance, other: &NamedInstance) -> bool {
    one.unit == other.unit && one.instance == other.instance
}

/// Finds the instance that a row is about.
struct Finder<'a> {
    folder: &'a Path,
    by_benchmark: HashMap<&'static str, &'a NamedInstance>,
    /// By the last part of the name, without the number that tells namesakes apart.
    by_stem: HashMap<&'a OsStr, Vec<&'a NamedInstance>>,
    rows_by_stem: HashMap<&'a OsStr, usize>,
}

impl<'a> Finder<'a> {
    fn new(
        table: &'a Path,
        instances: &'a [NamedInstance],
        rows: impl Iterator<Item = &'a str>,
    ) -> Self {
        let mut finder = Self {
            folder: table.parent().unwrap_or(table),
            by_benchmark: HashMap::new(),
            by_stem: HashMap::new(),
            rows_by_stem: HashMap::new(),
        };
        for named in instances {
            finder
                .by_benchmark
                .extend(benchmark_of(named).map(|benchmark| (benchmark.name, named)));
            let stem = Path::new(without_number(&named.name)).file_name().unwrap_or_default();
            finder.by_stem.entry(stem).or_default().push(named);
        }
        for row in rows {
            *finder
                .rows_by_stem
                .entry(Path::new(row).file_stem().unwrap_or_default())
                .or_default() += 1;
        }
        finder
    }

    fn find(&self, name: &str, options: &Options) -> Option<&'a NamedInstance> {
        if let Some(Ok([benchmark])) = benchmarks::select(name) {
            return self.by_benchmark.get(benchmark.name).copied();
        }
        let path = Path::new(name);
        let last_parts =
            [path.file_name()?, Path::new(without_number(name)).file_name()?, path.file_stem()?];
        let namesakes =
            last_parts.into_iter().find_map(|part| self.by_stem.get(part))?.iter().copied();

        let file =
            [self.folder.join(path), path.to_owned()].into_iter().find(|file| file.is_file());
        if let Some(Ok(readings)) = file.map(|file| source::read_path(&file, options)) {
            return namesakes.into_iter().find(|named| has_same_times(named, &readings[0].named));
        }
        let is_only_row = self.rows_by_stem[path.file_stem()?] == 1;
        let fits = |named: &&NamedInstance| {
            let (own, bare) = (Path::new(&named.name), Path::new(without_number(&named.name)));
            let is_part = |row: &Path| {
                own.ends_with(row) || bare.ends_with(row) || is_only_row && row.ends_with(own)
            };
            is_part(path) || is_part(&path.with_extension(""))
        };
        let mut fitting = namesakes.filter(fits);
        fitting.next().filter(|first| fitting.all(|other| has_same_times(first, other)))
    }
}

/// `line` for `line (2)`.
fn without_number(name: &str) -> &str {
    let parts = name.strip_suffix(')').and_then(|name| name.rsplit_once(" ("));
    parts.filter(|(_, number)| number.parse::<u32>().is_ok()).map_or(name, |(bare, _)| bare)
}
