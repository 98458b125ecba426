//! A private server, started by the same script that `deploy/local` uses.

use std::marker::PhantomData;
use std::net::{TcpListener, TcpStream};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicU16, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};

use tempfile::TempDir;

use crate::process::send_signal;
use crate::{Process, open_folder, repository, wait_until};

/// Tests look for it in everything that nehive prints.
pub const PASSWORD: &str = "s3cretpassw0rd";

/// The first of five free ports. They lie below the range that outgoing connections draw from.
pub fn free_ports() -> u16 {
    static TAKEN: AtomicU16 = AtomicU16::new(0);
    let base = 10_000 + (std::process::id() % 12) as u16 * 1000;
    let mut candidates = std::iter::repeat_with(|| base + TAKEN.fetch_add(5, Relaxed));
    let is_free = |port| TcpListener::bind(("127.0.0.1", port)).is_ok();
    candidates.find(|&first| (first..first + 5).all(is_free)).unwrap()
}

/// What tells one kind of server from another.
pub trait Kind: Sized {
    /// Its verb in `deploy/service`.
    const NAME: &str;
    /// The signal that ends it with no chance to tidy up.
    const CRASH: &str;

    fn is_ready(server: &Server<Self>) -> bool;
}

pub struct Server<K: Kind> {
    kind: PhantomData<K>,
    port: u16,
    home: TempDir,
    running: Mutex<Option<Running>>,
    pub(crate) environment: Vec<(&'static str, String)>,
}

struct Running {
    server: Process,
    /// Ends the server when this process goes, however it goes: its input closes then.
    watchdog: Child,
}

impl<K: Kind> Server<K> {
    pub fn stopped() -> Self {
        let server = Self {
            kind: PhantomData,
            port: free_ports(),
            home: open_folder(),
            running: Mutex::new(None),
            environment: Vec::new(),
        };
        std::fs::create_dir(server.folder()).unwrap();
        server
    }

    pub fn started() -> Self {
        let server = Self::stopped();
        server.start();
        server
    }

    pub fn port(&self) -> u16 {
        self.port
    }

    /// Where its data is, and where `extra.conf` goes.
    pub fn folder(&self) -> PathBuf {
        self.home.path().join(K::NAME)
    }

    pub(crate) fn script(&self, verb: &str) -> Command {
        let mut command = Command::new(repository().join("deploy/service"));
        command.arg(verb).arg(self.folder()).arg(self.port.to_string());
        command
            .env("NEHIVE_PASSWORD", PASSWORD)
            .envs(self.environment.clone())
            .stdin(Stdio::null());
        command
    }

    fn running(&self) -> MutexGuard<'_, Option<Running>> {
        self.running.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
    }

    pub fn start(&self) {
        let mut server = Process::start(self.script(K::NAME).process_group(0));
        let watchdog = Command::new("bash")
            .args([
                "-c",
                r#"read -r; kill -s "$1" -- "-$2"; sleep 1; rm -rf "$3""#,
                "watchdog",
                K::CRASH,
            ])
            .arg(server.id().to_string())
            .arg(self.home.path())
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        wait_until(&format!("{} is ready", K::NAME), || {
            assert!(server.is_running(), "{} did not start", K::NAME);
            K::is_ready(self)
        });
        *self.running() = Some(Running { server, watchdog });
    }

    pub fn cpu_seconds(&self) -> f64 {
        self.running().as_ref().map_or(0.0, |running| running.server.family_cpu_seconds())
    }

    /// Stops it with no warning, so that the next start is a recovery.
    pub fn crash(&self) {
        if let Some(Running { mut server, mut watchdog }) = self.running().take() {
            watchdog.kill().unwrap();
            watchdog.wait().unwrap();
            send_signal(K::CRASH, -i64::from(server.id()));
            wait_until("the server is gone", || !server.is_running() && !self.listens());
        }
    }

    pub(crate) fn listens(&self) -> bool {
        TcpStream::connect(("127.0.0.1", self.port)).is_ok()
    }
}

impl<K: Kind> Drop for Server<K> {
    fn drop(&mut self) {
        self.crash();
    }
}
