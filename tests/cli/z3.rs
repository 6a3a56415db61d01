//! Only `prove` needs Z3, and it leaves none running.

use crate::{Folder, LOCK};

/// Makes `fake/z3`, which gives this version and does `otherwise` when asked anything else.
fn fake(folder: &Folder, version: &str, otherwise: &str) {
    let script = format!(
        "#!/bin/sh\n[ $1 = -version ] && echo 'Z3 version {version} - 64 bit' && exit\n{otherwise}\n"
    );
    folder.write("script", script);
    folder.shell("mkdir -p fake && cp script fake/z3 && chmod +x fake/z3").exits(0);
}

#[test]
fn without_z3_only_prove_fails_and_it_says_what_to_run() {
    let folder = Folder::proved(LOCK);
    let before = folder.read("m.cert");
    let without = |arguments: &str| folder.shell(&format!("RANKCERT_Z3_DIR=moved rankcert {arguments}"));
    for arguments in ["--help", "check m.cert", "show m.cert", "convert m.cert -o m.json"] {
        without(arguments).exits(0);
    }
    without("--version").exits(0).says("Z3 not found");
    without("prove m.live").exits(2).tells("RANKCERT_Z3_DIR is moved").tells("./run setup");
    assert_eq!(folder.read("m.cert"), before);
}

#[test]
fn an_old_z3_is_refused_and_check_never_runs_one() {
    let folder = Folder::proved(LOCK);
    fake(&folder, "4.8.12", "");
    folder
        .shell("RANKCERT_Z3_DIR=fake rankcert prove m.live")
        .exits(2)
        .tells("5.3 or later")
        .tells("is version 4.8.12");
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
