//! Slices grow with the cluster and the campaign, and the answer stays.

use harness::{Cluster, nehive, run};

#[test]
fn merged_slices_give_the_local_answer() {
    let cluster = Cluster::shared();
    // As if the database could not keep up with even these two workers.
    cluster.sql("update nehive.settings set slices_per_second = 0.01");
    let searches = [
        ("ta101 ta102 --orders 2000", "--slice-orders 7"),
        ("ta071 --method exact", "--slice-orders 200"),
    ];
    for (name, (search, slicing)) in searches.iter().enumerate() {
        cluster.run(&format!("submit {search} {slicing} --name c{name}")).success();
    }
    // A size that the user has set stays, and default slices would need a long campaign.
    assert_eq!(cluster.count("nehive.entries where can_grow"), 0);
    cluster.sql("update nehive.entries set can_grow = true, slice_seconds = 1");
    let _processes = [cluster.serve(), cluster.worker(), cluster.worker()];
    for (name, (search, _)) in searches.iter().enumerate() {
        cluster.assert_equals_local(&format!("c{name}"), search);
        cluster.run(&format!("verify c{name}")).success();
    }
    assert_eq!(cluster.count("nehive.entries where slices_merged = 0"), 0);
}

#[test]
fn a_merged_chain_gives_the_local_answer() {
    let cluster = Cluster::shared();
    cluster.sql("update nehive.settings set slices_per_second = 0.01");
    let search = "VFR100_20_1 --method ig --iterations 90000";
    cluster.run(&format!("submit {search} --name c")).success();
    // Makes room for one merger in what looks like a long campaign.
    cluster
        .sql("select nehive.grow_slices(campaign_id, 1, 2.5 * slice_seconds) from nehive.entries");
    let _processes = [cluster.serve(), cluster.worker()];
    cluster.assert_equals_local("c", search);
    assert_eq!(cluster.sql("select slices_merged from nehive.entries"), "1");
}

#[test]
fn a_huge_campaign_gets_longer_slices_with_no_flag() {
    let slices = |orders: &str| {
        let estimate = run(&mut nehive(&format!(
            "submit ta111-ta120 --orders {orders} --dry-run --format json"
        )));
        estimate.success().json()["slices_total"].as_u64().unwrap()
    };
    assert!((240_000..260_000).contains(&slices("1e9")));
    assert!((1_000_000..=2_000_000).contains(&slices("5e10")));
}
