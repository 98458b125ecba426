use std::fs::File;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use serde_json::Value;
use tempfile::NamedTempFile;

use crate::wait_until;

/// The folder where cargo put the binaries of this profile.
pub fn binaries() -> PathBuf {
    let folder = std::env::current_exe().unwrap().ancestors().nth(2).unwrap().to_owned();
    for name in ["nehive", "nehive-worker"] {
        assert!(folder.join(name).exists(), "{name} is not built: use scripts/test");
    }
    folder
}

/// `nehive` with these space-separated arguments, and no services.
pub fn nehive(arguments: &str) -> Command {
    binary("nehive", arguments)
}

pub fn nehive_worker(arguments: &str) -> Command {
    binary("nehive-worker", arguments)
}

fn binary(name: &str, arguments: &str) -> Command {
    let mut command = Command::new(binaries().join(name));
    command.args(arguments.split_whitespace()).env_clear().stdin(Stdio::null());
    command
}

pub fn run(command: &mut Command) -> Finished {
    Process::start(command).finish()
}

#[derive(Debug)]
pub struct Finished {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    #[track_caller]
    pub fn success(self) -> Self {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self
    }

    /// Asserts the exit status, and that standard error says this.
    #[track_caller]
    pub fn says(self, code: i32, text: &str) -> Self {
        assert!(
            self.code == Some(code) && self.stderr.contains(text),
            "wanted {code} and {text:?}: {self:?}"
        );
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// A running process, killed when dropped.
pub struct Process {
    child: Child,
    stdout: NamedTempFile,
    stderr: NamedTempFile,
}

impl Process {
    pub fn start(command: &mut Command) -> Self {
        let (stdout, stderr) = (NamedTempFile::new().unwrap(), NamedTempFile::new().unwrap());
        let reopen = |file: &NamedTempFile| File::options().append(true).open(file).unwrap();
        let child = command.stdout(reopen(&stdout)).stderr(reopen(&stderr)).spawn();
        Self {
            child: child.unwrap_or_else(|error| panic!("{:?}: {error}", command.get_program())),
            stdout,
            stderr,
        }
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn signal(&self, name: &str) {
        send_signal(name, self.id().into());
    }

    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    /// Standard error so far.
    pub fn log(&self) -> String {
        read(&self.stderr)
    }

    #[track_caller]
    pub fn wait_for_log(&self, text: &str) {
        wait_until(&format!("the log says {text:?}"), || {
            let has_ended = self.status_field("State").is_some_and(|state| state == "Z");
            let says = self.log().contains(text);
            assert!(says || !has_ended, "the process ended before its log said {text:?}");
            says
        });
    }

    /// A field of the status that Linux keeps of the process, such as `VmHWM`.
    pub fn status_field(&self, name: &str) -> Option<String> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.id())).ok()?;
        let value = status.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(':'))?;
        value.split_whitespace().next().map(String::from)
    }

    /// User and system time so far.
    pub fn cpu_seconds(&self) -> f64 {
        cpu_seconds(&self.id().to_string(), 2)
    }

    /// With that of its children, living or not.
    pub(crate) fn family_cpu_seconds(&self) -> f64 {
        let children = run(Command::new("pgrep").args(["-P", &self.id().to_string()])).stdout;
        cpu_seconds(&self.id().to_string(), 4)
            + children.lines().map(|child| cpu_seconds(child, 2)).sum::<f64>()
    }

    #[track_caller]
    pub fn finish(mut self) -> Finished {
        // Most commands end at once, and should not cost a round of polling.
        for _ in 0..100 {
            if self.is_running() {
                std::thread::sleep(std::time::Duration::from_millis(2));
            }
        }
        wait_until("the process ends", || !self.is_running());
        Finished {
            code: self.child.wait().unwrap().code(),
            stdout: read(&self.stdout),
            stderr: self.log(),
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        #[expect(clippy::print_stderr, reason = "the test runner shows it with the failure")]
        if std::thread::panicking() {
            eprintln!("--- process {}\n{}{}", self.id(), read(&self.stdout), self.log());
        }
    }
}

/// The first of the user's, the system's, and the same two of ended children, each in hundredths.
fn cpu_seconds(id: &str, fields: usize) -> f64 {
    let stat = std::fs::read_to_string(format!("/proc/{id}/stat")).unwrap_or_default();
    stat.split(' ').skip(13).take(fields).map(|ticks| ticks.parse::<f64>().unwrap() / 100.0).sum()
}

/// Signals a process, or the group of a negative id.
pub(crate) fn send_signal(name: &str, id: i64) {
    Command::new("kill")
        .args(["-s", name, "--", &id.to_string()])
        .stderr(Stdio::null())
        .status()
        .unwrap();
}

fn read(file: &NamedTempFile) -> String {
    String::from_utf8_lossy(&std::fs::read(file).unwrap()).into_owned()
}
