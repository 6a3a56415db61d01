//! Certificates that are made to mislead or to exhaust a reader.

use kernel::{Certificate, Op, Term};
use syntax::Model;

use crate::{Folder, LOCK};

/// A certificate for a model's invariants, whether or not they hold.
pub fn without_evidence(Model { mut terms, statement, proof, definitions, .. }: Model) -> Vec<u8> {
    let premises = kernel::derive(kernel::Format::NEWEST, &mut terms, &statement, &proof).unwrap();
    let terms = (0..terms.count() as u32).map(|index| terms.node(Term(index)).clone()).collect();
    Certificate { terms, statement, proof, definitions, premises, ..Certificate::default() }.to_bytes()
}

#[test]
fn unchecked_names_stay_out_of_the_output() {
    let folder = Folder::proved(&format!(
        "{LOCK} definition free() = forall n. !holds(n)  invariant [l] holds(N) | !holds(N)"
    ));
    let mut certificate = Certificate::from_bytes(&folder.read("m.cert")).unwrap();
    let hostile = "\x1b[2J\u{9b}\u{202e}\n(assert false) ../../x";
    certificate.statement.transitions[0].params[0].name = hostile.into();
    certificate.proof.invariants[0].name = Some(hostile.into());
    certificate.definitions.iter_mut().for_each(|definition| definition.name = hostile.into());
    folder.write("m.cert", certificate.to_bytes());
    let mut printed = String::new();
    for command in [
        "check m.cert",
        "check m.cert --json",
        "show m.cert",
        "show m.cert --source",
        "export m.cert --smt2 out",
    ] {
        printed += &folder.run(command).exits(0).out;
    }
    printed.extend(
        folder
            .names("out")
            .iter()
            .map(|name| String::from_utf8(folder.read(&format!("out/{name}"))).unwrap()),
    );
    assert!(!printed.contains(['\x1b', '\u{9b}', '\u{202e}']) && !printed.contains("(assert false)"));
    folder.run("convert m.cert -o m.json").exits(0);
    assert!(folder.read("m.json").trim_ascii_end().iter().all(|byte| (b' '..=b'~').contains(byte)));

    certificate.statement.symbols[0].name = hostile.into();
    folder.write("m.cert", certificate.to_bytes());
    assert!(!folder.run("check m.cert").exits(1).says("not a valid name").out.contains('\x1b'));
}

#[test]
fn a_symbol_cannot_pose_as_a_keyword() {
    let folder =
        Folder::proved("mutable relation `false`()  init `false`  transition t() = true  safety `false`");
    folder.run("check m.cert").exits(0).says("safety `false`");
}

#[test]
fn terms_that_blow_up_are_refused_or_shared() {
    let mut model =
        syntax::parse("sort s  mutable relation p(s)  transition t(x: s) { p(x) := true }  safety p(X)")
            .unwrap();
    let terms = &mut model.terms;
    let claim = &mut model.statement.safety[0].term;
    let quantifier = terms.node(*claim).op.clone();
    let mut body = terms.node(*claim).args[0];
    for _ in 0..200 {
        body = terms.add(Op::Eq, vec![body, body]).unwrap();
    }
    *claim = terms.add(quantifier, vec![body]).unwrap();
    let folder = Folder::new();
    folder.write("m.cert", without_evidence(model));
    folder.write("m.live", LOCK);
    folder.run("show m.cert").exits(1).tells("too large");
    folder.run("check m.cert --match-only").exits(0).says("cannot be printed");
    folder.run("check m.cert --model m.live").exits(1).says("cannot be shown");
    folder.run("export m.cert --smt2 out").exits(0);
    assert!(folder.read("out/premise-0002.smt2").len() < 50_000);
}

#[test]
fn a_model_file_with_another_hash_is_never_printed() {
    let mut model = syntax::parse("mutable relation p()  transition t() = true  safety p").unwrap();
    let claim = &mut model.statement.safety[0].term;
    *claim = model.terms.add(Op::And, vec![*claim]).unwrap();
    let folder = Folder::new();
    folder.write("m.cert", without_evidence(model));
    folder.run("show m.cert").exits(0).says("safety p");
    folder.run("show m.cert --source").exits(1).tells("cannot express");
}

#[test]
fn a_statement_that_cannot_be_printed_is_flagged_everywhere() {
    let doubling: String = (0..30).map(|n| format!("let a{} = a{n} & a{n} in ", n + 1)).collect();
    let folder = Folder::proved(&format!(
        "mutable relation p  init p  safety p  transition t = p | let a0 = p in {doubling} a30"
    ));
    let flag = "the statement cannot be printed: written out, it would be too large";
    folder.run("check m.cert").exits(0).says("safety p").says(flag);
    for command in ["prove m.live", "check .", "export m.cert --smt2 out"] {
        folder.run(command).exits(0).says(flag);
    }
    folder.run(&format!("check m.cert --statement {}", "0".repeat(64))).exits(1).says(flag);
    let json = folder.run("check m.cert --json").exits(0).json();
    assert_eq!(json["certificates"][0]["theorem"]["unprintable"], "written out, it would be too large");
    folder.run("show m.cert --html m.html").exits(1).tells("cannot be printed");
    folder.run("archive . certs").exits(0);
    folder.run("archive . certs --check").exits(0);
    for file in ["m.html", "certs/INDEX.md"] {
        assert!(String::from_utf8(folder.read(file)).unwrap().contains(flag), "{file}");
    }
}
