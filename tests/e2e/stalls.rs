//! Wherever work waits, something says why.

use harness::http::{address, get};
use harness::{Cluster, Postgres, Process, RabbitMq, nehive_worker, wait_until};

const ENDLESS: &str = "ta101 --orders 1e7 --slice-orders 1000";

fn leaving_worker(cluster: &Cluster<'_>) -> String {
    let worker = Process::start(&mut cluster.connected(nehive_worker("--exit-when-idle 5s")));
    let log = worker.finish().says(0, "leaving while work waits").stderr;
    assert!(!log.contains("nothing to do"), "{log}");
    log
}

#[test]
fn an_interrupted_wait_and_a_leaving_worker_say_that_no_dispatcher_is_left() {
    let cluster = Cluster::shared();
    let wait = cluster.start(&format!("submit {ENDLESS} --name c --wait"));
    wait.wait_for_log("no worker is alive");
    wait.signal("INT");
    wait.finish().says(1, "`nehive wait` takes \"c\" up again").says(1, "no dispatcher is alive");
    assert!(leaving_worker(&cluster).contains("no dispatcher is alive"));
    cluster.run("list").says(0, "no dispatcher is alive");
}

#[test]
fn a_pause_is_named_everywhere() {
    let cluster = Cluster::shared();
    cluster.run(&format!("submit {ENDLESS} --name c")).success();
    cluster.run("pause c").says(0, "\"c\" is paused");
    let coordinator = cluster.serve();
    assert!(leaving_worker(&cluster).contains("is paused"));
    cluster.start("wait c").wait_for_log("is paused");
    assert!(get(&address(&coordinator), "/").contains("is paused"));
    assert!(cluster.run("doctor").stdout.contains("is paused"));
}

#[test]
fn a_worker_on_another_virtual_host_exits_and_doctor_fails() {
    let cluster = Cluster::shared();
    cluster.sql("update nehive.settings set lease = '1 hour'");
    let host = &cluster.database;
    cluster.rabbitmq.control(&format!("add_vhost {host}"));
    cluster.rabbitmq.control(&format!("set_permissions -p {host} nehive .* .* .*"));
    let astray = Cluster { amqp_url: cluster.amqp_url.replace("%2f", host), ..cluster.clone() };
    let _processes = [cluster.serve(), cluster.worker()];
    wait_until("all is well", || cluster.run("doctor").code == Some(0));

    assert!(
        astray.run("doctor").says(1, "1 of 8").stdout.contains("another broker or virtual host")
    );
    astray.worker().finish().says(1, "(virtual host /)").says(1, &format!("(virtual host {host})"));
    assert!(
        cluster.run("doctor").says(1, "1 of 8").stdout.contains("another broker or virtual host")
    );
}

#[test]
fn a_worker_on_another_broker_exits_even_if_it_came_first() {
    let other = RabbitMq::started();
    let cluster = Cluster::on(Postgres::shared(), RabbitMq::shared());
    let worker = Cluster { amqp_url: other.url(), ..cluster.clone() }.worker();
    cluster.wait_for_rows("nehive.workers", 1);
    let _coordinator = cluster.serve();
    worker.finish().says(1, &format!("another broker or virtual host, 127.0.0.1:{}", other.port()));
}

#[test]
fn workers_show_what_they_run_and_since_when() {
    let cluster = Cluster::shared();
    cluster.run("submit ta111 --orders 1e8 --slice-orders 1e8 --name long").success();
    let [coordinator, _worker] = [cluster.serve(), cluster.worker()];
    cluster.wait_for_rows("nehive.workers where slices_running = 1", 1);
    let worker = &cluster.json("workers")[0];
    assert_eq!(worker["running"][0], "long: ta111");
    let page = get(&address(&coordinator), "/workers");
    assert!(
        page.contains("long: ta111") && page.contains(worker["running_since"].as_str().unwrap())
    );
    assert_eq!(cluster.sql("select finished, instances_finished from nehive.class_summary"), "f|0");
}
