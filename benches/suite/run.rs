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
    let (total, slowest) = (times.iter().sum::<f64>(), times.iter().copied().fold(0.0, f64::max));
    format!("{} of {} proved, in {total:.1} s together and at most {slowest:.2} s", times.len(), runs.len())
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
        let path = self.path(&format!("{name}.live"));
        fs::write(&path, model).expect("the model can be written");
        path
    }

    fn measure(&self, command: &mut Command) -> Run {
        let log = self.path("output");
        command.stdout(File::create(&log).expect("the output can be written")).stderr(Stdio::null());
        let start = Instant::now();
        let used = command
            .spawn()
            .and_then(|mut child| child.wait4())
            .unwrap_or_else(|error| panic!("{command:?}: {error}"));
        Run {
            succeeded: used.status.success(),
            seconds: start.elapsed().as_secs_f64(),
            megabytes: used.rusage.maxrss as f64 / 1e6,
            output: fs::read_to_string(log).unwrap_or_default(),
        }
    }

    /// From scratch: an earlier certificate is ignored.
    pub fn prove(&self, model: &Path, name: &str, options: &[&str]) -> (Run, PathBuf) {
        let certificate = self.path(&format!("{name}.cert"));
        (
            self.measure(
                rankcert().args(["prove", "--fresh", "-o"]).args([&certificate, model]).args(options),
            ),
            certificate,
        )
    }

    pub fn check(&self, certificate: &Path) -> Run {
        let mut runs: Vec<Run> =
            (0..CHECKS).map(|_| self.measure(rankcert().arg("check").arg(certificate))).collect();
        assert!(runs.iter().all(|run| run.succeeded), "{} is not accepted", certificate.display());
        runs.sort_by(|one, other| one.seconds.total_cmp(&other.seconds));
        runs.swap_remove(CHECKS / 2)
    }

    /// One Z3 process solves all the exported premises, so its start-up counts only once.
    pub fn plain_z3(&self, certificate: &Path, seconds: u32) -> Run {
        let export =
            self.measure(rankcert().arg("export").arg(certificate).arg("--smt2").arg(self.path("premises")));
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
        self.measure(z3().arg(format!("-t:{seconds}000")).arg(all))
    }

    fn premises(&self) -> Vec<(String, PathBuf)> {
        crate::models::in_folder(&self.path("premises"), "smt2")
    }

    /// How many premises were last exported.
    pub fn exported(&self) -> usize {
        self.premises().len()
    }
}

fn rankcert() -> Command {
    Command::new(env!("CARGO_BIN_EXE_rankcert"))
}

/// The program that came with the linked library, or else the one on the path.
fn z3() -> Command {
    let beside = Path::new(env!("RANKCERT_Z3_FOLDER"))
        .ancestors()
        .map(|folder| folder.join("bin/z3"))
        .find(|path| path.is_file());
    Command::new(beside.unwrap_or("z3".into()))
}
