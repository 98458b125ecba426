//! Checks against files that belong to others, and so are not in this repository.
//! NEHIVE_REFERENCE_DATA names their folder.

use std::path::PathBuf;

use harness::{nehive, run};

fn data() -> PathBuf {
    std::env::var_os("NEHIVE_REFERENCE_DATA").expect("NEHIVE_REFERENCE_DATA is set").into()
}

fn rows(file: &str, separator: char) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(data().join(file)).unwrap();
    text.lines().skip(1).map(|line| line.split(separator).map(String::from).collect()).collect()
}

fn best_known(name: &str) -> u64 {
    flowshop::benchmarks::select(name).unwrap().unwrap()[0].best_known
}

#[test]
#[ignore = "needs third-party files; .ci/run runs it where they are"]
fn neh_has_the_published_makespan_on_the_vrf_files() {
    let rows = rows("vrf.csv", ',');
    assert_eq!(rows.len(), 24);
    for row in rows {
        for method in ["neh", "ss1 --orders 1"] {
            let mut solve = nehive(&format!("solve --method {method} --format json"));
            let result = &run(solve.arg(data().join("vrf").join(&row[0]))).success().json()[0];
            assert_eq!(
                ["jobs", "machines", "makespan"].map(|key| result[key].to_string()),
                row[1..4]
            );
            assert_eq!(result["best_known"], best_known(row[0].trim_end_matches("_Gap.txt")));
        }
    }
}

#[test]
#[ignore = "needs third-party files; .ci/run runs it where they are"]
fn files_from_public_repositories_are_read_or_refused_as_listed() {
    let rows = rows("files.tsv", '\t');
    assert_eq!(rows.len(), 38);
    for row in rows {
        let (file, expectation) = (&row[0], row[1].as_str());
        let solved =
            run(nehive("solve --method neh --format json").arg(data().join("files").join(file)));
        if expectation.starts_with("refuse: release dates") {
            assert_eq!(solved.success().json()[0]["rules"], "release dates");
            continue;
        }
        if expectation.starts_with("refuse")
            || expectation == "read or refuse" && solved.code != Some(0)
        {
            solved.says(2, file);
            continue;
        }
        let notes = [
            ("not used", "not used"),
            ("--rows", "--rows"),
            ("names the jobs", "names the jobs"),
            ("those of", "those of ta001"),
        ];
        let note = notes
            .iter()
            .find(|(listed, _)| expectation.contains(listed))
            .map_or("", |(_, note)| note);
        let results = solved.says(0, note).json();
        assert_eq!(results.as_array().unwrap().len().to_string(), row[2], "{file}");
        assert_eq!(
            ["jobs", "machines", "makespan"].map(|key| results[0][key].to_string()),
            row[3..6],
            "{file}"
        );
    }
}

#[test]
#[ignore = "needs third-party files; .ci/run runs it where they are"]
fn every_benchmark_carries_the_tables_best_known_makespan() {
    let rows = rows("bounds.csv", ',');
    assert_eq!(rows.len(), 600);
    for row in rows {
        assert_eq!(best_known(&row[0]).to_string(), row[4], "{}", row[0]);
    }
}

#[test]
#[ignore = "needs third-party files; .ci/run runs it where they are"]
fn the_plant_instances_have_their_listed_sizes_and_values_near_the_best() {
    let mut checked = 0;
    for (table, flags) in [("setups", ""), ("tardiness", "--objective tardiness")] {
        for row in rows(&format!("plant/{table}.csv"), ',') {
            let file = data().join(format!("plant/instances/{}.txt", row[0]));
            if file.exists() {
                let mut solve = nehive(&format!("solve --method neh --format json {flags}"));
                let result = &run(solve.arg(file)).success().json()[0];
                assert_eq!(["jobs", "machines"].map(|key| result[key].to_string()), row[1..3]);
                let (value, best) =
                    (result["value"].as_f64().unwrap(), row[3].parse::<f64>().unwrap());
                assert!(
                    (0.8 * best..=4.0 * best + 20_000.0).contains(&value),
                    "{}: {value}",
                    row[0]
                );
                checked += 1;
            }
        }
    }
    assert_eq!(checked, 20);
}
