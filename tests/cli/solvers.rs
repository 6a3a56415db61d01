use std::process::Command;

use kernel::Certificate;

use crate::{Folder, LOCK, files_in};

/// The z3 program that search runs, and cvc5 if it is installed.
fn solvers() -> Vec<String> {
    let z3 = search::z3_program().expect("this test needs Z3").display().to_string();
    let has_cvc5 = Command::new("cvc5").arg("--version").output().is_ok();
    [z3].into_iter().chain(has_cvc5.then(|| "cvc5".into())).collect()
}

#[test]
fn real_z3_and_cvc5_accept_exported_premises_whatever_the_names() {
    let renamed =
        LOCK.replace("holds", "and").replace("pc", "x_1").replace("node", "Bool").replace("idle", "`assert`");
    let folder = Folder::proved(&renamed);
    folder.run("export m.cert --smt2 out").exits(0).says("17 premises");
    for solver in solvers() {
        for script in files_in(&folder.path("out")) {
            let output = Command::new(&solver).arg(script).output().unwrap();
            assert_eq!((&output.stdout[..], &output.stderr[..]), (&b"unsat\n"[..], &b""[..]), "{solver}");
        }
        folder
            .run(&format!("check m.cert --solver \"'{solver}'\""))
            .exits(0)
            .says("on the word of the solver");
    }
    folder.run(&format!("check m.cert --solver \"'{}' -in\"", solvers()[0])).exits(0);
}

#[test]
fn real_z3_refutes_a_false_premise() {
    let folder = Folder::new();
    let false_claim =
        "sort s  mutable relation p(s)  init p(X)  transition t(x: s) modifies p !p'(x)  safety p(X)";
    folder.write("m.cert", crate::strangers::without_evidence(syntax::parse(false_claim).unwrap()));
    folder
        .run(&format!("check m.cert --solver \"'{}'\"", solvers()[0]))
        .exits(1)
        .says("transition t preserves");
}

#[test]
fn only_a_clean_unsat_is_success() {
    let folder = Folder::proved(LOCK);
    for (script, cause) in [
        ("echo unknown", "answered `unknown`"),
        ("true", "answered ``"),
        ("echo unsat; exit 1", "exit status: 1"),
        ("echo unsat; kill -9 $$", "signal"),
        ("echo '(error \"no\")'; echo unsat", "(error"),
        ("echo unsat; echo warning >&2", "warning"),
        ("echo unsat; echo unsat", "answered `unsat unsat`"),
    ] {
        folder.write("solver.sh", script);
        folder.run("check m.cert --solver 'sh solver.sh'").exits(3).says(cause);
    }
    folder.write("solver.sh", "exec sleep 600");
    folder.run("check m.cert --solver 'sh solver.sh' --timeout 0.2").exits(3).says("the time ran out");
    folder.run("check m.cert --solver ./missing").exits(3).says("./missing");
    folder.run("check m.cert --solver ''").exits(2);
}

#[test]
fn the_first_step_is_checked_even_with_a_solver() {
    let folder = Folder::proved(LOCK);
    let mut certificate = Certificate::from_bytes(&folder.read("m.cert")).unwrap();
    certificate.first_step.as_mut().unwrap().now[1].fill(1);
    folder.write("m.cert", certificate.to_bytes());
    folder.write("solver.sh", "echo unsat");
    folder.run("check m.cert --solver 'sh solver.sh'").exits(1).says("first step");
}

#[test]
fn an_export_replaces_an_earlier_one_and_nothing_else() {
    let folder = Folder::proved(LOCK);
    folder.run("export m.cert --smt2 out").exits(0);
    folder.write("out/notes.txt", "mine");
    folder.run("new small.live").exits(0);
    folder.run("prove small.live").exits(0);
    folder.run("export small.cert --smt2 out").exits(0).says("6 premises");
    assert_eq!(folder.names("out").len(), 7);
}
