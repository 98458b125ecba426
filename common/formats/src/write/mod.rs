//! Schedules and charts, each written whole or not at all.

mod figures;
mod gantt;
mod schedule;
mod tables;
mod workbook;

use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

pub use self::figures::{Figures, due_texts};
pub use self::gantt::gantt;
pub use self::schedule::Schedule;
pub use self::tables::{csv as schedule_csv, json as schedule_json, spreadsheet_text};

type Rendered = Result<Vec<u8>, Box<dyn std::error::Error>>;
type Render = fn(&[Schedule<'_>]) -> Rendered;

#[derive(Debug, thiserror::Error)]
#[error("cannot write {path}: {cause}")]
pub struct WriteError {
    path: String,
    cause: String,
}

/// Where operations go: a .csv, .xlsx or .json file.
#[derive(Clone, Debug)]
pub struct ScheduleFile(Target);

/// Where Gantt charts go: an .svg or .html file.
#[derive(Clone, Debug)]
pub struct ChartFile(Target);

impl FromStr for ScheduleFile {
    type Err = String;

    fn from_str(path: &str) -> Result<Self, String> {
        Target::new(path, &[("csv", tables::csv), ("xlsx", workbook::xlsx), ("json", tables::json)])
            .map(Self)
    }
}

impl FromStr for ChartFile {
    type Err = String;

    fn from_str(path: &str) -> Result<Self, String> {
        Target::new(path, &[("svg", gantt::svg), ("html", gantt::html)]).map(Self)
    }
}

impl ScheduleFile {
    pub fn write(&self, schedules: &[Schedule<'_>]) -> Result<(), WriteError> {
        self.0.write(schedules)
    }

    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// Finds out before a search whether so many operations could be written.
    pub fn check(&self, operations: usize) -> Result<(), WriteError> {
        let is_workbook =
            self.0.path.extension().is_some_and(|kind| kind.eq_ignore_ascii_case("xlsx"));
        if is_workbook && operations > workbook::MAX_OPERATIONS {
            return Err(self.0.error(format!(
                "{operations} operations are more than the {} that a sheet holds: write a .csv file, or fewer instances",
                workbook::MAX_OPERATIONS
            )));
        }
        self.0.check()
    }
}

impl ChartFile {
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// Finds out before a search whether it could be written.
    pub fn check(&self) -> Result<(), WriteError> {
        self.0.check()
    }

    pub fn write(&self, schedules: &[Schedule<'_>]) -> Result<(), WriteError> {
        self.0.write(schedules)
    }
}

#[derive(Clone, Debug)]
struct Target {
    path: PathBuf,
    render: Render,
}

impl Target {
    fn new(path: &str, kinds: &[(&str, Render)]) -> Result<Self, String> {
        let extension = Path::new(path).extension().unwrap_or_default();
        match kinds.iter().find(|(kind, _)| extension.eq_ignore_ascii_case(kind)) {
            Some(&(_, render)) => Ok(Self { path: path.into(), render }),
            None => Err(format!(
                "the name must end in .{}",
                kinds.iter().map(|(kind, _)| *kind).collect::<Vec<_>>().join(" or .")
            )),
        }
    }

    fn write(&self, schedules: &[Schedule<'_>]) -> Result<(), WriteError> {
        let written = (self.render)(schedules).and_then(|bytes| Ok(replace(&self.path, &bytes)?));
        written.map_err(|cause| self.error(cause))
    }

    /// Makes a file beside it, as writing will, and removes that.
    fn check(&self) -> Result<(), WriteError> {
        let path = resolved(&self.path).map_err(|error| self.error(error))?;
        match path.parent().filter(|_| path.is_file() || !path.exists()) {
            _ if path.is_dir() => Err(self.error("it is a folder")),
            Some(folder) if !folder.is_dir() => {
                Err(self.error(format!("there is no folder {}", folder.display())))
            }
            Some(folder) => tempfile::NamedTempFile::new_in(folder)
                .map(drop)
                .map_err(|error| self.error(error.kind())),
            None => Ok(()),
        }
    }

    fn error(&self, cause: impl ToString) -> WriteError {
        WriteError { path: self.path.display().to_string(), cause: cause.to_string() }
    }
}

/// Writes any other file as schedules are written.
pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<(), WriteError> {
    replace(path, bytes)
        .map_err(|cause| WriteError { path: path.display().to_string(), cause: cause.to_string() })
}

fn resolved(path: &Path) -> std::io::Result<PathBuf> {
    path.canonicalize().or_else(|_| std::path::absolute(path))
}

/// Writes beside the file and then renames, so that a failure leaves the old one whole.
fn replace(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    let path = resolved(path)?;
    let permissions = match path.metadata() {
        Ok(old) if !old.is_file() => return std::fs::write(path, bytes),
        Ok(old) => old.permissions(),
        Err(_) => std::fs::Permissions::from_mode(0o666),
    };
    let folder = path.parent().unwrap_or(&path);
    let mut file = tempfile::Builder::new()
        .permissions(permissions)
        .tempfile_in(folder)
        .map_err(|error| error.kind())?;
    file.as_file_mut().write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(&path)?;
    Ok(())
}
