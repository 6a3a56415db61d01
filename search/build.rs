//! Finds a Z3 library that the bindings fit, links it, and records where it is for run time.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The wheel that `./run setup` unpacks.
const PINNED: &str = "5.5.0.0";
/// Older versions number Z3's enums otherwise than the bindings do.
const OLDEST: (u32, u32) = (5, 3);

fn main() {
    for variable in ["RANKCERT_Z3_DIR", "XDG_DATA_HOME", "HOME", "PKG_CONFIG_PATH"] {
        println!("cargo::rerun-if-env-changed={variable}");
    }
    match find() {
        Ok(library) => link(&library),
        Err(cause) => advice(&cause).lines().for_each(|line| println!("cargo::error={line}")),
    }
}

fn setting(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from)
}

fn wheel_folder() -> PathBuf {
    let data = setting("XDG_DATA_HOME").unwrap_or(setting("HOME").unwrap_or_default().join(".local/share"));
    data.join(format!("rankcert/z3-{PINNED}"))
}

fn find() -> Result<PathBuf, String> {
    let (major, minor) = OLDEST;
    if let Some(folder) = setting("RANKCERT_Z3_DIR") {
        let missing = format!("RANKCERT_Z3_DIR is {}, which holds no Z3 library", folder.display());
        return library_in(&folder).ok_or(missing);
    }
    let system = || {
        pkg_config(&format!("--atleast-version={major}.{minor}"))?;
        library_in(Path::new(pkg_config("--variable=libdir")?.trim()))
    };
    let found = system().or_else(|| library_in(&wheel_folder().join("z3/lib")));
    found.ok_or(format!("the prover needs Z3 {major}.{minor} or later, and none was found"))
}

fn pkg_config(question: &str) -> Option<String> {
    let output = Command::new("pkg-config").args([question, "z3"]).output().ok()?;
    String::from_utf8(output.stdout).ok().filter(|_| output.status.success())
}

/// Prefers a name with a version, which the linker cannot confuse with an older system library.
fn library_in(folder: &Path) -> Option<PathBuf> {
    let files = folder.canonicalize().ok()?.read_dir().ok()?.flatten();
    let is_library =
        |name: &str| name.starts_with("libz3.") && (name.contains(".so") || name.ends_with(".dylib"));
    let libraries = files.filter(|file| file.file_name().to_str().is_some_and(is_library));
    libraries.max_by_key(|file| file.file_name().len()).map(|file| file.path())
}

fn link(library: &Path) {
    let (Some(folder), Some(name)) = (library.parent(), library.file_name()) else { return };
    println!("cargo::rerun-if-changed={}", library.display());
    println!("cargo::rustc-link-search=native={}", folder.display());
    if env::var("CARGO_CFG_TARGET_OS").as_deref() == Ok("linux") {
        println!("cargo::rustc-link-lib=dylib:+verbatim={}", name.display());
    }
    println!("cargo::rustc-link-arg=-Wl,-rpath,{}", folder.display());
    // Link arguments do not reach dependants, so the binary's build script repeats this one.
    println!("cargo::metadata=folder={}", folder.display());
}

fn advice(cause: &str) -> String {
    format!(
        "{cause}. Do one of these, then build again:
  - in a checkout, run: ./run setup
  - anywhere, run: python3 -m pip install --no-deps --target '{}' z3-solver=={PINNED}
  - set RANKCERT_Z3_DIR to the folder that holds a recent libz3
  - build only the checker, which needs no Z3: cargo install --path . --no-default-features",
        wheel_folder().display()
    )
}
