//! Instance files in.

use std::path::Path;

use flowshop::{Instance, NamedInstance};

#[derive(Debug, thiserror::Error)]
#[error("{path}: {cause}")]
pub struct ReadError {
    path: String,
    cause: String,
}

/// Reads Taillard's own layout, or machine/time pairs.
pub fn read(path: &Path) -> Result<Vec<NamedInstance>, ReadError> {
    let error = |cause: String| ReadError { path: path.display().to_string(), cause };
    let text = std::fs::read_to_string(path).map_err(|cause| error(cause.to_string()))?;
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let instances = parse(&text).map_err(error)?;
    let several = instances.len() > 1;
    let name = |number| if several { format!("{stem}#{number}") } else { stem.to_string() };
    Ok((1..)
        .zip(instances)
        .map(|(number, instance)| NamedInstance::new(name(number), instance))
        .collect())
}

fn parse(text: &str) -> Result<Vec<Instance>, String> {
    let is_taillard = text.trim_start().starts_with("number of jobs");
    let is_caption = |line: &str| is_taillard && line.trim_end().ends_with(':');
    let mut rows = (1..)
        .zip(text.lines())
        .filter(|(_, line)| !line.trim().is_empty() && !is_caption(line))
        .map(|(number, line)| {
            let parse = |word: &str| {
                word.parse().map_err(|_| format!("line {number}: {word:?} is not a whole number"))
            };
            line.split_whitespace().map(parse).collect::<Result<Vec<u64>, _>>()
        });
    let mut instances = Vec::new();
    while let Some(header) = rows.next() {
        let [jobs, machines, ..] = header?[..] else {
            return Err("expected the numbers of jobs and machines".into());
        };
        let (jobs, machines) = (jobs as usize, machines as usize);
        Instance::check_size(jobs, machines).map_err(|error| error.to_string())?;
        let (height, width) = if is_taillard { (machines, jobs) } else { (jobs, 2 * machines) };
        let table = rows.by_ref().take(height).collect::<Result<Vec<_>, _>>()?;
        if table.len() != height || table.iter().any(|row| row.len() != width) {
            return Err(format!("expected {height} lines of {width} numbers"));
        }
        if !is_taillard
            && table.iter().any(|row| !row.iter().step_by(2).copied().eq(0..machines as u64))
        {
            return Err("jobs must visit machines 0, 1, 2, ... in that order".into());
        }
        let time = |job: usize, machine: usize| {
            if is_taillard { table[machine][job] } else { table[job][2 * machine + 1] }
        };
        let times =
            (0..jobs * machines).map(|cell| time(cell / machines, cell % machines)).collect();
        instances.push(Instance::new(machines, times).map_err(|error| error.to_string())?);
    }
    if instances.is_empty() { Err("the file is empty".into()) } else { Ok(instances) }
}

/// Text for a CSV cell: an apostrophe keeps a spreadsheet from running it as a formula.
pub fn spreadsheet_text(text: &str) -> String {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if is_formula { format!("'{text}") } else { text.to_owned() }
}
