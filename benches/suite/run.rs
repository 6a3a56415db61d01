//! Runs programs, and measures their time and peak memory.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use tempfile::TempDir;
use wait4::Wait4;

/// A check is short, so it is run this often and the median is taken.
const CHECKS: usize = 9;

pub struct Run {
    pub succeeded: bool,
    /// With any exit code, and not by a signal.
    pub exited: bool,
    pub seconds: f64,
    pub megabytes: f64,
    pub output: String,
}

impl Run {
    pub fn outcome(&self) -> String {
        format!("{}{:.2}", if self.succeeded { "" } else { "not proved after " }, self.seconds)
    }
}

pub fn summary(runs: &[Run]) -> String {
    let times: Vec<f64> = runs.iter().filter(|run| run.succeeded).map(|run| run.seconds).collect();
    let total = times.iter().sum::<f64>();
    let slowest = times.iter().copied().fold(0.0, f64::max);
    format!("{} of {} proved, in {total:.1} s together and at most {slowest:.2} s", times.len(), runs.len())
}

/// A rankcert binary.
pub struct Program(PathBuf);

impl Program {
    pub fn own() -> Program {
        Program(env!("CARGO_BIN_EXE_rankcert").into())
    }

    pub fn earlier() -> Option<Program> {
        std::env::var_os("RANKCERT_EARLIER").map(|path| Program(path.into()))
    }

    fn command(&self) -> Command {
        Command::new(&self.0)
    }
}

/// A folder for all that the benchmark writes.
pub struct Workplace(TempDir);

impl Workplace {
    pub fn new() -> Workplace {
        Workplace(TempDir::new().expect("a temporary folder"))
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, model: &str) -> PathBuf {
        self.write_bytes(&format!("{name}.live"), model.as_bytes())
    }

    pub fn write_bytes(&self, name: &str, bytes: &[u8]) -> PathBuf {
        fs::write(self.path(name), bytes).expect("the file can be written");
        self.path(name)
    }

    pub fn measure(&self, command: &mut Command) -> Run {
        let log = self.path("output");
        command.stdout(File::create(&log).expect("the output can be written")).stderr(Stdio::null());
        let start = Instant::now();
        let used = command
            .spawn()
            .and_then(|mut child| child.wait4())
            .unwrap_or_else(|error| panic!("{command:?}: {error}"));
        Run {
            succeeded: used.status.success(),
            exited: used.status.code().is_some(),
            seconds: start.elapsed().as_secs_f64(),
            megabytes: used.rusage.maxrss as f64 / 1e6,
            output: fs::read_to_string(log).unwrap_or_default(),
        }
    }

    /// From scratch: an earlier certificate is ignored.
    pub fn prove(&self, model: &Path, name: &str, options: &[&str]) -> (Run, PathBuf) {
        self.prove_with(&Program::own(), model, name, options)
    }

    pub fn prove_with(
        &self,
        program: &Program,
        model: &Path,
        name: &str,
        options: &[&str],
    ) -> (Run, PathBuf) {
        let certificate = self.path(&format!("{name}.cert"));
        (
            self.measure(
                program.command().args(["prove", "--fresh", "-o"]).args([&certificate, model]).args(options),
            ),
            certificate,
        )
    }

    /// Runs a command on a file, inside this folder.
    pub fn command(&self, words: &[&str], file: &Path) -> Run {
        self.measure(Program::own().command().args(words).arg(file).current_dir(self.0.path()))
    }

    pub fn mypyvy(&self, model: &Path, seconds: u32) -> Option<Run> {
        let words = shlex::split(&std::env::var("MYPYVY").ok()?)?;
        Some(
            self.measure(
                Command::new("timeout").arg(seconds.to_string()).args(words).arg("verify").arg(model),
            ),
        )
    }

    pub fn check(&self, certificate: &Path) -> Run {
        self.check_with(&Program::own(), certificate)
    }

    pub fn check_with(&self, program: &Program, certificate: &Path) -> Run {
        let mut runs: Vec<Run> =
            (0..CHECKS).map(|_| self.measure(program.command().arg("check").arg(certificate))).collect();
        assert!(runs.iter().all(|run| run.succeeded), "{} is not accepted", certificate.display());
        runs.sort_by(|one, other| one.seconds.total_cmp(&other.seconds));
        runs.swap_remove(CHECKS / 2)
    }

    /// One Z3 process solves all the exported premises, so its start-up counts only once.
    pub fn plain_z3(&self, certificate: &Path, seconds: u32) -> Run {
        let export = self.command(&["export", "--smt2", "premises"], certificate);
        assert!(export.succeeded, "{} cannot be exported", certificate.display());
        let scripts = self
            .premises()
            .into_iter()
            .map(|(_, file)| fs::read_to_string(file).expect("an exported premise"));
        let all = self.path("all.smt2");
        fs::write(
            &all,
            scripts.map(|script| script.replace("(exit)", "") + "\n(reset)\n").collect::<String>(),
        )
        .expect("a script");
        let z3 = search::z3_program().unwrap_or_else(|advice| panic!("{advice}"));
        self.measure(Command::new(z3).arg(format!("-t:{seconds}000")).arg(all))
    }

    fn premises(&self) -> Vec<(String, PathBuf)> {
        crate::models::in_folder(&self.path("premises"), "smt2")
    }

    /// How many premises were last exported.
    pub fn exported(&self) -> usize {
        self.premises().len()
    }
}
