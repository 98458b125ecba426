//! Workers that say what is not so. No view may show it, and the campaign must end right.

use harness::http::{address, get};
use harness::{Cluster, Liar, Process, Report, nehive_worker, wait_until};

const SEARCH: &str = "ta101 --method ss1 --orders 640";
const REFUSED: &str = "nehive.refused_results";
const BARRED: &str = "nehive.workers where trouble like '%no more work%'";

fn submit(cluster: &Cluster<'_>) {
    cluster.run(&format!("submit {SEARCH} --name c --slice-orders 32")).success();
}

#[track_caller]
fn assert_nothing_shows(cluster: &Cluster<'_>) {
    for view in [
        "records",
        "slice_results",
        "makespan_counts",
        "best_over_time",
        "best_results where optimal or orders_tried > 0",
    ] {
        assert_eq!(cluster.count(&format!("nehive.{view}")), 0, "{view}");
    }
}

#[test]
fn a_worker_whose_reports_are_altered_is_named_and_barred() {
    let lies: [(fn(&mut Report), _); _] = [
        (Report::lower_makespan, "recomputes to"),
        (Report::repeat_a_job, "no permutation"),
        (Report::claim_a_proof, "claims a proof"),
    ];
    for (lie, reason) in lies {
        let cluster = Cluster::shared();
        let (liar, coordinator) = (Liar::before(&cluster, lie), cluster.serve());
        submit(&cluster);
        let worker = liar.reroute(&cluster).worker();
        worker.wait_for_log("gets no more work");
        cluster.wait_for_rows(BARRED, 1);
        assert_nothing_shows(&cluster);

        let listed = &cluster.json("workers")[0];
        let name = listed["worker"].as_str().unwrap();
        assert!(listed["results_refused"].as_u64() >= Some(3), "{listed}");
        cluster.run("status c").says(0, name);
        assert!(cluster.run("doctor").says(1, "failed").stdout.contains(name));
        let page = |path| get(&address(&coordinator), path);
        assert!(page("/").contains(name) && page("/workers").contains("no more work"));
        assert!(page("/failures").contains(reason));
        assert!(
            page("/metrics")
                .contains(&format!("nehive_worker_results_refused{{worker=\"{name}\"}}"))
        );

        let _honest = cluster.worker();
        cluster.assert_equals_local("c", SEARCH);
        assert_eq!(cluster.count(&format!("nehive.slice_results where worker = '{name}'")), 0);
    }
}

#[test]
fn a_barred_worker_that_may_leave_says_why_and_stays_listed() {
    let cluster = Cluster::shared();
    let (liar, _coordinator) = (Liar::before(&cluster, Report::lower_makespan), cluster.serve());
    cluster.sql("update nehive.settings set lease = '1 hour'");
    submit(&cluster);
    cluster.queue();
    let worker = nehive_worker("--threads 1 --exit-when-idle 8s");
    Process::start(&mut liar.reroute(&cluster).connected(worker))
        .finish()
        .says(1, "results were false");
    assert_eq!(cluster.count(BARRED), 1);
}

#[test]
fn a_lie_that_no_check_can_see_is_caught_by_a_rerun_elsewhere() {
    let cluster = Cluster::shared();
    cluster.sql("update nehive.settings set rerun_share = 1, lease = '1 hour'");
    let liar = Liar::before(&cluster, Report::shift_last_count);
    let _processes = [liar.reroute(&cluster).worker(), cluster.worker()];
    cluster.wait_for_rows("nehive.workers", 2);
    let _coordinator = cluster.serve();
    submit(&cluster);
    cluster.assert_equals_local("c", SEARCH);
    assert_eq!(
        cluster.sql(&format!("select count(distinct worker), min(reason) from {REFUSED}")),
        "1|a rerun of its slice ended otherwise"
    );
    cluster.run("verify c --rerun 1").success();
}

#[test]
fn honest_workers_agree_when_every_slice_of_every_method_runs_twice() {
    let cluster = Cluster::shared();
    cluster.sql("update nehive.settings set rerun_share = 1");
    let [_coordinator, one, other] = [cluster.serve(), cluster.worker(), cluster.worker()];
    for (name, search) in [
        "ta051 --method neh --tie-break dong",
        "ta061 --method ss2 --orders 200 --reverse",
        "ta071 ta081 --method exact",
        "ta101 --method guided --width 16 --beams 5",
        "VFR100_20_1 --method ig --iterations 40000",
        "VFR10_20_1 ta051 --method beam --width 300",
    ]
    .into_iter()
    .enumerate()
    {
        cluster.run(&format!("submit {search} --name c{name}")).success();
        cluster.assert_equals_local(&format!("c{name}"), search);
        cluster.run(&format!("verify c{name} --rerun 1")).success();
    }
    assert_eq!(cluster.count(REFUSED), 0);
    let runs = (one.log() + &other.log()).matches("finished a slice").count() as u64;
    assert!(runs + 1 >= 2 * cluster.count("nehive.slice_results"), "{runs}");
}

#[test]
fn two_workers_that_must_swap_slices_for_a_rerun_get_to() {
    let cluster = Cluster::shared();
    cluster.sql("update nehive.settings set rerun_share = 1");
    let _running = [cluster.serve(), cluster.worker(), cluster.worker()];
    // Whether a pair is dealt the wrong way round depends on the broker's turn.
    for name in 0..8 {
        cluster.run(&format!("submit ta001 ta002 --method neh --name c{name} --wait")).success();
    }
    assert_eq!(cluster.count("nehive.slice_results"), 16);
}

#[test]
fn a_false_proof_is_refuted_and_a_true_one_is_confirmed() {
    let cluster = Cluster::shared();
    let (liar, _coordinator) = (Liar::before(&cluster, Report::claim_a_proof), cluster.serve());
    let worker = liar.reroute(&cluster).worker();
    cluster.run("submit VFR200_40_1 --method auto --time 2s --name false").success();
    cluster.wait_for_rows(BARRED, 1);
    drop(worker);
    assert!(
        cluster.sql(&format!("select reason from {REFUSED}")).contains("a rerun found a sequence")
    );

    let _honest = cluster.worker();
    assert_eq!(cluster.json("wait false")[0]["optimal"], false);
    let proved = &cluster.json("submit VFR10_20_1 --method auto --time 10m --name true --wait")[0];
    assert_eq!((&proved["optimal"], &proved["makespan"]), (&true.into(), &proved["best_known"]));
}

#[test]
fn false_values_under_the_workers_role_are_refused() {
    let cluster = Cluster::shared();
    let node = cluster.login("node", "worker");
    let search = "ta036 --method ss1 --orders all";
    cluster.run(&format!("submit {search} --name c")).success();
    cluster.sql("update nehive.settings set max_losses = 100, lease = '1 hour'");
    let best = &cluster.json(&format!("solve {search}"))[0];
    let sequence = format!("array{}", best["sequence"]);
    let index = best["order_index"].as_str().unwrap();
    // Right in all that can be recomputed.
    let plausible = [
        "0.01",
        "96",
        "2835",
        index,
        &sequence,
        "'{2835,2850}'",
        "'{1,95}'",
        "false",
        "2850",
        "null",
    ];
    let task = cluster.sql(
        "select format('%L, %L, %L, %s, %s', c.id, hash, c.search, range_start, range_end)
         from nehive.campaigns c, nehive.entries, nehive.slices",
    );
    let finish = |worker: &str, values: &[&str]| {
        let finish =
            format!("select nehive.finish_slice(1, '{worker}', 'forger', {})", values.join(", "));
        node.try_sql(&finish).success().stdout
    };
    let claim = || {
        let worker = uuid::Uuid::new_v4().to_string();
        let claim = format!("select count(*) from nehive.claim_slice(1, '{worker}', {task})");
        wait_until("the slice is claimed", || node.try_sql(&claim).success().stdout == "1\n");
        worker
    };
    let _coordinator = cluster.serve();
    assert_eq!(finish(&uuid::Uuid::nil().to_string(), &plausible), "f\n");

    for (refused, (place, value, reason)) in (1..).zip([
        (0, "'NaN'", "of one core"),
        (0, "1e9", "of one core"),
        (0, "null", "no CPU time"),
        (1, "95", "the slice has 96"),
        (1, "96.5", "orders_tried is malformed"),
        (2, "2000", "recomputes to 2835"),
        (2, "-1", "below zero"),
        (2, "null", "must come together"),
        (3, "96", "none that the slice tries"),
        (3, "0", "gives another sequence"),
        (4, "'{1,2,3}'", "no permutation"),
        (4, "'{{1,2},{3,4}}'", "sequence is malformed"),
        (4, "'{1,null}'", "sequence is malformed"),
        (5, "'{1,2850}'", "not the least"),
        (5, "'{2835,2835}'", "must rise"),
        (6, "'{1,94}'", "do not add up"),
        (6, "'{97,-1}'", "must rise"),
        (7, "true", "claims a proof"),
        (8, "2840", "NEH's makespan"),
    ]) {
        let mut values = plausible;
        values[place] = value;
        assert_eq!(finish(&claim(), &values), "t\n");
        cluster.wait_for_rows(REFUSED, refused);
        let given =
            cluster.sql(&format!("select reason from {REFUSED} order by refused_at desc limit 1"));
        assert!(given.contains(reason), "{value}: {given}");
    }
    assert_nothing_shows(&cluster);

    let worker = claim();
    assert_eq!([finish(&worker, &plausible), finish(&worker, &plausible)], ["t\n", "f\n"]);
    cluster.wait_for_rows("nehive.slice_results", 1);
    assert!(cluster.run("verify c --rerun 1").says(1, "ta036").stdout.contains("not counted"));
}
