//! Runs Z3 as a child process, which ends at the deadline or with this one.

use std::io::{Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use crate::base::control::Deadline;

const POLL: Duration = Duration::from_millis(2);

/// All that Z3 prints for the input; `None` if it was stopped or could not be started.
pub fn run(program: &Path, input: &str, deadline: &Deadline) -> Option<String> {
    if deadline.passed() {
        return None;
    }
    let mut command = Command::new(program);
    command.arg("-in").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    #[cfg(target_os = "linux")]
    end_with_this_thread(&mut command);
    let mut child = command.spawn().ok()?;
    let (mut to_child, mut from_child) = child.stdin.take().zip(child.stdout.take())?;
    let (sender, receiver) = channel();
    std::thread::scope(|scope| {
        // Z3 prints nothing much before it has read all its input, so one thread can do both.
        let talk = move || {
            let mut output = String::new();
            to_child.write_all(input.as_bytes()).ok()?;
            drop(to_child);
            from_child.read_to_string(&mut output).ok()?;
            sender.send(output).ok()
        };
        let talking = std::thread::Builder::new().spawn_scoped(scope, talk);
        let output = loop {
            match receiver.recv_timeout(POLL) {
                Err(RecvTimeoutError::Timeout) if talking.is_ok() && !deadline.passed() => {}
                received => break received.ok(),
            }
        };
        // It may have ended already.
        child.kill().ok();
        child.wait().ok().and(output)
    })
}

/// So that not even a `SIGKILL` for us leaves Z3 running.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn end_with_this_thread(command: &mut Command) {
    use std::os::unix::process::CommandExt;

    use rustix::process::{Signal, set_parent_process_death_signal};

    // SAFETY: the closure makes one system call, and neither allocates nor takes a lock.
    unsafe { command.pre_exec(|| Ok(set_parent_process_death_signal(Some(Signal::KILL))?)) };
}
