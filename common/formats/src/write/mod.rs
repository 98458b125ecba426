//! Schedules and charts, each written whole or not at all.

mod gantt;
mod schedule;
mod tables;

use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

pub use self::gantt::gantt;
pub use self::schedule::Schedule;
pub use self::tables::{csv as schedule_csv, spreadsheet_text};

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
        Target::new(path, &[("csv", tables::csv), ("xlsx", tables::xlsx), ("json", tables::json)])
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
}

impl ChartFile {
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
        written.map_err(|cause| WriteError {
            path: self.path.display().to_string(),
            cause: cause.to_string(),
        })
    }
}

/// Writes beside the file and then renames, so that a failure leaves the old one whole.
fn replace(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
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
