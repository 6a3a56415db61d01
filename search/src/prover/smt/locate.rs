//! Finds the Z3 program when it is first needed, and checks its version.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

/// The wheel that `./run setup` unpacks.
const PINNED: &str = "5.5.0.0";
/// The oldest version that passes the tests. 4.5 cannot read our declarations of enums.
const OLDEST: (u32, u32) = (4, 8);

static FOUND: LazyLock<Result<(PathBuf, String), String>> = LazyLock::new(|| locate().map_err(advice));

/// The Z3 that search runs; or why there is none, and what to do about it.
pub fn z3_program() -> Result<&'static Path, &'static str> {
    FOUND.as_ref().map(|(program, _)| program.as_path()).map_err(String::as_str)
}

/// The version of the Z3 that search runs, or "not found".
pub fn z3_version() -> String {
    FOUND.as_ref().map_or("not found", |(_, version)| version).into()
}

fn setting(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from)
}

fn wheel(data: Option<PathBuf>, home: Option<PathBuf>) -> PathBuf {
    data.unwrap_or(home.unwrap_or_default().join(".local/share")).join(format!("rankcert/z3-{PINNED}/bin"))
}

/// The folder may also be that of the library, which Z3's packages keep near the program.
fn near(folder: &Path) -> Vec<PathBuf> {
    ["", "bin", "../bin", "../../bin"].map(|path| program_in(&folder.join(path))).into()
}

fn program_in(folder: &Path) -> PathBuf {
    folder.join(format!("z3{}", env::consts::EXE_SUFFIX))
}

fn locate() -> Result<(PathBuf, String), String> {
    if let Some(folder) = setting("RANKCERT_Z3_DIR") {
        return first_fit(
            near(&folder),
            &format!("RANKCERT_Z3_DIR is {}, which holds none", folder.display()),
        );
    }
    // Where it was for the build, so that an installed binary also works for other users.
    let built = |value: Option<&str>| value.filter(|value| !value.is_empty()).map(PathBuf::from);
    let mut programs = built(option_env!("RANKCERT_Z3_DIR")).map_or(Vec::new(), |folder| near(&folder));
    programs.push(program_in(&wheel(setting("XDG_DATA_HOME"), setting("HOME"))));
    programs.push(program_in(&wheel(built(option_env!("XDG_DATA_HOME")), built(option_env!("HOME")))));
    programs
        .extend(env::split_paths(&env::var_os("PATH").unwrap_or_default()).map(|folder| program_in(&folder)));
    programs.retain(|program| program.is_absolute());
    first_fit(programs, "there is no z3 on the path")
}

fn first_fit(programs: Vec<PathBuf>, otherwise: &str) -> Result<(PathBuf, String), String> {
    let mut cause = None;
    for program in programs.into_iter().filter(|program| program.is_file()) {
        match version(&program) {
            Ok(version) => return Ok((program, version)),
            Err(fault) => drop(cause.get_or_insert(format!("{} {fault}", program.display()))),
        }
    }
    Err(cause.unwrap_or(otherwise.into()))
}

fn version(program: &Path) -> Result<String, String> {
    let output = Command::new(program).arg("-version").stdin(Stdio::null()).output();
    let output = output.map_err(|error| format!("cannot be run: {error}"))?;
    let text = String::from_utf8_lossy(&output.stdout);
    let version = text.strip_prefix("Z3 version ").and_then(|rest| rest.split_whitespace().next());
    let version = version.ok_or("does not give a version of Z3")?;
    let mut numbers = version.split('.').map(|number| number.parse().unwrap_or(0));
    let is_recent = (numbers.next().unwrap_or(0), numbers.next().unwrap_or(0)) >= OLDEST;
    if is_recent { Ok(version.into()) } else { Err(format!("is version {}", version.escape_debug())) }
}

fn advice(cause: String) -> String {
    let (major, minor) = OLDEST;
    let remedy = match setting("RANKCERT_Z3_DIR") {
        Some(_) => {
            format!("Set that variable to a folder with z3 {major}.{minor} or later, or unset it and run")
        }
        None => format!("Install z3 {major}.{minor} or later, or run"),
    };
    format!("Z3 may decide more, but it was not found: {cause}. {remedy} `./run setup` in rankcert's source")
}
