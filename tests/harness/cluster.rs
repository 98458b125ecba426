use std::process::Command;

use serde_json::Value;

use crate::{
    Finished, PASSWORD, Postgres, Process, RabbitMq, nehive, nehive_worker, repository, run,
    wait_until,
};

/// A database of its own, a broker, and the commands that use them.
#[derive(Clone)]
pub struct Cluster<'a> {
    pub postgres: &'a Postgres,
    pub rabbitmq: &'a RabbitMq,
    pub database: String,
    pub database_url: String,
    pub amqp_url: String,
}

impl<'a> Cluster<'a> {
    /// On the shared servers, with a schema and short leases.
    pub fn shared() -> Self {
        Self::on(Postgres::shared(), RabbitMq::shared())
    }

    /// With a schema, and leases that are short so that tests need not wait long. No slice runs
    /// twice by lot, so that tests can count claims.
    pub fn on(postgres: &'a Postgres, rabbitmq: &'a RabbitMq) -> Self {
        let cluster = Self::empty(postgres, rabbitmq);
        cluster.run("migrate").success();
        cluster.sql("update nehive.settings set lease = '5 seconds', rerun_share = 0");
        cluster
    }

    /// With a database that nehive has never seen.
    pub fn empty(postgres: &'a Postgres, rabbitmq: &'a RabbitMq) -> Self {
        let database = format!("test_{}", uuid::Uuid::new_v4().simple());
        run(&mut postgres.psql("nehive", "nehive", &format!("create database {database}")))
            .success();
        Self {
            database_url: postgres.url("nehive", &database),
            amqp_url: rabbitmq.url(),
            postgres,
            rabbitmq,
            database,
        }
    }

    pub fn connected(&self, mut command: Command) -> Command {
        command.env("DATABASE_URL", &self.database_url).env("AMQP_URL", &self.amqp_url);
        command
    }

    pub fn command(&self, arguments: &str) -> Command {
        self.connected(nehive(arguments))
    }

    pub fn start(&self, arguments: &str) -> Process {
        Process::start(&mut self.command(arguments))
    }

    #[track_caller]
    pub fn run(&self, arguments: &str) -> Finished {
        let finished = self.start(arguments).finish();
        assert!(!format!("{finished:?}").contains(PASSWORD), "{finished:?}");
        finished
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        self.run(&format!("{arguments} --format json")).success().json()
    }

    /// A coordinator.
    pub fn serve(&self) -> Process {
        self.start("serve --listen 127.0.0.1:0")
    }

    /// A worker with one thread.
    pub fn worker(&self) -> Process {
        Process::start(&mut self.connected(nehive_worker("--threads 1 --log-level debug")))
    }

    /// The rows of a query, a line each, with `|` between columns.
    #[track_caller]
    pub fn sql(&self, sql: &str) -> String {
        run(&mut self.postgres.psql("nehive", &self.database, sql))
            .success()
            .stdout
            .trim_end()
            .to_owned()
    }

    #[track_caller]
    pub fn count(&self, from: &str) -> u64 {
        self.sql(&format!("select count(*) from {from}")).parse().unwrap()
    }

    #[track_caller]
    pub fn wait_for_rows(&self, from: &str, rows: u64) {
        wait_until(&format!("there are {rows} of {from}"), || self.count(from) >= rows);
    }

    /// The latest dispatcher's, once there has been one.
    pub fn queue(&self) -> String {
        self.wait_for_rows("nehive.dispatcher where queue is not null", 1);
        format!("nehive.{}.slices", self.sql("select queue from nehive.dispatcher"))
    }

    /// Runs a file as `psql -f` does, with no other help to notice an error.
    pub fn run_file(&self, file: &str, arguments: &[&str]) -> Finished {
        let mut psql = Command::new("psql");
        psql.args(["--no-psqlrc", "-f"]).arg(repository().join(file));
        run(psql.args(arguments).arg(&self.database_url))
    }

    /// The same cluster through a new login, in the group role of `deploy/grants.sql` with this suffix.
    pub fn login(&self, name: &str, group: &str) -> Self {
        let prefix = &self.database;
        self.run_file("deploy/grants.sql", &["-v", &format!("prefix={prefix}")]).success();
        let login = format!("{name}_{prefix}");
        self.sql(&format!(
            "create role {login} login password '{PASSWORD}' in role {prefix}_{group}"
        ));
        Self { database_url: self.postgres.url(&login, prefix), ..self.clone() }
    }

    /// As [`Self::sql`], but through this cluster's own login, and it may fail.
    pub fn try_sql(&self, sql: &str) -> Finished {
        let mut psql = Command::new("psql");
        run(psql.args(["--no-psqlrc", "-qAt", "-c", sql, &self.database_url]))
    }

    /// Waits for a campaign without dispatching it, and holds it to the promise: every slice is
    /// counted once, and the answer is that of `nehive solve` with the same arguments.
    #[track_caller]
    pub fn assert_equals_local(&self, name: &str, search: &str) {
        let mut wait = self.command(&format!("wait {name} --format json"));
        let remote = run(wait.env_remove("AMQP_URL")).success().json();
        let local = run(&mut nehive(&format!("solve {search} --format json"))).success().json();
        assert_eq!(without_seconds(remote), without_seconds(local));
        let counted_once = self.sql(&format!(
            "select count(*) = p.slices_total and count(distinct (instance, seed, index_start)) = p.slices_total
                and sum(orders_tried) = (select sum(orders_tried) from nehive.best_results where campaign = '{name}')
             from nehive.slice_results join nehive.campaign_progress p using (campaign)
             where campaign = '{name}' group by p.slices_total"
        ));
        assert_eq!(counted_once, "t");
    }

    /// Waits for a proof of benchmarks without dispatching it: each ends at its published optimum,
    /// and every range of it repeats.
    #[track_caller]
    pub fn assert_proved(&self, name: &str) {
        let mut wait = self.command(&format!("wait {name} --format json"));
        for result in run(wait.env_remove("AMQP_URL")).success().json().as_array().unwrap() {
            assert_eq!([&result["makespan"], &result["lower_bound"]], [&result["best_known"]; 2]);
            assert_eq!(result["optimal"], true);
        }
        self.run(&format!("verify {name} --rerun 1")).success();
    }
}

fn without_seconds(mut results: Value) -> Value {
    for result in results.as_array_mut().unwrap() {
        result["seconds"].take();
    }
    results
}
