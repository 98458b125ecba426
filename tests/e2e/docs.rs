//! What the docs and the deployment files promise.

use std::process::Command;

use harness::{Cluster, Folder, nehive, repository, run};

fn read(file: &str) -> String {
    std::fs::read_to_string(repository().join(file)).unwrap()
}

#[test]
fn every_query_of_the_cookbook_gives_rows() {
    let cluster = Cluster::shared();
    let _worker = cluster.worker();
    cluster.run("submit ta036 ta051 --seeds 1-2 --name large --wait").success();
    cluster.run("submit ta036 ta051 --method neh --name baseline --wait").success();
    let cookbook = read("docs/sql.md");
    let queries = cookbook.split("```sql").skip(1).map(|block| block.split("```").next().unwrap());
    assert_eq!(
        queries.map(|query| cluster.sql(query).lines().count()).collect::<Vec<_>>(),
        [2, 2, 2, 1, 2, 4, 4]
    );
}

#[test]
fn the_autoscalers_query_counts_the_core_time_that_can_run_now() {
    let (cluster, manifest) = (Cluster::shared(), read("deploy/kubernetes/keda.yaml"));
    let query = manifest.lines().find_map(|line| line.trim().strip_prefix("query: ")).unwrap();
    assert_eq!(cluster.sql(query), "0");
    // A slice of hours, and a chain, can each use one core; thousands of short slices take a moment.
    for (name, search, seconds) in [
        ("c", "ta111 --orders 1e8 --slice-orders 1e8", 60),
        ("chain", "ta111 --method ig --iterations 1e7", 120),
        ("tiny", "ta061 --method ss1 --orders 3000 --slice-orders 1", 121),
    ] {
        cluster.run(&format!("submit {search} --name {name}")).success();
        assert_eq!(cluster.sql(query), seconds.to_string());
    }
    cluster.run("pause c").success();
    assert_eq!(cluster.sql(query), "61");
}

#[test]
#[cfg(target_os = "linux")]
fn the_default_threads_follow_cpu_affinity() {
    let one_core =
        r#"exec taskset -c "$(taskset -cp $$ | sed 's/.*[ ,-]//')" "$0" solve ta001 --verbose"#;
    run(Command::new("sh").args(["-c", one_core]).arg(nehive("").get_program()))
        .says(0, "threads: 1\n");
}

#[test]
fn completions_know_the_flags() {
    assert!(run(&mut nehive("completions bash")).success().stdout.contains("--tie-break"));
}

#[test]
fn the_planners_commands_write_their_files() {
    let (folder, page) = (Folder::default(), read("docs/planning.md"));
    std::os::unix::fs::symlink(repository().join("examples"), folder.path().join("examples"))
        .unwrap();
    for block in page.split("```sh").skip(1) {
        run(&mut folder.shell(block.split("```").next().unwrap())).success();
    }
    assert!(
        ["plan.xlsx", "plan.svg", "plan.html"].iter().all(|file| folder.path().join(file).exists())
    );
}
