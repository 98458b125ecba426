//! Cargo builds `nehive` for the end-to-end tests only because this package has a test of the binary.

use std::process::Command;

fn help(command: &[&str]) -> String {
    let output =
        Command::new(env!("CARGO_BIN_EXE_nehive")).args(command).arg("--help").output().unwrap();
    assert!(output.status.success(), "{command:?}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_overview_leads_to_a_commands_own_help() {
    assert!(help(&[]).contains("solve"));
    assert!(help(&["solve"]).contains("Usage: nehive solve"));
}
