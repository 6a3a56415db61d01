//! Shows the progress of a run on standard error, and cancels on a Ctrl-C that is deferred.

use std::io::{IsTerminal, Write};
use std::ops::ControlFlow;
use std::time::Duration;

use rankcert::Progress;

use super::interrupt;
use super::output::tell;

/// Quick runs show no progress.
const QUIET: Duration = Duration::from_millis(500);
/// A line that wraps could not be overwritten.
const WIDTH: usize = 79;

pub type Observer<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

pub fn watching<T>(timeout: Duration, run: impl FnOnce(Observer) -> T) -> T {
    let mut watcher = Watcher { timeout, announced: 0, has_line: false };
    let result = run(&mut |progress| {
        watcher.show(progress);
        if interrupt::is_pending() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    watcher.clear_line();
    result
}

struct Watcher {
    timeout: Duration,
    /// How many of the long searches have been told.
    announced: usize,
    has_line: bool,
}

impl Watcher {
    fn show(&mut self, progress: &Progress) {
        for sought in &progress.long_searches[self.announced..] {
            self.clear_line();
            tell(format!("searching for {sought}, for up to {} s", self.timeout.as_secs_f64().ceil()));
        }
        self.announced = progress.long_searches.len();
        if progress.elapsed > QUIET && std::io::stderr().is_terminal() {
            let decided = match progress.decided.len() {
                0 => String::new(),
                count => format!(", {count} decided"),
            };
            overwrite(&format!("{} s{decided} {progress}", progress.elapsed.as_secs()));
            self.has_line = true;
        }
    }

    fn clear_line(&mut self) {
        if self.has_line {
            overwrite("");
            self.has_line = false;
        }
    }
}

/// Uses no escape sequence, so it suits any terminal.
fn overwrite(line: &str) {
    let _ = write!(std::io::stderr(), "\r{line:WIDTH$.WIDTH$}\r");
}
