use harness::http::{address, get};
use harness::{Cluster, Postgres, Proxy, RabbitMq};

use super::*;

#[test]
fn the_broker_restarts_and_then_loses_its_data() {
    let rabbitmq = RabbitMq::started();
    let cluster = Cluster::on(Postgres::shared(), &rabbitmq);
    let _processes = under_way(&cluster);
    rabbitmq.crash();
    rabbitmq.start();
    cluster.wait_for_rows(DONE, cluster.count(DONE) + 2);

    rabbitmq.crash();
    assert_unfinished(&cluster);
    std::fs::remove_dir_all(rabbitmq.folder().join("data")).unwrap();
    rabbitmq.start();
    cluster.assert_equals_local("c", SEARCH);
}

#[test]
fn the_queue_is_purged_and_then_deleted() {
    let cluster = Cluster::shared();
    submit(&cluster);
    let coordinator = cluster.serve();
    coordinator.wait_for_log("dispatching");
    harness::wait_until("the queue is emptied", || {
        !cluster.rabbitmq.drain(&cluster.queue()).is_empty()
    });
    coordinator.wait_for_log("messages went missing");

    let worker = cluster.worker();
    cluster.wait_for_rows(DONE, 2);
    cluster.rabbitmq.delete_queue(&cluster.queue());
    assert_unfinished(&cluster);
    cluster.assert_equals_local("c", SEARCH);
    assert!(worker.log().contains("ended the subscription"));
}

#[test]
fn the_broker_raises_a_memory_alarm() {
    let rabbitmq = RabbitMq::started();
    let cluster = Cluster::on(Postgres::shared(), &rabbitmq);
    let [coordinator, _worker] = [cluster.serve(), cluster.worker()];
    rabbitmq.control("set_vm_memory_high_watermark 0");
    submit(&cluster);
    assert!(cluster.run("doctor").says(1, "failed").stdout.contains("alarm"));
    coordinator.wait_for_log("alarm");
    cluster.run("status c").says(0, "alarm");
    let health = || get(&address(&coordinator), "/healthz");
    assert!(health().contains(" 503 "));
    // Well past the time after which a silent connection is replaced.
    let since = cluster.sql("select now()");
    cluster.wait_for_rows(
        &format!("nehive.dispatcher where troubled_at > '{since}'::timestamptz + '22 s'"),
        1,
    );
    assert_eq!(coordinator.log().matches("dispatching").count(), 1);
    assert_unfinished(&cluster);
    rabbitmq.control("set_vm_memory_high_watermark 0.4");
    cluster.assert_equals_local("c", SEARCH);
    harness::wait_until("it is healthy again", || health().contains(" 200 "));
}

#[test]
fn the_connections_to_the_broker_go_silent() {
    let direct = Cluster::shared();
    let proxy = Proxy::to(direct.rabbitmq.port());
    let cluster = Cluster { amqp_url: proxy.reroute(&direct.amqp_url), ..direct };
    let _processes = under_way(&cluster);
    proxy.silence();
    assert_unfinished(&cluster);
    cluster.assert_equals_local("c", SEARCH);
}

#[test]
fn a_slice_outlasts_the_acknowledgement_time_out() {
    let rabbitmq = RabbitMq::stopped();
    let settings = "[{rabbit, [{consumer_timeout, 300}, {channel_tick_interval, 100}]}].";
    std::fs::write(rabbitmq.folder().join("advanced.config"), settings).unwrap();
    rabbitmq.start();
    let cluster = Cluster::on(Postgres::shared(), &rabbitmq);
    cluster.sql("update nehive.settings set lease = '1 hour'");
    let [_coordinator, worker] = frozen_in_mid_slice(&cluster);
    // The message comes back when the broker gives up on the worker, however fast this machine is.
    harness::wait_until("the broker gives up", || {
        worker.signal("CONT");
        worker.signal("STOP");
        worker.log().contains("cannot reach RabbitMQ")
    });
    worker.signal("CONT");
    cluster.assert_equals_local("c", LONG_SEARCH);
    assert_eq!(worker.log().matches("claimed a slice").count(), 1);
}
