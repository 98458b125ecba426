use std::process::Command;

#[test]
fn a_worker_with_no_database_url_says_so() {
    let output = Command::new(env!("CARGO_BIN_EXE_nehive-worker")).env_clear().output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("DATABASE_URL is not set"));
}
