use std::path::Path;
use std::process::Command;

use crate::{Finished, binaries, nehive, run};

/// A temporary folder to run commands in.
pub struct Folder(tempfile::TempDir);

impl Default for Folder {
    fn default() -> Self {
        Self(tempfile::tempdir().unwrap())
    }
}

impl Folder {
    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn run(&self, arguments: &str) -> Finished {
        run(nehive(arguments).current_dir(&self.0))
    }

    /// A shell that finds `nehive`, and stops at the first error.
    pub fn shell(&self, script: &str) -> Command {
        let mut shell = Command::new("sh");
        let path = format!("{}:{}", binaries().display(), std::env::var("PATH").unwrap());
        shell.args(["-ec", script]).env("PATH", path).current_dir(&self.0);
        shell
    }

    pub fn write(&self, name: &str, text: impl ToString) {
        std::fs::write(self.path().join(name), text.to_string()).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }
}
