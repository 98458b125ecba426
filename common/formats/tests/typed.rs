//! Files in the layouts that people type. What each must give is model-labelled.

use std::path::Path;

use flowshop::{Method, Search};
use formats::{Options, read_path};

#[test]
fn each_file_is_read_or_refused_as_listed() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/typed");
    let rows: Vec<Vec<_>> =
        include_str!("typed.tsv").lines().skip(1).map(|line| line.split('\t').collect()).collect();
    assert_eq!(rows.len(), 57);
    for row in rows {
        match (row[4], read_path(&folder.join(row[0]), &Options::default())) {
            ("read", Ok(readings)) => {
                let named = &readings[0].named;
                let neh =
                    flowshop::solve(&named.instance, &Search::new(Method::NEH)).unwrap().makespan;
                let sizes =
                    [named.instance.jobs(), named.instance.machines()].map(|size| size.to_string());
                assert_eq!(
                    [&sizes[0], &sizes[1], &named.unit.number(neh)],
                    row[1..4],
                    "{}",
                    row[0]
                );
            }
            ("rule", Ok(readings)) => {
                let instance = &readings[0].named.instance;
                assert_eq!(
                    [instance.jobs(), instance.machines()].map(|size| size.to_string()),
                    row[1..3],
                    "{}",
                    row[0]
                );
                assert!(!instance.is_plain(), "{}", row[0]);
            }
            ("refuse", Err(_)) => {}
            (expected, read) => panic!("{}: {expected}, but {read:?}", row[0]),
        }
    }
}
