//! Whose a campaign is, and what follows from that.

use harness::{Cluster, Finished, run};

const SEARCH: &str = "ta036 ta051 --orders 64";

fn run_as(user: &str, cluster: &Cluster<'_>, arguments: &str) -> Finished {
    run(cluster.command(arguments).env("USER", user))
}

#[test]
fn last_stops_at_the_campaign_of_someone_who_shares_the_login() {
    let cluster = Cluster::shared();
    run_as("second", &cluster, "submit ta001 --name theirs").success();
    for command in ["cancel last", "delete last --yes", "pause last", "weight last 2"] {
        run_as("first", &cluster, command).says(2, "\"theirs\", belongs to second (login nehive)");
    }
    run_as("first", &cluster, "submit ta001 --name theirs").says(2, "another owner");
    assert_eq!(run_as("first", &cluster, "status last --format json").json()["state"], "running");
    run_as("first", &cluster, "pause theirs").success();
    run_as("second", &cluster, "delete last --yes").success();
}

#[test]
fn a_submitter_manages_its_own_campaigns_and_no_more() {
    let operator = Cluster::shared();
    let [first, second] = ["first", "second"].map(|name| operator.login(name, "submitter"));
    first.run(&format!("submit {SEARCH} --name c")).success();
    for command in ["pause c", "resume c", "cancel c", "weight c 9", "delete c --yes"] {
        second.run(command).says(1, "permission denied: the campaign belongs to first");
    }
    second.run("cancel last").says(2, "belongs to first");
    for change in [
        "update nehive.entries set makespan = 1",
        "update nehive.campaigns set owner = session_user",
        "update nehive.settings set rerun_share = 0",
        "delete from nehive.slices",
        "select nehive.count_reports('{}')",
        "select nehive.return_slice(1, null, null)",
        "select nehive.add_slices(gen_random_uuid(), '{1}', '{0}', '{1}', '{f}')",
    ] {
        first.try_sql(change).says(1, "permission denied");
    }
    first
        .try_sql("select nehive.add_instance('other', 1, '{1}')")
        .says(1, "do not match their hash");

    assert_eq!(first.json("weight c 2.5")["weight"], 2.5);
    assert_eq!(first.json("cancel last")["state"], "cancelled");
    assert_eq!(first.json("resume c")["state"], "running");
    // It may not dispatch, so it must not keep others from it either.
    let wait = first.start("wait c");
    wait.wait_for_log("no dispatcher is alive");
    let _processes = [operator.serve(), operator.worker()];
    wait.finish().success();
    first.assert_equals_local("c", SEARCH);
    second.run("submit --start-from c --method ig --iterations 50 --name more --wait").success();
    first.run("delete c --yes").success();
    operator.run("delete more --yes").success();
}

#[test]
fn the_same_submit_again_joins_its_campaign() {
    let cluster = Cluster::shared();
    let submit = format!("submit {SEARCH} --name c --weight 0.1");
    let id = cluster.json(&submit)["id"].take();
    cluster.run("weight c 3").success();
    assert_eq!(
        cluster.run(&format!("{submit} --format json")).says(0, "submitted already").json()["id"],
        id
    );
    let _worker = cluster.worker();
    cluster.run(&format!("{submit} --wait")).success();
    cluster.assert_equals_local("c", SEARCH);
    for (other, difference) in [
        (format!("{submit} --seed 1"), "another method, seed or setting"),
        (format!("{submit} --slice-orders 8"), "another --slice-orders"),
        (format!("{submit} ta001"), "other instances"),
        (submit.replace("ta051", "ta052"), "other instances"),
        (submit.replace("0.1", "3"), "another --weight"),
    ] {
        cluster.run(&other).says(2, difference);
    }
    assert_eq!(cluster.count("nehive.campaign_progress"), 1);
}
