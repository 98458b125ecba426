//! `nehive extend`.

use harness::Cluster;

const DONE: &str = "select string_agg(s::text, ' ' order by s::text) from nehive.slice_results s";

/// Runs a command, and holds it to leave the finished slices as they are.
#[track_caller]
fn extend(cluster: &Cluster<'_>, arguments: &str) {
    let (done, now) = (cluster.sql(DONE), cluster.sql("select now()"));
    cluster.run(&format!("extend c {arguments} --wait")).success();
    assert_eq!(cluster.sql(&format!("{DONE} where finished_at < '{now}'")), done);
    cluster.run("verify c --rerun 1").success();
}

#[test]
fn more_instances_and_seeds_give_the_campaign_that_had_them_all() {
    let cluster = Cluster::shared();
    let _processes = [cluster.serve(), cluster.worker()];
    let ann = cluster.login("ann", "submitter");
    ann.run("submit ta061 --orders 40 --seeds 1-2 --name c --wait").success();
    extend(&ann, "ta061 ta071 --seeds 2-3");
    cluster.assert_equals_local("c", "ta061 ta071 --orders 40 --seeds 1-3");
    ann.run("extend c ta071 --seeds 3 --orders 40").says(0, "has all of that already");
    for (arguments, cause) in [
        ("", "required"),
        ("--orders 39", "can rise, but not fall"),
        ("--time 1s", "no time limit"),
        ("--seeds 2-1", "backwards"),
    ] {
        ann.run(format!("extend c {arguments}").trim()).says(2, cause);
    }
    cluster.login("bob", "submitter").run("extend c --seeds 9").says(1, "belongs to");
}

#[test]
fn more_orders_repeat_none_and_end_with_all() {
    let cluster = Cluster::shared();
    cluster.sql("update nehive.settings set rerun_share = 0.5");
    let _coordinator = cluster.serve();
    cluster.run("submit ta036 --orders 12 --slice-orders 4 --name c").success();
    cluster.run("extend c --orders 24").says(2, "only once it has ended");
    let _worker = cluster.worker();
    cluster.run("wait c").success();
    for (orders, tried) in [("13", 13..=15), ("48", 48..=50), ("all", 96..=96), ("500", 96..=96)] {
        extend(&cluster, &format!("--orders {orders}"));
        assert!(
            tried.contains(&cluster.sql("select orders_tried from nehive.runs").parse().unwrap())
        );
    }
    let (grown, whole) =
        (&cluster.json("results c")[0], &cluster.json("solve ta036 --orders all")[0]);
    for key in ["method", "sequence", "order_index", "exhaustive"] {
        assert_eq!(grown[key], whole[key]);
    }
    let replay = grown["replay"].as_str().unwrap().trim_start_matches("nehive ");
    assert_eq!(cluster.json(replay)[0]["sequence"], grown["sequence"]);
    assert_eq!(cluster.count("nehive.refused_results"), 0);
}

#[test]
fn more_time_goes_on_from_where_the_time_ended() {
    let cluster = Cluster::shared();
    let _processes = [cluster.serve(), cluster.worker()];
    cluster.run("submit ta001 ta051 --method auto --time-per-cell 100us --name c --wait").success();
    extend(&cluster, "--time-per-cell 300us --seeds 1");
    // Raised twice in a row, the second time while slices are under way.
    cluster.run("extend c --time 1s").success();
    cluster.run("extend c --time 1500ms --wait").success();
    cluster.run("verify c").success();
    let spent =
        "select seed, sum(index_end - index_start), max(index_end) from nehive.slice_results";
    assert_eq!(
        cluster.sql(&format!("{spent} where instance = 'ta051' group by 1 order by 1")),
        "0|1500|1500\n1|1500|1500"
    );
    assert_eq!(
        cluster.sql(
            "select settings -> 'time', settings -> 'time_per_cell' from nehive.campaigns_info"
        ),
        "1.5|"
    );
    cluster.run("extend c --time 1s").says(2, "can rise, but not fall");
    cluster.run("extend c --orders 5").says(2, "draws no sample");
}

#[test]
fn a_proof_that_ran_out_of_time_goes_on() {
    let cluster = Cluster::shared();
    let _processes = [cluster.serve(), cluster.worker()];
    assert_eq!(
        cluster.json("submit ta030 --method prove --time 5ms --name c --wait")[0]["optimal"],
        false
    );
    extend(&cluster, "--time 1h");
    cluster.assert_proved("c");
}
