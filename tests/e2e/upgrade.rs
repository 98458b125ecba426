//! What a released schema holds must outlive every migration.

use std::collections::BTreeSet;

use harness::{Cluster, PASSWORD, Postgres, Process, RabbitMq, repository, wait_until};

/// Of the migration as it was released.
const SECOND_CHECKSUM: &str = "e0cfdea6e592862ef76f139d5353b7fab949c195acd3eeffe05e837d83af651eb6742e30c1a204e1431cd3d64545ee04";

fn of_schema_1() -> Cluster<'static> {
    let cluster = Cluster::empty(Postgres::shared(), RabbitMq::shared());
    let first =
        std::fs::read_to_string(repository().join("migrations/0001_campaigns.sql")).unwrap();
    cluster.sql(&format!("create schema nehive; {first}"));
    cluster.sql(include_str!("schema_1_rows.sql"));
    cluster.sql("update nehive.settings set lease = '5 seconds'");
    cluster
}

/// A query for each view, of the columns that it has now.
fn view_queries(cluster: &Cluster<'_>) -> String {
    cluster.sql(
        "select format('select (%s)::text from nehive.%I order by 1;',
                       string_agg(quote_ident(column_name), ', ' order by ordinal_position), table_name)
         from information_schema.columns join information_schema.views using (table_schema, table_name)
         where table_schema = 'nehive' group by table_name",
    )
}

#[test]
fn campaigns_of_the_first_schema_migrate_whole_and_go_on() {
    let cluster = of_schema_1();
    let login = |group: &str, grants: &str| {
        let role = format!("{}_{group}", cluster.database);
        cluster.sql(&format!(
            "create role {role} login password '{PASSWORD}'; grant usage on schema nehive to {role}; {}",
            grants.replace("ROLE", &role)
        ));
        Cluster { database_url: cluster.postgres.url(&role, &cluster.database), ..cluster.clone() }
    };
    let analyst = login("analyst", "grant select on all tables in schema nehive to ROLE");
    let node = login(
        "worker",
        "grant select on nehive.migrations, nehive.settings, nehive.instances to ROLE;
         grant execute on all functions in schema nehive to ROLE",
    );
    let views = view_queries(&cluster);
    let rows = || views.lines().map(|query| cluster.sql(query)).collect::<Vec<_>>();
    let before = rows();
    assert_eq!(before.len(), 9);
    cluster.run("list").says(1, "nehive migrate");

    assert_eq!(cluster.json("migrate")["schema_version"], 3);
    assert_eq!(rows(), before);
    // What a worker of the first release asks every second. It exits at a version above its own.
    let asked = node
        .try_sql("select (select max(version) from nehive.migrations), id from nehive.settings");
    assert!(asked.success().stdout.starts_with("3|"));

    let _processes = [cluster.serve(), node.worker()];
    cluster.run("resume paused").success();
    cluster.run("resume cancelled").success();
    for (name, method) in [
        ("finished", "ss1 --orders all"),
        ("ties", "ss2 --orders all"),
        ("width", "beam --width 8"),
        ("iterations", "ig --iterations 100"),
        ("paused", "neh"),
        ("cancelled", "neh"),
    ] {
        analyst.assert_equals_local(name, &format!("ta036 --method {method}"));
        analyst.run(&format!("verify {name} --rerun 1")).success();
    }
    assert!(cluster.json("wait time")[0]["makespan"].as_u64() <= Some(2850));
    assert_eq!(analyst.json("verify workshop --rerun 1")[0]["proof"], "confirmed");
    cluster.run("submit ta036 --method neh --name paused").says(0, "submitted already");
    for name in ["ties", "width", "iterations", "paused", "time"] {
        let stored = cluster.json(&format!("status {name}"))["settings"].take();
        let mut own = cluster.json(&format!("results {name}"))[0]["settings"].take();
        own.as_object_mut().unwrap().remove("threads");
        assert_eq!(stored, own);
    }
    cluster.run("extend ties --seeds 1").success();
    analyst.assert_equals_local("ties", "ta036 --method ss2 --orders all --seeds 0-1");
    cluster.run("submit ta014 --method prove --name proof").success();
    analyst.assert_proved("proof");
}

#[test]
fn campaigns_of_the_second_schema_migrate_whole_and_go_on() {
    let cluster = of_schema_1();
    let folder = std::fs::read_dir(repository().join("migrations/0002_checks")).unwrap();
    let files: BTreeSet<_> = folder.map(|file| file.unwrap().path()).collect();
    let second: String = files.iter().map(|file| std::fs::read_to_string(file).unwrap()).collect();
    cluster.sql(&format!(
        "{second}
         insert into nehive.migrations (version, description, success, checksum, execution_time)
         values (2, 'checks', true, decode('{SECOND_CHECKSUM}', 'hex'), 0)"
    ));
    let views = view_queries(&cluster);
    let rows = || views.lines().map(|query| cluster.sql(query)).collect::<Vec<_>>();
    let before = rows();
    cluster.run("list").says(1, "schema version 2");
    cluster.run("migrate").success();
    assert_eq!(rows(), before);
    let _processes = [cluster.serve(), cluster.worker()];
    cluster.assert_equals_local("ties", "ta036 --method ss2 --orders all");
}

#[test]
fn a_migration_that_is_cut_off_leaves_the_old_schema() {
    let cluster = of_schema_1();
    let schema =
        || (view_queries(&cluster), cluster.count("pg_attribute"), cluster.count("pg_proc"));
    let before = schema();
    // The lock stops it with most tables changed.
    let block = "begin; lock nehive.heartbeats; select pg_sleep(170)";
    let _blocker = Process::start(&mut cluster.postgres.psql("nehive", &cluster.database, block));
    let sessions = |waiting: &str| {
        format!("pg_stat_activity where datname = current_database() and wait_event = '{waiting}'")
    };
    cluster.wait_for_rows(&sessions("PgSleep"), 1);
    let migration = cluster.start("migrate");
    cluster.wait_for_rows(&sessions("relation"), 1);
    drop(migration);
    cluster.sql(&format!("select pg_terminate_backend(pid) from {}", sessions("PgSleep")));
    let own = "pg_stat_activity where datname = current_database() and application_name = 'nehive'";
    wait_until("its session ends", || cluster.count(own) == 0);

    assert_eq!(schema(), before);
    cluster.run("list").says(1, "schema version 1");
    cluster.run("migrate").success();
    assert_eq!(cluster.json("list").as_array().unwrap().len(), 8);
}
