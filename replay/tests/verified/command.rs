//! `./run verified` as a user meets it.

use std::process::Command;

use kernel::{Envelope, Op};

use crate::compare::{folder, in_project, run_verified};
use crate::support::*;

#[test]
fn without_coq_it_says_what_to_install() {
    let programs = folder("programs");
    let dirname =
        ["/usr/bin/dirname", "/bin/dirname"].into_iter().find(|path| std::fs::exists(path).unwrap());
    std::os::unix::fs::symlink(dirname.unwrap(), programs.join("dirname")).unwrap();
    let output =
        Command::new(in_project("run")).args(["verified", "certs"]).env("PATH", programs).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8(output.stderr).unwrap().contains("apt-get install coq"));
}

/// Small as a table of terms, and too large as a tree.
fn doubling() -> Vec<u8> {
    let mut draft = Draft::new();
    let mut formula = draft.term("flag");
    for _ in 0..80 {
        formula = draft.terms.add(Op::And, vec![formula; 2]).unwrap();
    }
    draft.statement.safety = vec![unnamed(formula)];
    draft.envelope().to_bytes()
}

#[test]
#[ignore = "needs Coq"]
fn it_exits_like_check_with_the_worst_result() {
    let (folder, good) = (folder("exits"), frozen("format2/composition"));
    let mut unproved = Envelope::from_bytes(&good).unwrap();
    unproved.certificate.evidence = None;
    let files = [
        ("good", good.clone()),
        ("two\naccepted  lines", good[..good.len() - 1].into()),
        ("unproved", unproved.to_bytes()),
        ("doubling", doubling()),
    ];
    files.into_iter().for_each(|(name, bytes)| std::fs::write(folder.join(name), bytes).unwrap());
    let hash = "8d168830f0f65b37984b45c8e6603b3ee451a08997b8a82c952a2b29eb8d69f6";
    let cases: [(&[&str], i32, &str); 7] = [
        (&["good"], 0, &format!("{hash}  non-vacuous, free of deadlock")),
        (&["good", "unproved"], 3, &format!("{hash}  it carries no evidence")),
        (&["doubling", "good"], 3, "it takes more than 2 s"),
        (&["unproved", "missing", "good"], 2, "No such file"),
        (&["missing", "two\naccepted  lines", "unproved"], 1, "the checksum does not match"),
        (&["."], 2, "there is no certificate (*.cert) in this folder"),
        (&["/dev/zero"], 1, "it is not a rankcert certificate"),
    ];
    for (names, code, message) in cases {
        let paths: Vec<String> = names.iter().map(|name| folder.join(name).display().to_string()).collect();
        let output =
            run_verified(&[vec!["--timeout", "2"], paths.iter().map(String::as_str).collect()].concat());
        let report = String::from_utf8(output.stdout).unwrap();
        assert_eq!((output.status.code(), report.lines().count()), (Some(code), names.len()), "{report}");
        assert!(report.contains(message), "{report}");
    }
}

#[test]
#[ignore = "needs Coq"]
fn it_refuses_a_wrong_command_line() {
    let cases: [(&[&str], &str); 4] = [
        (&[], "name a certificate"),
        (&["--strict", "certs"], "there is no option --strict"),
        (&["certs", "--timeout"], "--timeout needs"),
        (&["--timeout", "0", "certs"], "--timeout needs"),
    ];
    for (arguments, message) in cases {
        let output = run_verified(arguments);
        assert_eq!(output.status.code(), Some(2));
        assert!(output.stdout.is_empty() && String::from_utf8(output.stderr).unwrap().contains(message));
    }
}
