//! The web pages, in a real browser and over plain HTTP.

use std::os::unix::fs::MetadataExt;
use std::process::Command;

use harness::http::{address, get, request};
use harness::{Cluster, PASSWORD, Process, free_ports, nehive_worker, run, wait_until};

/// The page as Chromium has built it.
fn browse(address: &str, path: &str) -> String {
    let profile = tempfile::tempdir().unwrap();
    let mut chromium = Command::new("chromium");
    chromium.args(
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
            .split(' '),
    );
    chromium.args(["--disable-component-update", "--disable-sync", "--dump-dom"]);
    if profile.path().metadata().unwrap().uid() == 0 {
        chromium.arg("--no-sandbox");
    }
    chromium
        .arg(format!("--user-data-dir={}", profile.path().display()))
        .arg(format!("http://{address}{path}"));
    run(&mut chromium).success().stdout
}

#[test]
fn a_browser_follows_a_campaign_down_to_its_charts() {
    let cluster = Cluster::shared();
    let (coordinator, worker) = (cluster.serve(), cluster.worker());
    let address = address(&coordinator);
    assert!(get(&address, "/").contains("No campaign yet"));
    let name = "<script>document.title='x'</script>";
    run(cluster.command("submit ta036 --method ss1 --slice-orders 8 --wait --name").arg(name))
        .success();

    let link = |page: &str, start: &str| {
        format!("{start}{}", page.split(start).nth(1).unwrap().split('"').next().unwrap())
    };
    let overview = browse(&address, "/");
    assert!(
        overview.contains("&lt;script&gt;")
            && !overview.contains("<script")
            && overview.contains("12 / 12"),
        "{overview}"
    );
    let campaign = link(&overview, "/campaigns/");
    let page = browse(&address, &campaign);
    assert!(page.contains("<td>2835</td><td>0.21%</td>"), "{page}");
    let instance = link(&page, &format!("{campaign}/instances/"));
    let page = browse(&address, &instance);
    assert!(
        page.matches("<svg").count() == 3
            && page.contains("plain NEH")
            && page.contains("critical path")
    );

    assert!(get(&address, &format!("{campaign}/results.csv")).contains("ta036,50,5,ss1,2835"));
    assert!(get(&address, &format!("{instance}/schedule.csv")).ends_with(",2835,true\n"));
    wait_until("the worker is listed", || get(&address, "/workers").contains("Orders a second"));
    assert!(
        get(&address, "/metrics")
            .contains(&format!("nehive_campaign_slices_done{{campaign=\"{name}\"}} 12"))
    );
    for missing in ["/campaigns/none".into(), format!("{campaign}/instances/1")] {
        assert!(get(&address, &missing).contains(" 404 "), "{missing}");
    }
    assert!(request(&address, "POST /", "Host: localhost").contains(" 405 "));
    assert!(request(&address, "GET /", "Host: elsewhere.example").contains(" 403 "));

    // A new worker has no sound copy of the instance at hand.
    drop(worker);
    cluster.sql("update nehive.instances set times[1] = 0 where jobs = 50");
    let _worker = cluster.worker();
    cluster.run("submit ta036 --name worse --wait").says(1, "failed");
    assert!(get(&address, "/failures").contains("do not match its hash"));
}

#[test]
fn beyond_loopback_it_needs_a_token() {
    let cluster = Cluster::shared();
    cluster.run("serve --listen 0.0.0.0:0").says(2, "NEHIVE_TOKEN");
    let coordinator = cluster.start("serve --listen 127.0.0.1:0 --token open-sesame");
    let address = address(&coordinator);
    for (header, status) in [
        ("Host: localhost", " 401 "),
        ("Authorization: Bearer open-sesamf", " 401 "),
        ("Authorization: Bearer open-sesame", " 200 "),
        ("Authorization: Basic YW5uOm9wZW4tc2VzYW1l", " 200 "),
    ] {
        assert!(request(&address, "GET /metrics", header).contains(status), "{header}");
    }
    assert!(get(&address, "/healthz").contains(" 200 "));
}

#[test]
fn pages_and_probes_say_when_the_database_is_down() {
    let healthy = Cluster::shared();
    let cluster = Cluster {
        database_url: format!("postgres://u:{PASSWORD}@127.0.0.1:{}/d", free_ports()),
        ..healthy.clone()
    };
    let worker = |cluster: &Cluster<'_>| {
        Process::start(&mut cluster.connected(nehive_worker("--listen 127.0.0.1:0")))
    };
    let (coordinator, cut_off, connected) = (cluster.serve(), worker(&cluster), worker(&healthy));
    let page = get(&address(&coordinator), "/");
    assert!(
        page.contains(" 503 ")
            && page.contains("cannot reach PostgreSQL")
            && !page.contains(PASSWORD)
    );
    assert!(get(&address(&coordinator), "/metrics").contains("nehive_database_up 0"));
    for process in [&coordinator, &cut_off] {
        assert!(get(&address(process), "/healthz").contains(" 503 "));
    }
    wait_until("the worker is healthy", || get(&address(&connected), "/healthz").contains(" 200 "));
    assert!(get(&address(&connected), "/metrics").contains("nehive_worker_connected 1"));
}
