use harness::{Cluster, Postgres, Proxy, RabbitMq};

use super::*;

#[test]
fn the_database_crashes_and_returns() {
    let postgres = Postgres::started();
    let cluster = Cluster::on(&postgres, RabbitMq::shared());
    submit(&cluster);
    let wait = cluster.start("wait c");
    wait.wait_for_log("no worker is alive");
    let [_coordinator, worker] = [cluster.serve(), cluster.worker()];
    cluster.wait_for_rows(DONE, 2);
    postgres.crash();
    worker.wait_for_log("cannot reach PostgreSQL");
    postgres.start();
    cluster.assert_equals_local("c", SEARCH);
    wait.finish().success();
}

#[test]
fn the_connections_to_the_database_go_silent() {
    let cluster = Cluster::shared();
    let proxy = Proxy::to(cluster.postgres.port());
    let _processes = under_way(&Cluster {
        database_url: proxy.reroute(&cluster.database_url),
        ..cluster.clone()
    });
    proxy.silence();
    assert_unfinished(&cluster);
    cluster.assert_equals_local("c", SEARCH);
}

#[test]
fn the_services_start_after_the_worker_and_the_coordinator() {
    let (postgres, rabbitmq) = (Postgres::stopped(), RabbitMq::stopped());
    let cluster = Cluster {
        database: "nehive".into(),
        database_url: postgres.url("nehive", "nehive"),
        amqp_url: rabbitmq.url(),
        postgres: &postgres,
        rabbitmq: &rabbitmq,
    };
    let processes = [cluster.serve(), cluster.worker()];
    processes.iter().for_each(|process| process.wait_for_log("cannot reach PostgreSQL"));
    postgres.start();
    submit(&cluster);
    processes.iter().for_each(|process| process.wait_for_log("cannot reach RabbitMQ"));
    rabbitmq.start();
    cluster.assert_equals_local("c", SEARCH);
}

#[test]
fn a_schema_newer_than_the_binary_is_refused() {
    let cluster = Cluster::shared();
    let running = [cluster.serve(), cluster.worker()];
    cluster.wait_for_rows("nehive.workers", 1);
    cluster.sql("insert into nehive.migrations values (999, 'future', now(), true, '', 0)");
    let commands =
        ["migrate", "list", "submit ta001 --name c"].map(|command| cluster.start(command));
    for process in running.into_iter().chain(commands) {
        process.finish().says(1, "schema version 999, newer");
    }
}
