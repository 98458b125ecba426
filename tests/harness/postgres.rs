use std::process::Command;
use std::sync::OnceLock;

use crate::server::{Kind, Server};
use crate::{PASSWORD, run};

pub type Postgres = Server<Database>;

pub struct Database;

impl Kind for Database {
    const NAME: &str = "postgres";
    const CRASH: &str = "QUIT";

    fn is_ready(server: &Postgres) -> bool {
        run(&mut server.psql("nehive", "nehive", "select 1")).code == Some(0)
    }
}

impl Postgres {
    /// The one for all tests that leave it running.
    pub fn shared() -> &'static Self {
        static SHARED: OnceLock<Postgres> = OnceLock::new();
        SHARED.get_or_init(Self::started)
    }

    pub fn url(&self, user: &str, database: &str) -> String {
        format!("postgresql://{user}:{PASSWORD}@127.0.0.1:{}/{database}", self.port())
    }

    /// A program of the same version as the server, such as `pg_dump`.
    pub fn client(&self, program: &str) -> Command {
        let mut client = self.script("client");
        client.arg(program);
        client
    }

    pub fn psql(&self, user: &str, database: &str, sql: &str) -> Command {
        let mut psql = Command::new("psql");
        psql.args(["--no-psqlrc", "-qAt", "-v", "ON_ERROR_STOP=1", "-c", sql]);
        psql.arg(self.url(user, database));
        psql
    }
}
