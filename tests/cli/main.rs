//! End-to-end tests of the binary.

mod annex;
mod archives;
mod checking;
mod conventions;
mod docs;
mod exploring;
mod honest;
mod hostile;
mod integers;
mod lsp;
mod pages;
mod phases;
mod proving;
mod reading;
mod rewriting;
mod signals;
mod simulating;
mod solvers;
mod strangers;
mod temporal;
mod theorems;
mod tuning;
mod verdicts;
mod writing;
mod z3;

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

const LOCK: &str = include_str!("../cases/true/lock_handover.live");

/// A folder in which commands run.
struct Folder(tempfile::TempDir);

struct Run {
    exit: i32,
    out: String,
    errors: String,
}

impl Folder {
    fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    /// With `m.live` and its certificate `m.cert`.
    fn proved(model: &str) -> Folder {
        let folder = Folder::new();
        folder.write("m.live", model);
        folder.run("prove m.live").exits(0);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    fn names(&self, folder: &str) -> Vec<String> {
        let names = files_in(&self.path(folder)).into_iter();
        names.map(|path| path.file_name().unwrap().to_string_lossy().into()).collect()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rankcert"));
        command.args(shlex::split(arguments).unwrap()).current_dir(self.0.path());
        command
    }

    /// A line for `sh`, with `rankcert` on the path.
    fn shell_command(&self, line: &str) -> Command {
        let binaries = Path::new(env!("CARGO_BIN_EXE_rankcert")).parent().unwrap().display();
        let mut command = Command::new("sh");
        command.args(["-c", line]).current_dir(self.0.path());
        command.env("PATH", format!("{binaries}:{}", std::env::var("PATH").unwrap()));
        command
    }

    fn run(&self, arguments: &str) -> Run {
        Run::of(self.command(arguments))
    }

    fn shell(&self, line: &str) -> Run {
        Run::of(self.shell_command(line))
    }
}

impl Run {
    fn of(mut command: Command) -> Run {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            exit: output.status.code().expect("no signal"),
            out: text(output.stdout),
            errors: text(output.stderr),
        }
    }

    #[track_caller]
    fn exits(self, code: i32) -> Run {
        assert_eq!(self.exit, code, "{}{}", self.out, self.errors);
        self
    }

    #[track_caller]
    fn says(self, text: &str) -> Run {
        assert!(self.out.contains(text), "no `{text}` in\n{}", self.out);
        self
    }

    #[track_caller]
    fn tells(self, text: &str) -> Run {
        assert!(self.errors.contains(text), "no `{text}` in\n{}", self.errors);
        self
    }

    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn project_text(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(in_project("").join(path)).unwrap()
}

/// The text with its one `old` replaced.
#[track_caller]
fn edited(text: &str, old: &str, new: &str) -> String {
    assert_eq!(text.matches(old).count(), 1, "{old}");
    text.replace(old, new)
}
