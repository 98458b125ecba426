//! From a path or a stream to bytes.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use super::{Fault, Options, ReadError, Reading, Result, parse};

pub(super) const MAX_BYTES: u64 = 64 << 20;

/// Reads a file, `FILE#NAME`, `FILE#3`, or every file of a folder by name.
pub fn read_path(path: &Path, options: &Options) -> Result<Vec<Reading>, ReadError> {
    if path.is_dir() {
        return read_folder(path, options);
    }
    let text = path.to_string_lossy();
    let mut splits =
        text.rmatch_indices('#').map(|(at, _)| (Path::new(&text[..at]), &text[at + 1..]));
    let (path, pick) = match splits.find(|(file, _)| !path.exists() && file.is_file()) {
        Some((file, pick)) => (file, Some(pick)),
        None => (path, None),
    };
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    load(path)
        .and_then(|bytes| parse(&bytes, &name, pick, options))
        .map_err(|fault| fault.in_file(path.display()))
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

fn read_folder(folder: &Path, options: &Options) -> Result<Vec<Reading>, ReadError> {
    let fault = |cause: String| Fault::new(cause).in_file(folder.display());
    let paths =
        fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<std::path::PathBuf> = paths.map_err(|error| fault(error.to_string()))?;
    // Hidden files and Office's lock files are nobody's instances.
    paths.retain(|path| {
        path.is_file()
            && !path.file_name().unwrap_or_default().to_string_lossy().starts_with(['.', '~'])
    });
    paths.sort();
    if paths.is_empty() {
        return Err(fault("the folder has no files".into()));
    }
    Ok(paths.iter().map(|path| read_path(path, options)).collect::<Result<Vec<_>, _>>()?.concat())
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
