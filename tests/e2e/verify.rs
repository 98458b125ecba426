//! `nehive verify`.

use harness::{Cluster, Folder, nehive, run};
use serde_json::{Value, json};

#[test]
fn each_kind_of_damage_to_a_campaign_is_found() {
    let cluster = Cluster::shared();
    let _processes = [cluster.serve(), cluster.worker()];
    let last_slice = "slice_id = (select max(slice_id) from nehive.results)";
    for (damage, problem) in [
        ("update nehive.entries set makespan = makespan - 1", "recomputes to 2835"),
        ("update nehive.entries set sequence[1] = sequence[2]", "no permutation"),
        ("update nehive.entries set order_index = 0", "another sequence"),
        ("update nehive.entries set neh_makespan = 2900", "NEH's makespan"),
        ("update nehive.entries set lower_bound = makespan", "lower bound"),
        ("update nehive.entries set optimal = true", "there is a sequence of 2829"),
        ("update nehive.entries set orders_tried = 97", "counts 97 orders"),
        ("update nehive.instances set times[1] = 1", "do not match its hash"),
        ("update nehive.tallies set orders = orders + 1", "do not add up"),
        ("update nehive.improvements set makespan = makespan - 1000", "history"),
        (
            &format!("update nehive.results set makespan = 2900 where {last_slice}"),
            "its order index gives",
        ),
        (&format!("update nehive.results set range_end = 95 where {last_slice}"), "leave a gap"),
        (&format!("delete from nehive.results where {last_slice}"), "miscounted"),
    ] {
        cluster
            .run("submit ta036 --method ss1 --orders all --slice-orders 24 --name c --wait")
            .success();
        assert_eq!(cluster.json("verify c --rerun 50%")[0]["slices_rerun"], 2);
        cluster.sql(damage);
        let report =
            cluster.run("verify c --format json").says(1, "1 of 1 results are wrong").stdout;
        assert!(report.contains(problem), "{damage}: {report}");
        cluster.run("delete c --yes").success();
    }
    cluster.run("verify none").says(2, "no campaign");
    cluster.run("verify none --rerun 2").says(2, "a share from 0 to 1");
}

#[test]
fn saved_results_are_recomputed_with_no_service() {
    let folder = Folder::default();
    folder.write("line.csv", "Job,Saw,Paint\n=A,1.5,2\nOak door,3,0.25\nC,2,2\n");
    for format in ["csv", "json"] {
        for method in ["ss2", "auto --time 50ms", "ss1 --reverse"] {
            let saved =
                folder.run(&format!("solve ta036 line.csv --method {method} --format {format}"));
            folder.write("saved", saved.success().stdout);
            folder.run("verify saved --rerun 1").says(0, "nothing is wrong in 2 results");
        }
    }
    std::fs::create_dir(folder.path().join("away")).unwrap();
    std::fs::rename(folder.path().join("line.csv"), folder.path().join("away/line.csv")).unwrap();
    folder.run("verify saved").says(2, "cannot find the instance \"line\"");
    folder.run("verify saved away/line.csv").success();

    let right: Value = folder.run("solve ta036 --method ss1 --format json").json();
    for (key, value, problem) in [
        ("makespan", json!(2834), "makespan is given as 2834 but recomputes to 2835"),
        ("sequence", json!([1, 2, 3]), "no permutation"),
        ("order_index", json!("0"), "another sequence"),
        ("deviation_pct", json!(-0.21), "deviation_pct"),
        ("optimal", json!(true), "there is a sequence of 2829"),
    ] {
        let mut wrong = right.clone();
        wrong[0][key] = value;
        folder.write("saved", wrong);
        assert!(folder.run("verify saved").says(1, "ta036").stdout.contains(problem), "{key}");
    }
    for text in ["", "[]", "{\"a\": 1}", "[{", "a,b\n1,2\n"] {
        folder.write("saved", text);
        folder.run("verify saved").says(2, "saved: ");
    }
    folder.run("verify missing.json").says(2, "there is no file");
}

#[test]
fn the_published_records_pass() {
    let records = harness::repository().join("docs/records.csv");
    run(nehive("verify").arg(records)).says(0, "nothing is wrong");
}
