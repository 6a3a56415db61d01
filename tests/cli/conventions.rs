use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use rustix::process::{Pid, Signal, kill_process};

use crate::{Folder, LOCK};

/// False, but only on an infinite sort, so no search ends by itself.
pub const ENDLESS: &str = "
    sort s
    immutable relation lt(s, s)
    axiom !lt(X, X)  axiom lt(X, Y) & lt(Y, Z) -> lt(X, Z)  axiom forall x. exists y. lt(x, y)
    mutable constant c: s
    transition up() modifies c lt(c, c')
    safety exists x. lt(x, c)
    fbii {}
";

#[test]
fn the_starter_model_is_proved_and_never_overwrites() {
    let folder = Folder::new();
    folder.run("new").exits(0);
    assert_eq!(folder.run("prove starter.live").exits(0).errors, "");
    folder.run("new starter.cert").exits(2).tells("already exists");
    folder.run("check starter.cert").exits(0);
}

#[test]
fn version_help_and_completions() {
    let folder = Folder::new();
    folder.run("--version").exits(0).says("certificate format 3").says("Z3 ");
    folder.run("--help").exits(0).says("Exit codes");
    folder.run("completions bash").exits(0).says("--match-only");
    for wrong in [
        "",
        "proove",
        "prove",
        "prove m --jobs 0",
        "prove m --timeout nan",
        "check c --match-only --solver z3",
    ] {
        assert_eq!(folder.run(wrong).exits(2).out, "");
    }
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_verdict() {
    let folder = Folder::proved(LOCK);
    folder.write("bad.cert", "junk");
    for (command, exit) in [("show m.cert", 0), ("check bad.cert", 1), ("completions zsh", 0)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(command).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(exit), &b""[..]));
    }
}

#[test]
fn a_pipe_gets_colour_only_if_it_is_forced() {
    let folder = Folder::proved(LOCK);
    for (variables, start) in [
        ("", "accepted:"),
        ("CLICOLOR_FORCE=1", "\x1b[1;32maccepted\x1b[0m:"),
        ("CLICOLOR_FORCE=1 NO_COLOR=1", "accepted:"),
    ] {
        let run =
            folder.shell(&format!("env -u NO_COLOR -u CLICOLOR_FORCE {variables} rankcert check m.cert"));
        assert!(run.out.starts_with(start), "{:?}", run.out);
    }
}

#[test]
fn a_time_out_is_undecided() {
    let folder = Folder::new();
    folder.write("m.live", ENDLESS);
    let run = folder.run("prove m.live --timeout 1 --json").exits(3).tells("`fbii` blocks are not checked");
    assert_eq!(run.json()["result"], "undecided");
    assert!(!run.errors.contains('\r'), "progress is for terminals");
}

const UNRANKED: &str = include_str!("unranked.live");

#[test]
fn ctrl_c_reports_what_is_known_and_leaves_no_file() {
    for format in ["", "--json"] {
        let folder = Folder::new();
        folder.write("m.live", UNRANKED);
        // A job in the background, as the tests may be, starts with the signal ignored.
        let line = format!("exec env --default-signal=INT rankcert prove m.live --html m.html {format}");
        let mut command = folder.shell_command(&line);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut told = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(told.any(|line| line.unwrap().starts_with("searching for a proof of top")));
        kill_process(Pid::from_child(&child), Signal::INT).unwrap();

        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.signal(), Some(Signal::INT.as_raw()));
        assert_eq!(folder.names("."), ["m.live"]);
        let report = String::from_utf8(output.stdout).unwrap();
        if format.is_empty() {
            assert!(report.starts_with("undecided: the run was cancelled\n"), "{report}");
            assert!(report.contains("is neither proved nor refuted"), "{report}");
        } else {
            let report: serde_json::Value = serde_json::from_str(&report).unwrap();
            assert_eq!(report["outcome"], "cancelled");
            assert_eq!(report["claims"][0]["status"], "proved");
            assert_eq!(report["claims"][1]["status"], "open");
        }
    }
}
