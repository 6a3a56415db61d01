//! The commands.
//!
//! | Module | Job |
//! | --- | --- |
//! | `prove`, `explore`, `simulate`, `check`, `show`, `export`, `convert`, `archive`, `lsp` | One command each. |
//! | `watch` | Progress on standard error. |
//! | `verdict` | What `prove` hands to `lsp` and `archive`. |
//! | `page` | The file that `--html` names. |
//! | `certificate`, `json` | A certificate from and to its bytes, and JSON. |
//! | `files`, `target` | Reading files; writing them so that a failure loses nothing. |
//! | `cleanup`, `interrupt`, `memory` | Ending cleanly on a signal, after Ctrl-C with a report, or out of memory. |
//! | `os` | What differs between platforms. Only it and `memory` have `unsafe`. |
//! | `arguments`, `output` | The command line; exit codes and the two streams. |

mod archive;
mod arguments;
mod certificate;
mod check;
#[cfg(not(feature = "search"))]
mod checker_only;
mod cleanup;
mod convert;
#[cfg(feature = "search")]
mod explore;
mod export;
mod files;
mod interrupt;
mod json;
mod lsp;
mod memory;
mod os;
mod output;
mod page;
#[cfg(feature = "search")]
mod prove;
mod show;
#[cfg(feature = "search")]
mod simulate;
mod target;
mod verdict;
#[cfg(feature = "search")]
mod watch;

use std::path::Path;
use std::sync::atomic::Ordering;

use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command};
use output::{Exit, Failure, Result, say};
use target::Target;

#[cfg(not(feature = "search"))]
use {checker_only as explore, checker_only as prove, checker_only as simulate};

pub fn run() -> Exit {
    let command = match Arguments::try_parse() {
        Ok(arguments) => arguments.command,
        Err(error) if error.use_stderr() => {
            output::tell(error.to_string().trim_end());
            return Exit::Error;
        }
        Err(help) => return output::finish(say(help.to_string().trim_end())),
    };
    let json = match &command {
        Command::Prove(arguments) => arguments.json,
        Command::Explore(arguments) => arguments.json,
        Command::Simulate(arguments) => arguments.json,
        Command::Check(arguments) => arguments.json,
        Command::Show(arguments) => arguments.json,
        _ => false,
    };
    memory::OWES_JSON.store(json, Ordering::Relaxed);
    let result = match &command {
        Command::Prove(arguments) => prove::run(arguments),
        Command::Explore(arguments) => explore::run(arguments),
        Command::Simulate(arguments) => simulate::run(arguments),
        Command::Check(arguments) => check::run(arguments),
        Command::Show(arguments) => show::run(arguments),
        Command::Export { certificate, smt2 } => export::run(certificate, smt2),
        Command::Convert { input, output } => convert::run(input, output),
        Command::Archive(arguments) => archive::run(arguments),
        Command::Lsp { .. } => lsp::run(),
        Command::Tuning => prove::list_tuning(),
        Command::New { file } => starter(file),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "rankcert", &mut script);
            say(String::from_utf8_lossy(&script).trim_end())
        }
    };
    if let (true, Err(failure)) = (json, &result) {
        // The failure is about to be reported, whether or not this can be written.
        let _ = output::say_json(&failure.json());
    }
    let exit = output::finish(result);
    if interrupt::is_pending() {
        cleanup::end_as_interrupted();
    }
    exit
}

fn starter(file: &Path) -> Result<Exit> {
    let target = Target::new(file);
    if target.as_ref().map_or(file.is_file() || file.is_dir(), Target::is_regular) {
        return Err(Failure::usage(format!("{} already exists; choose another name", files::name(file))));
    }
    let target = target?;
    target.create(include_bytes!("starter.live"))?;
    if target.is_in_place() {
        return Ok(Exit::Success);
    }
    say(format!("Wrote {0}. Next: rankcert prove {0}", files::name(file)))
}
