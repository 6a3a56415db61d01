//! The commands.
//!
//! | Module | Job |
//! | --- | --- |
//! | `arguments`, `output`, `files` | The command line; exit codes and the two streams; reading and writing. |
//! | `prove` | Runs search and reports what it found. |
//! | `check`, `solver` | Re-checks certificates, by their evidence or with a solver. |
//! | `theorem`, `show`, `page` | What a certificate says, as text and as HTML. |
//! | `convert` | SMT-LIB and JSON. |
//! | `archive` | A folder of certificates with its index. |

mod archive;
mod arguments;
mod check;
mod convert;
mod files;
mod output;
mod page;
#[cfg(feature = "search")]
mod prove;
mod show;
mod solver;
mod theorem;

use std::path::Path;

use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command};
use output::{Exit, Failure, Result, say};

/// Stands in for the prover in a build without it.
#[cfg(not(feature = "search"))]
mod prove {
    use super::{Exit, Failure, Result, arguments};

    pub fn run(_: &arguments::Prove) -> Result<Exit> {
        Err(Failure::usage(
            "this rankcert only checks; to prove, run `./run setup` and `cargo install --path .` in its source",
        ))
    }
}

pub fn run() -> Exit {
    let command = match Arguments::try_parse() {
        Ok(arguments) => arguments.command,
        Err(error) if error.use_stderr() => {
            output::tell(error.to_string().trim_end());
            return Exit::Error;
        }
        Err(help) => return output::finish(say(help.to_string().trim_end())),
    };
    let (json, result) = match &command {
        Command::Prove(arguments) => (arguments.json, prove::run(arguments)),
        Command::Check(arguments) => (arguments.json, check::run(arguments)),
        Command::Show(arguments) => (arguments.json, show::run(arguments)),
        Command::Export { certificate, smt2 } => (false, convert::export(certificate, smt2)),
        Command::Convert { input, output } => (false, convert::convert(input, output)),
        Command::Archive(arguments) => (false, archive::run(arguments)),
        Command::New { file } => (false, starter(file)),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "rankcert", &mut script);
            (false, say(String::from_utf8_lossy(&script).trim_end()))
        }
    };
    if let (true, Err(failure)) = (json, &result) {
        // The failure is about to be reported, whether or not this can be written.
        let _ = output::say_json(&failure.json());
    }
    output::finish(result)
}

fn starter(file: &Path) -> Result<Exit> {
    if file.symlink_metadata().is_ok() {
        return Err(Failure::usage(format!("{} already exists; choose another name", files::name(file))));
    }
    files::write(file, include_bytes!("starter.live"))?;
    say(format!("Wrote {0}. Next: rankcert prove {0}", files::name(file)))
}
