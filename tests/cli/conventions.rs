use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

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
    folder.run("--version").exits(0).says("certificate format 2").says("Z3 ");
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
fn a_time_out_is_undecided() {
    let folder = Folder::new();
    folder.write("m.live", ENDLESS);
    let run = folder.run("prove m.live --timeout 1 --json").exits(3).tells("`fbii` blocks are not checked");
    assert_eq!(run.json()["result"], "undecided");
    assert!(!run.errors.contains('\r'), "progress is for terminals");
}

#[test]
fn ctrl_c_stops_the_run_and_leaves_no_file() {
    let folder = Folder::new();
    folder.write("m.live", ENDLESS);
    // A job in the background, as the tests may be, starts with the signal ignored.
    let mut command =
        folder.shell_command("exec env --default-signal=INT rankcert prove m.live --timeout 60");
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    // The note about the `fbii` block comes just before the search starts.
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    std::thread::sleep(std::time::Duration::from_millis(300));
    Command::new("sh").arg("-c").arg(format!("kill -INT {}", child.id())).status().unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(2));
    assert_eq!(folder.names("."), ["m.live"]);
}
