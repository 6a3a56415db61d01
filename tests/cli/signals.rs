//! What a solver leaves behind when `check` ends: nothing.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};

use rustix::process::{Pid, Signal, kill_process};

use crate::{Folder, LOCK};

/// A run of `check` whose solver has started a child. Both hold a pipe open until they end.
struct Solving {
    folder: Folder,
    check: Child,
    pipe: BufReader<File>,
}

/// The signals have their default effect in `check`, unless `env_options` say otherwise.
fn solving(env_options: &str, options: &str, then: &str) -> Solving {
    let folder = Folder::proved(LOCK);
    folder.write(
        "solver.sh",
        format!("exec 5> pipe\n(sleep 60; echo survived >&5) &\necho started >&5\n{then}"),
    );
    folder.shell("mkfifo pipe; mkdir scratch").exits(0);
    let line = format!(
        "exec env --default-signal {env_options} TMPDIR=scratch rankcert check m.cert --jobs 1 --solver 'sh solver.sh' {options}"
    );
    let check = folder.shell_command(&line).stdout(Stdio::null()).spawn().unwrap();
    let mut pipe = BufReader::new(File::open(folder.path("pipe")).unwrap());
    let mut first = String::new();
    pipe.read_line(&mut first).unwrap();
    assert_eq!(first, "started\n");
    Solving { folder, check, pipe }
}

impl Solving {
    fn send(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.check), signal).unwrap();
    }

    fn ends_cleanly(mut self) -> std::process::ExitStatus {
        let status = self.check.wait().unwrap();
        let mut rest = String::new();
        self.pipe.read_to_string(&mut rest).unwrap();
        assert_eq!((rest.as_str(), self.folder.names("scratch")), ("", Vec::new()));
        status
    }
}

#[test]
fn a_signal_ends_the_solver_and_its_children_and_removes_the_script() {
    for signal in [Signal::TERM, Signal::HUP, Signal::INT] {
        let run = solving("", "", "wait");
        assert!(run.folder.names("scratch")[0].ends_with(".smt2"));
        run.send(signal);
        assert_eq!(run.ends_cleanly().signal(), Some(signal.as_raw()));
    }
}

#[test]
fn so_does_a_time_out_or_an_answer() {
    assert_eq!(solving("", "--timeout 2", "wait").ends_cleanly().code(), Some(3));
    assert_eq!(solving("", "", "echo sat").ends_cleanly().code(), Some(1));
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let run = solving("--ignore-signal=HUP,INT", "", "wait");
    [Signal::HUP, Signal::INT, Signal::TERM].into_iter().for_each(|signal| run.send(signal));
    assert_eq!(run.ends_cleanly().signal(), Some(Signal::TERM.as_raw()));
}
