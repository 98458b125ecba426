//! `deploy/local`.

use std::net::TcpStream;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::process::Command;

use harness::{Finished, binaries, free_ports, nehive, open_folder, repository, run};
use tempfile::TempDir;

const NOBODY: u32 = 65_534;

/// The scripts and binaries, laid out as in a release archive where any user can read them.
struct Installation {
    folder: TempDir,
    user: Option<u32>,
    port: u16,
}

impl Installation {
    fn new(user: Option<u32>) -> Self {
        let folder = open_folder();
        std::fs::create_dir(folder.path().join("bin")).unwrap();
        for binary in ["nehive", "nehive-worker"] {
            run(Command::new("cp").arg(binaries().join(binary)).arg(folder.path().join("bin")))
                .success();
        }
        run(Command::new("cp").arg("-R").arg(repository().join("deploy")).arg(folder.path()))
            .success();
        std::os::unix::fs::chown(&folder, user, user).unwrap();
        Self { folder, user, port: free_ports() }
    }

    fn local(&self, verb: &str) -> Finished {
        let mut command = Command::new(self.folder.path().join("deploy/local"));
        command.arg(verb).current_dir(&self.folder);
        command.env("NEHIVE_HOME", "home").env("NEHIVE_PORT", self.port.to_string());
        if let Some(user) = self.user {
            command.uid(user).gid(user);
        }
        run(&mut command)
    }
}

impl Drop for Installation {
    fn drop(&mut self) {
        self.local("destroy");
    }
}

fn with_urls(exports: &str, arguments: &str) -> Finished {
    let urls =
        exports.lines().map(|line| line.strip_prefix("export ").unwrap().split_once('=').unwrap());
    run(nehive(arguments).envs(urls)).success()
}

#[test]
fn it_runs_a_campaign_stops_cleanly_and_keeps_the_results() {
    let is_root = open_folder().path().metadata().unwrap().uid() == 0;
    for user in [Some(None), is_root.then_some(Some(NOBODY))].into_iter().flatten() {
        let installation = Installation::new(user);
        let urls = installation.local("start").success().stdout;
        assert!(urls.contains("DATABASE_URL=postgresql://"));
        assert_eq!(with_urls(&urls, "workers --format json").json().as_array().unwrap().len(), 2);
        with_urls(&urls, "submit ta036 --method ss1 --name first --wait");

        installation.local("stop").success();
        let ports = installation.port..installation.port + 5;
        assert_eq!(
            ports.filter(|&port| TcpStream::connect(("127.0.0.1", port)).is_ok()).count(),
            0
        );

        assert_eq!(installation.local("start").success().stdout, urls);
        assert_eq!(with_urls(&urls, "results first --format json").json()[0]["makespan"], 2835);
    }
}
