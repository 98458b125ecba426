use std::net::TcpStream;
use std::os::unix::fs::MetadataExt;
use std::process::Command;

use tempfile::TempDir;

use crate::{PASSWORD, Postgres, Process, free_ports, open_folder, wait_until};

/// A PgBouncer with its default settings, but for the pool mode.
pub struct PgBouncer {
    port: u16,
    _process: Process,
    _home: TempDir,
}

impl PgBouncer {
    pub fn before(postgres: &Postgres, pool_mode: &str) -> Self {
        let (home, port) = (open_folder(), free_ports());
        let settings = format!(
            "[databases]\n* = host=127.0.0.1 port={}\n[pgbouncer]\nlisten_addr = 127.0.0.1\n\
             listen_port = {port}\nunix_socket_dir =\nauth_type = scram-sha-256\nauth_file = users\n\
             pool_mode = {pool_mode}\n",
            postgres.port()
        );
        std::fs::write(home.path().join("settings"), settings).unwrap();
        std::fs::write(home.path().join("users"), format!("\"nehive\" \"{PASSWORD}\"\n")).unwrap();
        let mut command = Command::new("pgbouncer");
        command.env("PATH", format!("{}:/usr/sbin", std::env::var("PATH").unwrap()));
        if home.path().metadata().unwrap().uid() == 0 {
            command.args(["--user", "nobody"]);
        }
        let mut process = Process::start(command.arg("settings").current_dir(&home));
        wait_until("PgBouncer listens", || {
            assert!(process.is_running(), "PgBouncer did not start");
            TcpStream::connect(("127.0.0.1", port)).is_ok()
        });
        Self { port, _process: process, _home: home }
    }

    pub fn url(&self, database: &str) -> String {
        format!("postgresql://nehive:{PASSWORD}@127.0.0.1:{}/{database}", self.port)
    }
}
