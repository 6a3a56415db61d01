//! `./run verified` as a user meets it.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;
use std::process::Command;

use kernel::{Certificate, Op};

use crate::compare::{folder, in_project, run_verified};
use crate::support::*;

#[test]
fn without_coq_it_says_what_to_install() {
    let programs = folder("programs");
    let dirname =
        ["/usr/bin/dirname", "/bin/dirname"].into_iter().find(|path| std::fs::exists(path).unwrap());
    symlink(dirname.unwrap(), programs.join("dirname")).unwrap();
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
    draft.certificate().to_bytes()
}

#[test]
#[ignore = "needs Coq"]
fn it_exits_like_check_with_the_worst_result() {
    let folder = folder("exits");
    let good = frozen("format2/composition");
    let mut unproved = Certificate::from_bytes(&good).unwrap();
    unproved.evidence = None;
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

#[test]
#[ignore = "needs Coq"]
fn it_says_what_it_passes_over() {
    let folder = folder("skipped");
    std::fs::write(folder.join("good.cert"), frozen("format2/composition")).unwrap();
    std::fs::write(folder.join("._good.cert"), b"\0\x05\x16\x07").unwrap();
    symlink(".", folder.join("circle")).unwrap();
    symlink("nowhere", folder.join("dangling")).unwrap();
    let output = run_verified(&[folder.to_str().unwrap()]);
    let report = String::from_utf8(output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(0), "{report}");
    let words: Vec<&str> = report.lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(words, ["skipped", "skipped", "accepted"]);
    assert!(report.contains("circle  it is a link to a folder"));
    assert!(report.contains("dangling  it is a link to nothing"));
    assert!(String::from_utf8(output.stderr).unwrap().contains("skipped 1 metadata file of macOS"));

    std::fs::remove_file(folder.join("good.cert")).unwrap();
    assert_eq!(run_verified(&[folder.to_str().unwrap()]).status.code(), Some(2));
}

#[test]
#[ignore = "needs Coq"]
fn it_names_what_git_has_done_to_a_file() {
    let path = folder("git").join("m.cert");
    let good = frozen("format2/composition");
    let converted = good.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..]);
    let pointer = b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n".to_vec();
    for (bytes, cause) in [(converted, "converted to CRLF"), (pointer, "Git LFS pointer")] {
        std::fs::write(&path, bytes).unwrap();
        let output = run_verified(&[path.to_str().unwrap()]);
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8(output.stdout).unwrap().contains(cause), "{cause}");
    }
}

#[test]
#[ignore = "needs Coq"]
fn a_file_name_is_one_word_of_printable_ascii() {
    let folder = folder("names");
    let imitation = format!("a.cert  {}  non-vacuous{}accepted  b.cert", "0".repeat(64), " ".repeat(80));
    let names: [&[u8]; 4] =
        [imitation.as_bytes(), b"c\n\r\x1b[2J\x7f.cert", b"d\x9b\xff\xe2\x80\xae.cert", b"e\\x20.cert"];
    for name in names {
        std::fs::write(folder.join(OsStr::from_bytes(name)), frozen("format2/composition")).unwrap();
    }
    let report = String::from_utf8(run_verified(&[folder.to_str().unwrap()]).stdout).unwrap();
    assert_eq!(report.lines().count(), names.len());
    for line in report.lines() {
        assert!(line.bytes().all(|byte| (b' '..=b'~').contains(&byte)), "{line}");
        assert!(line.split_whitespace().nth(2).unwrap().starts_with("8d168830"), "{line}");
    }
    assert!(report.contains(r"d\x9B\xFF\xE2\x80\xAE.cert") && report.contains(r"e\x5Cx20.cert"));

    for argument in ["missing  accepted\u{9b}", "--\u{1b}\u{9b}"] {
        let output = run_verified(&[argument]);
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(text.is_ascii() && !text.contains('\x1b') && !text.contains("  accepted"), "{text}");
    }
}
