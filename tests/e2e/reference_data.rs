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
        }
    }
}
