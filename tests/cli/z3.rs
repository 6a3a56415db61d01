//! No command needs Z3, `./run` goes on without it, and none is left running.

use crate::{Folder, LOCK, Run, project_text};

/// Makes `fake/z3`, which gives this version and does `otherwise` when asked anything else.
fn fake(folder: &Folder, version: &str, otherwise: &str) {
    let script = format!(
        "#!/bin/sh\n[ $1 = -version ] && echo 'Z3 version {version} - 64 bit' && exit\n{otherwise}\n"
    );
    folder.write("script", script);
    folder.shell("mkdir -p fake && cp script fake/z3 && chmod +x fake/z3").exits(0);
}

#[test]
fn every_command_runs_without_z3() {
    let folder = Folder::proved(LOCK);
    let before = folder.read("m.cert");
    let without = |arguments: &str| folder.shell(&format!("RANKCERT_Z3_DIR=moved rankcert {arguments}"));
    for arguments in
        ["prove m.live --fresh", "archive . out", "check m.cert", "show m.cert", "simulate m.live"]
    {
        let run = without(arguments).exits(0);
        assert!(!run.out.contains("Z3") && !run.errors.contains("Z3"), "{arguments}");
    }
    without("--version").exits(0).says("Z3 not found");
    assert_eq!(folder.read("m.cert"), before);
}

#[test]
fn z3_is_taken_from_version_4_8_on_and_check_never_runs_it() {
    let folder = Folder::proved(LOCK);
    for (version, is_taken) in
        [("3.9.0", false), ("4.7.1", false), ("4.8.0", true), ("4.15.3", true), ("5.1.0", true)]
    {
        fake(&folder, version, "");
        let named = if is_taken { version } else { "not found" };
        folder.shell("RANKCERT_Z3_DIR=fake rankcert --version").exits(0).says(&format!("Z3 {named}"));
        let setup = run_script(&folder, "RANKCERT_Z3_DIR=fake", "setup").exits(0);
        assert_eq!(setup.errors.is_empty(), is_taken, "{version}");
    }
    folder
        .shell("printf '#!/bin/sh\\ntouch ran\\n' > fake/z3; RANKCERT_Z3_DIR=fake rankcert check m.cert")
        .exits(0);
    assert!(!folder.path("ran").exists());
}

/// It has no finite model, so `prove` soon asks Z3 whether it has any.
const ENDLESS: &str = "sort s  immutable relation lt(s, s)  mutable relation r
    axiom !lt(X, X) & (lt(X, Y) & lt(Y, Z) -> lt(X, Z)) & exists y. lt(X, y)
    transition t() = true  safety r | !r";

#[test]
fn z3_ends_with_prove() {
    let folder = Folder::new();
    folder.write("m.live", ENDLESS);
    fake(&folder, "5.5.0", "echo $$ > started; mv started pid; exec sleep 600");
    // A process that has ended may wait as a zombie for its new parent.
    let is_gone = "for try in $(seq 600); do grep -qs '^State:.[^Z]' /proc/$(cat pid)/status || exit 0; sleep 0.1; done; exit 1";
    let started = "for try in $(seq 1200); do [ -f pid ] && break; sleep 0.1; done; [ -f pid ] || exit 2";
    folder
        .shell(&format!("RANKCERT_Z3_DIR=fake rankcert prove m.live & {started}; kill -KILL $!; {is_gone}"))
        .exits(0);
}

/// Runs a copy of `./run` with only the programs in `bin`, where `cargo` prints its arguments.
fn run_script(folder: &Folder, variables: &str, arguments: &str) -> Run {
    folder.write("run", project_text("run"));
    folder.write("bin/cargo", "#!/bin/sh\necho cargo \"$@\"\n");
    let tools = "awk chmod dirname mkdir mktemp mv rm";
    folder
        .shell(&format!("chmod +x bin/cargo; for tool in {tools}; do ln -sf $(command -v $tool) bin; done"))
        .exits(0);
    folder.shell(&format!("env -i PATH=$PWD/bin HOME=$PWD {variables} /bin/sh run {arguments}"))
}

/// Makes a `python3` whose `pip install` does this in its target folder.
fn fake_pip(folder: &Folder, install: &str) {
    let script = format!(
        "#!/bin/sh\n[ $3 = --version ] && exit\nwhile [ $1 != --target ]; do shift; done\nmkdir -p $2/bin && cd $2 && {install}\n"
    );
    folder.write("script", script);
    folder.shell("mkdir -p bin && cp script bin/python3 && chmod +x bin/python3").exits(0);
}

#[test]
fn run_goes_on_if_it_cannot_fetch_z3() {
    for (install, variables, cause) in [
        (None, "", "no python3 with pip"),
        (Some("exit 1"), "", "pip could not get"),
        (Some("echo garbage > bin/z3"), "", "does not run here"),
        (Some("true"), "XDG_DATA_HOME=run", "cannot be written"),
    ] {
        let folder = Folder::new();
        if let Some(install) = install {
            fake_pip(&folder, install);
        }
        run_script(&folder, variables, "prove m.live").exits(0).tells(cause).says("-- prove m.live");
        assert_eq!(run_script(&folder, variables, "prove m.live").exits(0).errors, "", "it tries only once");
        run_script(&folder, variables, "setup").exits(0).tells(cause);
        run_script(&folder, variables, "demo").exits(0).tells(cause).says("-- check");
        run_script(&folder, variables, "test")
            .exits(0)
            .tells("skipping")
            .says("cargo test -- --skip real_z3");
        run_script(&folder, variables, "test a -- b").exits(0).says("cargo test a -- b --skip real_z3");
        assert_eq!(folder.shell("find . -name 'z3-[0-9]*'").out, "");
    }
}

#[test]
fn run_fetches_z3_once_and_then_skips_no_test() {
    let folder = Folder::new();
    fake_pip(&folder, "printf '#!/bin/sh\\necho Z3 version 5.5.0' > bin/z3 && chmod +x bin/z3");
    run_script(&folder, "", "setup").exits(0).tells("Fetching Z3");
    assert_eq!(folder.names(".local/share/rankcert").len(), 1);
    let run = run_script(&folder, "", "test").exits(0);
    assert_eq!((run.out.as_str(), run.errors.as_str()), ("cargo test\n", ""));
}
