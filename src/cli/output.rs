//! Exit codes, and the two streams: results go to standard output, all else to standard error.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::sync::atomic::{AtomicBool, Ordering};

pub use rankcert::describe::text::{counted, hex, indented, table};
use serde::Serialize;
use syntax::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Success = 0,
    Rejected = 1,
    Error = 2,
    Undecided = 3,
}

impl Exit {
    pub fn worst(all: impl IntoIterator<Item = Exit>) -> Exit {
        let order = [Exit::Success, Exit::Undecided, Exit::Error, Exit::Rejected];
        all.into_iter()
            .max_by_key(|exit| order.iter().position(|known| known == exit))
            .unwrap_or(Exit::Success)
    }

    pub fn word(self) -> &'static str {
        match self {
            Exit::Success => "accepted",
            Exit::Rejected => "rejected",
            Exit::Error => "error",
            Exit::Undecided => "undecided",
        }
    }

    /// The text in this verdict's colour. [`say`] and [`tell`] drop that where the stream takes none.
    pub fn paint(self, text: &str) -> String {
        let colour = match self {
            Exit::Success => 32,
            Exit::Rejected | Exit::Error => 31,
            Exit::Undecided => 33,
        };
        format!("\x1b[1;{colour}m{text}\x1b[0m")
    }
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub exit: Exit,
    pub message: String,
    diagnostic: Option<Diagnostic>,
}

pub type Result<T> = std::result::Result<T, Failure>;

impl Failure {
    pub fn new(exit: Exit, message: impl Into<String>) -> Failure {
        Failure { exit, message: message.into(), diagnostic: None }
    }

    pub fn usage(message: impl Into<String>) -> Failure {
        Failure::new(Exit::Error, message)
    }

    pub fn json(&self) -> impl Serialize {
        let result = self.exit.word();
        let exit_code = self.exit as u8;
        let Some(diagnostic) = &self.diagnostic else {
            return FailureJson::Plain { exit_code, message: &self.message, result };
        };
        let place = diagnostic.place.as_ref();
        FailureJson::InText {
            exit_code,
            help: diagnostic.help.as_deref(),
            message: &diagnostic.message,
            place: place.map(|place| PlaceJson { column: place.column, file: &place.file, line: place.line }),
            result,
        }
    }
}

#[derive(Serialize)]
#[serde(untagged)]
enum FailureJson<'a> {
    Plain {
        exit_code: u8,
        message: &'a str,
        result: &'a str,
    },
    InText {
        exit_code: u8,
        help: Option<&'a str>,
        message: &'a str,
        place: Option<PlaceJson<'a>>,
        result: &'a str,
    },
}

#[derive(Serialize)]
struct PlaceJson<'a> {
    column: usize,
    file: &'a str,
    line: usize,
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Failure {
        Failure { exit: Exit::Error, message: diagnostic.to_string(), diagnostic: Some(diagnostic) }
    }
}

#[cfg(feature = "search")]
impl From<rankcert::Error> for Failure {
    fn from(error: rankcert::Error) -> Failure {
        match error {
            rankcert::Error::Text(diagnostic) => diagnostic.into(),
            rankcert::Error::NoTransition { .. } => Failure::new(Exit::Rejected, error.to_string()),
            rankcert::Error::Internal(message) => Failure::new(Exit::Undecided, message),
            _ => Failure::usage(error.to_string()),
        }
    }
}

#[cfg(feature = "search")]
impl From<rankcert::Conclusion> for Exit {
    fn from(conclusion: rankcert::Conclusion) -> Exit {
        match conclusion.exit_code() {
            0 => Exit::Success,
            1 => Exit::Rejected,
            3 => Exit::Undecided,
            _ => Exit::Error,
        }
    }
}

/// Reports a failure, and returns the exit code.
pub fn finish(result: Result<Exit>) -> Exit {
    result.unwrap_or_else(|failure| {
        tell(format!("{}: {}", Exit::Error.paint("error"), failure.message));
        failure.exit
    })
}

static ON_STDERR: AtomicBool = AtomicBool::new(false);

/// Keeps standard output free for a file that is written to it.
pub fn report_on_stderr() {
    ON_STDERR.store(true, Ordering::Relaxed);
}

/// Prints a line of the result. A reader that has gone away changes no verdict.
pub fn say(text: impl Display) -> Result<Exit> {
    if ON_STDERR.load(Ordering::Relaxed) {
        tell(text);
        return Ok(Exit::Success);
    }
    let mut out = anstream::stdout().lock();
    match writeln!(out, "{text}").and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::usage(format!("cannot print: {error}")))
        }
        _ => Ok(Exit::Success),
    }
}

pub fn say_json(value: &impl Serialize) -> Result<Exit> {
    let json = serde_json::to_string_pretty(value);
    say(ascii_json(&json.map_err(|error| Failure::usage(format!("cannot print: {error}")))?))
}

/// Escapes all but printable ASCII, so that no text from a certificate can steer a terminal.
pub fn ascii_json(json: &str) -> String {
    let mut escaped = String::with_capacity(json.len());
    for character in json.chars() {
        if character < '\u{7f}' {
            escaped.push(character);
        } else {
            escaped.extend(character.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")));
        }
    }
    escaped
}

/// Prints a diagnostic. There is nowhere to report that this failed.
pub fn tell(text: impl Display) {
    let _ = writeln!(anstream::stderr(), "{text}");
}
