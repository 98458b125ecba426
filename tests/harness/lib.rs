//! Starts real binaries and private services for tests and benchmarks. All of it is on loopback,
//! and only processes started here are ever signalled.

mod cluster;
mod folder;
pub mod http;
mod liar;
mod pgbouncer;
mod postgres;
mod process;
mod proxy;
mod rabbitmq;
mod server;

use std::path::PathBuf;
use std::time::{Duration, Instant};

pub use cluster::Cluster;
pub use folder::Folder;
pub use liar::{Liar, Report};
pub use pgbouncer::PgBouncer;
pub use postgres::Postgres;
pub use process::{Finished, Process, binaries, nehive, nehive_worker, run};
pub use proxy::Proxy;
pub use rabbitmq::RabbitMq;
pub use server::{PASSWORD, free_ports};

/// No test asserts a speed; this only turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(180);

pub fn repository() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("..")
}

#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed() < PATIENCE, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(50));
    }
}

/// A temporary folder that a server under another user can reach too.
pub fn open_folder() -> tempfile::TempDir {
    use std::os::unix::fs::PermissionsExt;
    let permissions = std::fs::Permissions::from_mode(0o755);
    tempfile::Builder::new()
        .prefix("nehive-test-")
        .permissions(permissions)
        .tempdir_in("/tmp")
        .unwrap()
}
