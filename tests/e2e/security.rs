//! TLS and database roles.

use std::fs;
use std::path::Path;
use std::process::Command;

use harness::{Cluster, PASSWORD, Postgres, RabbitMq, open_folder, run};

const SEARCH: &str = "ta036 ta051 --orders 64";

/// Makes an authority `ca.crt`, and `server.crt` for 127.0.0.1 signed by it.
fn make_certificates(folder: &Path) {
    let common = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2";
    for rest in [
        "-keyout ca.key -out ca.crt -subj /CN=test-authority",
        "-keyout server.key -out server.crt -subj /CN=test-server -CA ca.crt -CAkey ca.key \
         -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE",
    ] {
        run(Command::new("openssl")
            .args(common.split(' '))
            .args(rest.split_whitespace())
            .current_dir(folder))
        .success();
    }
}

#[test]
fn a_campaign_runs_over_tls_and_an_unknown_certificate_is_refused() {
    let certificates = open_folder();
    make_certificates(certificates.path());
    let at = certificates.path().display();
    let (postgres, rabbitmq) = (Postgres::stopped(), RabbitMq::stopped());
    let tls_port = rabbitmq.port() + 3;
    fs::copy(certificates.path().join("server.key"), postgres.folder().join("server.key")).unwrap();
    let settings =
        format!("ssl = on\nssl_cert_file = '{at}/server.crt'\nssl_key_file = '../server.key'\n");
    fs::write(postgres.folder().join("extra.conf"), settings).unwrap();
    let settings = format!(
        "listeners.ssl.1 = 127.0.0.1:{tls_port}\nssl_options.cacertfile = {at}/ca.crt\n\
         ssl_options.certfile = {at}/server.crt\nssl_options.keyfile = {at}/server.key\n"
    );
    fs::write(rabbitmq.folder().join("extra.conf"), settings).unwrap();
    postgres.start();
    rabbitmq.start();

    let plain = Cluster::on(&postgres, &rabbitmq);
    let untrusted = Cluster {
        database_url: format!("{}?sslmode=verify-full", plain.database_url),
        amqp_url: format!("amqps://nehive:{PASSWORD}@127.0.0.1:{tls_port}/%2f"),
        ..plain.clone()
    };
    let trusted = Cluster {
        database_url: format!("{}&sslrootcert={at}/ca.crt", untrusted.database_url),
        amqp_url: format!("{}?cacertfile={at}/ca.crt", untrusted.amqp_url),
        ..plain.clone()
    };
    let _processes = [trusted.serve(), trusted.worker()];
    trusted.run(&format!("submit {SEARCH} --name c")).success();
    trusted.assert_equals_local("c", SEARCH);
    let sessions = "select bool_and(ssl) from pg_stat_ssl join pg_stat_activity using (pid) where application_name = 'nehive'";
    assert_eq!(trusted.sql(sessions), "t");

    let report = untrusted.run("doctor").says(1, "2 of 3 checks failed").stdout;
    assert_eq!(report.matches("invalid peer certificate").count(), 2, "{report}");

    let with = |query: &str| Cluster {
        database_url: format!("{}?{query}", plain.database_url),
        ..plain.clone()
    };
    with(&format!("sslmode=require&sslrootcert={at}/ca.crt")).run("list").success();
    let other = open_folder();
    make_certificates(other.path());
    let foreign = format!("sslmode=require&sslrootcert={}/ca.crt", other.path().display());
    with(&foreign).run("list").says(1, "invalid peer certificate");
}

#[test]
fn a_demand_for_tls_is_never_dropped() {
    let plain = Cluster::shared();
    for (query, status, words) in
        [("ssl=true", 1, "does not support TLS"), ("channel_binding=require", 2, "channel_binding")]
    {
        let database_url = format!("{}?{query}", plain.database_url);
        Cluster { database_url, ..plain.clone() }.run("list").says(status, words);
    }
}

#[test]
fn workers_cannot_change_results_and_analysts_only_read() {
    let owner = Cluster::shared();
    let (node, analyst) = (owner.login("node", "worker"), owner.login("reader", "analyst"));

    let _processes = [owner.serve(), node.worker()];
    owner.run(&format!("submit {SEARCH} --name c")).success();
    analyst.assert_equals_local("c", SEARCH);
    analyst.run("status c").success();
    analyst.run("delete c --yes").says(1, "permission denied");

    assert_eq!(analyst.try_sql("select count(*) from nehive.best_results").success().stdout, "2\n");
    analyst.try_sql("select nehive.return_slice(1, null, null)").says(1, "permission denied");
    for user in [node, analyst] {
        for change in [
            "delete from nehive.results",
            "update nehive.results set makespan = 1",
            "update nehive.entries set makespan = 1",
            "truncate nehive.tallies",
            "delete from nehive.slices",
            "delete from nehive.refusals",
            "select nehive.count_reports('{}')",
        ] {
            user.try_sql(change).says(1, "permission denied");
        }
    }
}
