//! `certs/` is current, and checks with no solver on the path.

use std::process::Command;

fn rankcert(arguments: &[&str]) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rankcert"));
    let output =
        command.args(arguments).current_dir(env!("CARGO_MANIFEST_DIR")).env("PATH", "").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&[output.stdout, output.stderr].concat()));
}

#[test]
fn the_archive_is_not_stale() {
    rankcert(&["archive", "examples", "certs", "--check"]);
}

#[test]
fn the_archive_checks() {
    rankcert(&["check", "certs"]);
}
