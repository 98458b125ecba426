//! What a released schema holds must outlive every migration.

use harness::{Cluster, Postgres, RabbitMq, repository};

#[test]
fn campaigns_of_the_first_schema_go_on_after_migrate() {
    let (postgres, rabbitmq) = (Postgres::shared(), RabbitMq::shared());
    let cluster = Cluster::empty(postgres, rabbitmq);
    let first =
        std::fs::read_to_string(repository().join("migrations/0001_campaigns.sql")).unwrap();
    let role = format!("{}_worker", cluster.database);
    cluster.sql(&format!("create schema nehive; {first}"));
    cluster.sql(&format!(
        "create table nehive.migrations (
             version bigint primary key, description text not null,
             installed_on timestamptz not null default now(), success boolean not null,
             checksum bytea not null, execution_time bigint not null);
         insert into nehive.migrations
             values (1, 'campaigns', now(), true, sha384(convert_to($sql${first}$sql$, 'UTF8')), 0);
         create role {role};
         grant execute on function nehive.claim_slice, nehive.finish_slice to {role}"
    ));
    cluster.sql(include_str!("schema_1_rows.sql"));
    let views = "select b::text, p::text from nehive.best_results b join nehive.campaign_progress p using (campaign) order by campaign";
    let before = cluster.sql(views);
    cluster.run("list").says(1, "nehive migrate");

    cluster.run("migrate").success();
    assert_eq!(cluster.sql(views), before);
    let may_run = |function| {
        format!("has_function_privilege('{role}', 'nehive.{function}'::regproc, 'execute')")
    };
    assert_eq!(
        cluster.sql(&format!(
            "select {}, {}",
            may_run("finish_slice"),
            may_run("latest_checkpoint")
        )),
        "t|t"
    );

    let _processes = [cluster.serve(), cluster.worker()];
    cluster.assert_equals_local("ties", "ta036 --method ss1 --orders all");
    cluster.assert_equals_local("width", "ta036 --method beam --width 8");
    cluster.assert_equals_local("iterations", "ta036 --method ig --iterations 100");
    assert!(cluster.json("wait time")[0]["makespan"].as_u64() <= Some(2850));
}
