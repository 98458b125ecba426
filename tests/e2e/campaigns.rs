//! Campaigns when nothing goes wrong.

use harness::{
    Cluster, PASSWORD, Postgres, Process, RabbitMq, free_ports, nehive, nehive_worker, run,
};

#[test]
fn three_workers_give_the_local_answer_with_any_slice_size() {
    let cluster = Cluster::shared();
    let _processes = [cluster.serve(), cluster.worker(), cluster.worker(), cluster.worker()];
    for (name, method, slicing) in [
        ("a", "ss1", "--slice-orders 7"),
        ("b", "ss2", "--slice-orders 50"),
        ("c", "ss2", ""),
        ("d", "neh", ""),
    ] {
        let search = format!("ta001 ta036 ta092 --method {method} --orders 300 --seed 4");
        cluster.run(&format!("submit {search} --name {name} {slicing}")).success();
        cluster.assert_equals_local(name, &search);
    }
    assert_eq!(cluster.json("list").as_array().unwrap().len(), 4);
    assert_eq!(cluster.json("status last")["name"], "d");
}

#[test]
fn submit_wait_creates_the_schema_dispatches_and_fills_every_view() {
    let cluster = Cluster::empty(Postgres::shared(), RabbitMq::shared());
    cluster.run("list").says(1, "nehive migrate");
    let _worker = cluster.worker();
    let results = cluster
        .json("submit ta036 ta037 --method ss1 --orders all --slice-orders 40 --name all --wait");
    assert_eq!([&results[0]["makespan"], &results[1]["makespan"]], [2835, 2732]);

    for (query, rows) in [
        (
            "campaign, instance, jobs, machines, method, makespan, best_known, deviation_pct, orders_tried,
             cardinality(sequence), pg_typeof(sequence), pg_typeof(order_index) from nehive.best_results limit 1",
            "all|ta036|50|5|ss1|2835|2829|0.21|96|50|integer[]|numeric",
        ),
        (
            "index_start, index_end, orders_tried from nehive.slice_results where instance = 'ta036' order by 1",
            "0|40|40\n40|80|40\n80|96|16",
        ),
        ("state, slices_total, slices_done, slices_failed from nehive.campaign_progress", "done|61|61|0"),
        ("jobs, machines, mean_deviation_pct, cpu_seconds > 0 from nehive.class_summary", "50|5|0.23|t"),
        ("sum(orders), min(makespan) from nehive.makespan_counts where instance = 'ta037'", "2304|2732"),
        (
            "count(*) from pg_class where relnamespace = 'nehive'::regnamespace and relkind = 'v'
             and obj_description(oid) is null",
            "0",
        ),
    ] {
        assert_eq!(cluster.sql(&format!("select {query}")), rows);
    }
    cluster.run("submit ta036 --method neh --name plain --wait").success();
    let records = cluster.sql("select instance, campaign, makespan from nehive.records order by 1");
    assert_eq!(records, "ta036|all|2835\nta037|all|2732");
}

#[test]
fn a_campaign_that_nobody_runs_says_what_to_start() {
    let cluster = Cluster::shared();
    let submitted = cluster.run("submit ta001 --name idle --format json");
    let status = submitted.says(0, "`nehive-worker`").says(0, "`nehive serve`").json();
    assert_eq!((&status["state"], &status["slices_done"]), (&"running".into(), &0.into()));
    assert!(cluster.json("results idle")[0]["makespan"].is_null());

    let wait = cluster.start("wait idle");
    wait.wait_for_log("`nehive-worker`");
    let _worker = cluster.worker();
    assert!(wait.finish().success().stdout.contains("1286"));
}

#[test]
fn a_service_out_of_reach_is_named_without_its_password() {
    let closed = free_ports();
    let healthy = Cluster::shared();
    let no_database = Cluster {
        database_url: format!("postgres://u:{PASSWORD}@127.0.0.1:{closed}/d"),
        ..healthy.clone()
    };
    no_database.run("list").says(1, &format!("cannot reach PostgreSQL at 127.0.0.1:{closed}/d"));

    let no_broker =
        Cluster { amqp_url: format!("amqp://u:{PASSWORD}@127.0.0.1:{closed}"), ..healthy.clone() };
    let unreachable = format!("cannot reach RabbitMQ at 127.0.0.1:{closed}");
    no_broker.run("submit ta001 --name x --wait").says(1, &unreachable);
    assert_eq!(healthy.count("nehive.campaign_progress"), 0);

    let worker = Process::start(&mut no_broker.connected(nehive_worker("--log-level trace")));
    worker.wait_for_log(&unreachable);
    assert!(!worker.log().contains(PASSWORD));
    assert!(!healthy.run("submit --help").success().stdout.contains(PASSWORD));
    run(&mut nehive("list")).says(2, "DATABASE_URL is not set");
}

#[test]
fn what_sql_prints_can_be_handed_back() {
    let cluster = Cluster::shared();
    let _worker = cluster.worker();
    let result = &cluster
        .run("submit ta111 ta111 --orders 32 --name c --wait --format json")
        .says(0, "counted once")
        .json();
    assert_eq!(cluster.count("nehive.best_results"), 1);
    for view in ["best_results", "slice_results", "records"] {
        let index = cluster.sql(&format!(
            "select order_index_text, pg_typeof(order_index_text) from nehive.{view}"
        ));
        assert_eq!(index, format!("{}|text", result[0]["order_index"].as_str().unwrap()));
    }
    let sequence = cluster.sql("select sequence from nehive.records");
    assert_eq!(
        cluster.json(&format!("check ta111 --sequence {sequence}"))[0]["makespan"],
        result[0]["makespan"]
    );
}

#[test]
fn a_hostile_name_stays_text() {
    let cluster = Cluster::shared();
    let name = "=1+1'; drop table nehive.slices; --\u{1b}[2J";
    run(cluster.command("submit ta001 --name").arg(name)).success();
    assert_eq!(cluster.json("list")[0]["name"], name);
    assert!(cluster.run("list").stdout.contains(r"--\u{1b}[2J"));
    assert!(cluster.run("list --format csv").stdout.contains("\n'=1+1"));
    run(cluster.command("submit ta002 --name").arg(name)).says(2, "already");
    cluster.run("status other").says(2, "no campaign \"other\"");
}
