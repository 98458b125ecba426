//! From a path or a stream to bytes.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use super::cells::{self, MAX_BYTES, Page};
use super::{Fault, Options, ReadError, Reading, Result, parse, some_of};

/// Reads a file, `FILE#NAME`, `FILE#3`, or every file of a folder by name.
pub fn read_path(path: &Path, options: &Options) -> Result<Vec<Reading>, ReadError> {
    if path.is_dir() {
        let readings = files_in(path)?.into_iter().map(|file| read_path(&file, options));
        return Ok(readings.collect::<Result<Vec<_>, _>>()?.concat());
    }
    let (path, pick) = split_pick(path);
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    load(path)
        .and_then(|bytes| parse(&bytes, &name, pick, options))
        .map_err(|fault| fault.in_file(path.display()))
}

/// The file and the name in `FILE#NAME`.
fn split_pick(path: &Path) -> (&Path, Option<&str>) {
    let text = path.to_str().filter(|_| !path.exists()).unwrap_or_default();
    let mut splits =
        text.rmatch_indices('#').map(|(at, _)| (Path::new(&text[..at]), Some(&text[at + 1..])));
    splits.find(|(file, _)| file.is_file()).unwrap_or((path, None))
}

/// The page that `--setups` names: a file, or else a sheet of the workbook with these bytes.
pub(super) fn changeovers(bytes: &[u8], options: &Options) -> Result<Option<Page>> {
    let Some(source) = &options.setups else { return Ok(None) };
    let place = format!(", --setups {}", source.display());
    let pages = match split_pick(source) {
        (file, _) if !file.exists() && cells::is_workbook(bytes) => {
            cells::decode(bytes, &mut file.to_str())
        }
        (file, mut sheet) => load(file).and_then(|bytes| cells::decode(&bytes, &mut sheet)),
    };
    let page = pages.map_err(|fault| fault.within(&place))?.into_iter().next();
    Ok(page.map(|page| Page { place, ..page }))
}

pub fn read_stream(
    stream: impl Read,
    name: &str,
    options: &Options,
) -> Result<Vec<Reading>, ReadError> {
    take(stream)
        .and_then(|bytes| parse(&bytes, name, None, options))
        .map_err(|fault| fault.in_file(name))
}

/// The files that reading a folder reads.
pub fn files_in(folder: &Path) -> Result<Vec<PathBuf>, ReadError> {
    let fault = |cause: String| Fault::new(cause).in_file(folder.display());
    let mut paths = paths_in(folder).map_err(|error| fault(error.to_string()))?;
    paths.retain(|path| why_skipped(path).is_none());
    if paths.is_empty() {
        let skipped =
            skipped_in(folder).map(|skipped| format!(" but {skipped}")).unwrap_or_default();
        return Err(fault(format!("the folder has no files{skipped}")));
    }
    Ok(paths)
}

/// What reading a folder passes over, each with the reason.
pub fn skipped_in(folder: &Path) -> Option<String> {
    let named = |path: &PathBuf| Some(format!("{:?} ({})", path.file_name()?, why_skipped(path)?));
    let skipped: Vec<_> = paths_in(folder).ok()?.iter().filter_map(named).collect();
    (!skipped.is_empty()).then(|| some_of(skipped.iter()))
}

fn paths_in(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<std::io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn why_skipped(path: &Path) -> Option<&'static str> {
    match path.file_name()?.to_string_lossy().chars().next()? {
        _ if path.is_dir() => Some("a folder"),
        _ if !path.is_file() => Some("no plain file"),
        '.' => Some("hidden"),
        '~' => Some("a lock file"),
        _ => None,
    }
}

pub(super) fn load(path: &Path) -> Result<Vec<u8>> {
    take(File::open(path).map_err(Fault::new)?)
}

fn take(stream: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(Fault::new)?;
    if bytes.len() as u64 > MAX_BYTES {
        Err(Fault::new("it is past the limit of 64 MiB"))
    } else {
        Ok(bytes)
    }
}
