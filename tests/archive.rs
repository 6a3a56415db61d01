//! `certs/` is current, released certificates still check, and neither needs a solver.

use std::process::Command;

fn rankcert(arguments: &[&str]) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rankcert"));
    let output = command
        .args(arguments)
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .env("PATH", "")
        .env("RANKCERT_Z3_DIR", "nowhere")
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&[output.stdout, output.stderr].concat()));
}

#[test]
fn the_archive_is_not_stale() {
    rankcert(&["archive", "examples", "certs", "--check"]);
}

#[test]
fn the_archive_checks() {
    rankcert(&["check", "--strict", "certs"]);
}

#[test]
fn released_certificates_and_models_keep_their_statement_hashes() {
    let formats = [
        ("format1", include_str!("released/format1/STATEMENTS"), 11),
        ("format2", include_str!("released/format2/STATEMENTS"), 20),
    ];
    for (folder, listed, count) in formats {
        assert_eq!(listed.lines().count(), count);
        for (hash, name) in listed.lines().map(|line| line.split_once("  ").unwrap()) {
            let certificate = format!("tests/released/{folder}/{name}");
            let model = certificate.replace(".cert", ".live");
            rankcert(&["check", &certificate, "--statement", hash, "--model", &model]);
        }
    }
}
