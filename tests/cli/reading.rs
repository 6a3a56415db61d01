//! What a file means, from its text to the verdict.

use crate::{Folder, edited, files_in, in_project, project_text};

#[test]
fn each_case_gets_its_verdict_and_its_note() {
    let cases = [
        ("prime_in_definition.pyv", 2, "mypyvy ignores the prime of `r'` when it inlines `clear`", "5:39"),
        ("primed_definition.pyv", 2, "mypyvy ignores the prime of `d'`", "9:44"),
        ("proof_block_captures.live", 1, "`N` is a variable here", "10:25"),
        ("theorems_only.live", 0, "the theorems are claimed of every state", "6:25"),
    ];
    assert_eq!(cases.len(), files_in(&in_project("tests/cases/reading")).len());
    let folder = Folder::new();
    for (name, exit, note, place) in cases {
        folder.write(name, project_text(format!("tests/cases/reading/{name}")));
        folder.run(&format!("prove {name}")).exits(exit).tells(note).tells(&format!("{name}:{place}"));
    }
    folder.write("primed_definition.live", folder.read("primed_definition.pyv"));
    folder.run("prove primed_definition.live").exits(0);
    folder.run("check primed_definition.cert --model primed_definition.pyv").exits(0).tells("mypyvy ignores");
}

#[test]
fn theorems_are_proved_as_claims_and_shown_as_a_model() {
    let model = "sort s  mutable relation on(s)  immutable relation lt(s, s)  axiom !lt(X, X)  init false
                 theorem [apart] lt(A, B) -> A != B
                 twostate theorem [changes] on(A) & !on'(B) & A = B -> !(on(A) <-> on'(A))";
    let folder = Folder::proved(model);
    let about = "every state (`safety`) and pair of states (`always`) that satisfy the assumptions";
    folder.run("prove m.live").exits(0).says(&format!("proved: apart, changes, in {about}"));
    folder
        .run("check m.cert")
        .exits(0)
        .says(&format!("Theorem, about {about}:"))
        .says("safety [apart]")
        .says("always [changes]");
    folder.write("shown.live", folder.run("show m.cert --source").exits(0).out);
    folder.run("prove shown.live").exits(0);
    folder.run("check shown.cert --model m.live").exits(0);

    folder.write("m.live", edited(model, "A != B", "on(A)"));
    folder.run("check m.cert --model m.live").exits(1).says("safety apart differs");
    folder.run("prove m.live").exits(1).says("apart is false");
    folder.write(
        "m.live",
        format!(
            "{} safety true  transition t {{}}",
            edited(model, "A != B", "on(A)").replace("init false", "")
        ),
    );
    folder.run("prove m.live").exits(1).says("lemma apart holds (m.live:2)").says("reachable or not");
}

#[test]
fn only_a_free_system_is_said_to_be_about_every_state() {
    for system in
        ["init p  transition t modifies p true", "transition t = true", "transition t modifies p p'"]
    {
        let folder = Folder::proved(&format!("mutable relation p  {system}  theorem p | !p"));
        folder.run("check m.cert").exits(0).says("Theorem, about the system with 1 transition (t)");
    }
}
