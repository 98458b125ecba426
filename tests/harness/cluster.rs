use std::process::Command;

use serde_json::Value;

use crate::{
    Finished, PASSWORD, Postgres, Process, RabbitMq, nehive, nehive_worker, run, wait_until,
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

    /// With a schema, and leases that are short so that tests need not wait long.
    pub fn on(postgres: &'a Postgres, rabbitmq: &'a RabbitMq) -> Self {
        let cluster = Self::empty(postgres, rabbitmq);
        cluster.run("migrate").success();
        cluster.sql("update nehive.settings set lease = '5 seconds'");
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

    pub fn queue(&self) -> String {
        format!("nehive.{}.slices", self.sql("select id from nehive.settings"))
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
            "select count(*) = p.slices_total and count(distinct (instance, index_start)) = p.slices_total
                and sum(orders_tried) = (select sum(orders_tried) from nehive.best_results where campaign = '{name}')
             from nehive.slice_results join nehive.campaign_progress p using (campaign)
             where campaign = '{name}' group by p.slices_total"
        ));
        assert_eq!(counted_once, "t");
    }
}

fn without_seconds(mut results: Value) -> Value {
    for result in results.as_array_mut().unwrap() {
        result["seconds"].take();
    }
    results
}
