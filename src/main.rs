//! The `rankcert` command. It is wiring: every verdict comes from `kernel` and `replay`.

mod cli;

use std::process::ExitCode;

/// The limits on nesting are made for the main stack of Linux and macOS, which has this size.
const STACK: usize = 8 << 20;

fn main() -> ExitCode {
    let run = || ExitCode::from(cli::run() as u8);
    if !cfg!(windows) {
        return run();
    }
    // On Windows the main stack is an eighth of that.
    match std::thread::Builder::new().stack_size(STACK).spawn(run) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => run(),
    }
}
