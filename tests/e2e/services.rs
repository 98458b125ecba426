//! What PostgreSQL, PgBouncer and RabbitMQ really do.

use std::process::Command;

use harness::{Cluster, PASSWORD, PgBouncer, Postgres, Process, RabbitMq, run, wait_until};

const SEARCH: &str = "ta101 ta102 --orders 1024";

fn submit(cluster: &Cluster<'_>) {
    cluster.run(&format!("submit {SEARCH} --name c --slice-orders 64")).success();
}

#[test]
fn a_restored_dump_runs_beside_its_original_on_a_queue_of_its_own() {
    let original = Cluster::shared();
    submit(&original);
    let first = original.serve();
    original.wait_for_rows("nehive.slices where state = 'queued'", 2);
    let copy = Cluster::empty(original.postgres, original.rabbitmq);
    let mut dump = original.postgres.client("pg_dump");
    let dump = run(dump.args(["--schema=nehive", &original.database_url])).success().stdout;
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, dump).unwrap();
    let mut restore = original.postgres.client("psql");
    run(restore.args(["-v", "ON_ERROR_STOP=1", &copy.database_url, "-f"]).arg(file.path()))
        .success();

    // The dump names the original's queue, which this worker must leave alone.
    let early = copy.worker();
    early.wait_for_log("no dispatcher is alive");
    assert!(!early.log().contains("slice="));
    let others = [copy.serve(), original.worker()];
    for cluster in [&original, &copy] {
        cluster.assert_equals_local("c", SEARCH);
    }
    assert_ne!(original.queue(), copy.queue());
    assert!(
        [&first, &early, &others[0], &others[1]]
            .iter()
            .all(|process| !process.log().contains("not queued"))
    );
}

#[test]
fn queries_behind_a_lock_give_up_and_do_not_pile_up() {
    let cluster = Cluster::shared();
    let [coordinator, worker] = [cluster.serve(), cluster.worker()];
    cluster.wait_for_rows("nehive.workers", 1);
    let block = "begin; lock nehive.slices, nehive.heartbeats; select pg_sleep(170)";
    let _blocker = Process::start(&mut cluster.postgres.psql("nehive", &cluster.database, block));
    let sessions = "pg_stat_activity where datname = current_database()";
    let waiting =
        format!("{sessions} and application_name = 'nehive' and wait_event_type = 'Lock'");
    let mut seen = std::collections::HashSet::new();
    wait_until("each has tried several times", || {
        let backends = cluster.sql(&format!("select pid from {waiting}"));
        assert!(backends.lines().count() <= 4, "{backends}");
        seen.extend(backends.lines().map(String::from));
        seen.len() >= 8
    });
    assert!([&coordinator, &worker].iter().all(|process| process.log().contains("lock timeout")));
    cluster.sql(&format!(
        "select pg_terminate_backend(pid) from {sessions} and wait_event = 'PgSleep'"
    ));
    submit(&cluster);
    cluster.assert_equals_local("c", SEARCH);
}

#[test]
fn pgbouncer_works_by_the_session_and_is_refused_by_the_transaction() {
    let direct = Cluster::empty(Postgres::shared(), RabbitMq::shared());
    let through = |pooler: &PgBouncer| Cluster {
        database_url: pooler.url(&direct.database),
        ..direct.clone()
    };
    let pooler = PgBouncer::before(direct.postgres, "session");
    let pooled = through(&pooler);
    submit(&pooled);
    let [first, _worker] = [pooled.serve(), pooled.worker()];
    first.wait_for_log("dispatching");
    let second = pooled.serve();
    pooled.assert_equals_local("c", SEARCH);
    pooled.run("doctor").success();
    assert!(!second.log().contains("dispatching"));
    drop(first);
    second.wait_for_log("dispatching");

    for mode in ["transaction", "statement"] {
        let pooler = PgBouncer::before(direct.postgres, mode);
        let pooled = through(&pooler);
        pooled.run("list").says(1, "pool_mode to session");
        for process in [pooled.serve(), pooled.worker()] {
            process.finish().says(1, "pool_mode to session");
        }
    }
}

#[test]
fn a_campaign_outlives_the_broker_node_that_held_its_queue() {
    let [survivor, _third, doomed] = RabbitMq::cluster();
    let cluster = Cluster::on(Postgres::shared(), &survivor);
    submit(&cluster);
    let first = Cluster { amqp_url: doomed.url(), ..cluster.clone() }.serve();
    cluster.wait_for_rows("nehive.slices where state = 'queued'", 2);
    doomed.crash();
    first.wait_for_log("cannot reach RabbitMQ");
    let _processes = [cluster.serve(), cluster.worker()];
    cluster.assert_equals_local("c", SEARCH);
}

#[test]
fn the_owner_of_a_schema_migrates_without_the_right_to_create_one() {
    let cluster = Cluster::empty(Postgres::shared(), RabbitMq::shared());
    let owner = format!("{}_owner", cluster.database);
    cluster.sql(&format!("create role {owner} login password '{PASSWORD}'"));
    let limited = Cluster {
        database_url: cluster.postgres.url(&owner, &cluster.database),
        ..cluster.clone()
    };
    limited.run("migrate").says(1, "permission denied");
    cluster.sql(&format!("create schema nehive authorization {owner}"));
    let _worker = limited.worker();
    limited.run("submit ta036 --name c --wait").success();
}

#[test]
fn two_databases_get_roles_of_their_own_and_a_failed_grant_is_an_error() {
    // Roles are the server's, and these have their default names.
    let postgres = Postgres::started();
    let [one, other] = [(); 2].map(|()| Cluster::on(&postgres, RabbitMq::shared()));
    let grant = |cluster: &Cluster<'_>| cluster.run_file("deploy/grants.sql", &[]);
    for _ in 0..2 {
        assert!(grant(&one).success().stdout.contains("are nehive_worker,"));
        assert!(
            grant(&other).success().stdout.contains(&format!("are {}_worker,", other.database))
        );
    }
    other.run_file("deploy/grants.sql", &["-v", "prefix=nehive"]).says(3, "serves the database");
    one.sql(&format!("create role node login password '{PASSWORD}' in role nehive_worker"));
    let read = |cluster: &Cluster<'_>| -> Command {
        postgres.psql("node", &cluster.database, "table nehive.instances")
    };
    run(&mut read(&one)).success();
    run(&mut read(&other)).says(1, "permission denied");
    grant(&Cluster::empty(&postgres, RabbitMq::shared())).says(3, "\"nehive\" does not exist");
}
