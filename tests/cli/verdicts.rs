//! Verdicts that cannot mislead: each case's first line has its answer.

use serde_json::Value;

use crate::{Folder, Run, edited, files_in, in_project, project_text};

fn case(name: &str) -> String {
    project_text(format!("tests/cases/verdicts/{name}.live"))
}

fn prove(model: &str, options: &str) -> Run {
    let folder = Folder::new();
    folder.write("m.live", model);
    let run = folder.run(&format!("prove m.live {options}"));
    assert_eq!(folder.path("m.cert").exists(), run.exit == 0);
    run
}

fn kinds(report: &Value) -> Vec<&str> {
    report["warnings"].as_array().unwrap().iter().map(|warning| warning["kind"].as_str().unwrap()).collect()
}

#[test]
fn each_case_gets_its_answer() {
    let folder = Folder::new();
    let cases = files_in(&in_project("tests/cases/verdicts"));
    assert_eq!(cases.len(), 14);
    for path in cases.iter().filter(|path| !path.ends_with("true_but_not_inductive.live")) {
        let text = project_text(path);
        let report = folder.run(&format!("prove {} -o m.cert --json", path.display())).json();
        let expected = text.lines().next().unwrap().strip_prefix("# expect: ").unwrap();
        match expected.strip_prefix("warning ") {
            Some(kind) => {
                let outcome = if kind == "dead-transition" { "proved" } else { "suspect" };
                assert!(kinds(&report).contains(&kind) && report["outcome"] == outcome, "{report:#}");
                assert!(
                    report["warnings"]
                        .as_array()
                        .unwrap()
                        .iter()
                        .all(|warning| warning["place"]["line"].is_u64())
                );
            }
            None => assert_eq!(report["outcome"], expected, "{report:#}"),
        }
    }
}

#[test]
fn an_empty_theorem_says_why_in_its_headline_and_the_repair_shows_the_fault() {
    let model = case("fair_action_runs_out");
    prove(&model, "").exits(1).says("suspect: ").says("write `weak fair acks`");
    let run = prove(&model, "--lenient").exits(0);
    assert!(
        run.out.lines().next().unwrap().contains("`fair acks` (proved for every instance)"),
        "{}",
        run.out
    );
    assert!(!run.out.contains("non-vacuous"));
    assert_eq!(prove(&model, "--lenient --strict --json").exits(1).json()["outcome"], "vacuous");
    prove(&edited(&model, "fair acks", "weak fair acks"), "").exits(1).says("is false");
    prove(&case("trigger_never_holds"), "").exits(1).says("its trigger is never reached");
}

#[test]
fn a_recipient_learns_what_was_not_shown() {
    let folder = Folder::new();
    folder.write("m.live", case("stops_after_one_step"));
    folder.run("prove m.live --lenient").exits(0);
    folder
        .run("check m.cert")
        .exits(0)
        .says("non-vacuity not shown")
        .says("freedom from deadlock not proved");
    folder.run("check m.cert --strict").exits(1).says("no_starvation: no fair trace");
    let folder = Folder::proved(&format!("{}\ntransition rest {{}}", crate::LOCK));
    folder.run("check m.cert --strict").exits(0).says("|node| = 2").says("free of deadlock");
}

#[test]
fn only_a_trace_is_said_to_refute() {
    let hidden = "mutable a, b  init !b  transition step { b := a }  safety true  proof { invariant !b }";
    let run = prove(hidden, "").exits(1).says("failed: ").says("add an invariant").says("--search long");
    assert!(!run.out.contains("is false") && !run.out.contains("refuted:"), "{}", run.out);
    let at_start = prove("mutable a  init !a  transition idle {}  safety true  proof { invariant a }", "")
        .exits(1)
        .says("An initial state breaks");
    assert!(!at_start.out.contains("add an invariant"), "{}", at_start.out);
    let report = prove(&case("unsafe_after_three_steps"), "--json").exits(1).json();
    assert_eq!(report["claims"][0]["trace"]["steps"].as_array().unwrap().len(), 3);
    prove(&case("two_false_properties"), "")
        .exits(1)
        .says("second is false; third is false")
        .says("first   is proved");
}

#[test]
fn trace_blocks_are_checked_and_are_no_part_of_the_statement() {
    let wrong = case("wrong_trace_query");
    let right = prove(&edited(&wrong, "unsat trace", "sat trace"), "--json").exits(0).json();
    assert_eq!(right["trace_queries"][0]["status"], "right");
    assert_eq!(
        right["statement_hash"],
        prove(&edited(&wrong, "unsat trace { set }", ""), "--json").json()["statement_hash"]
    );
    prove(&edited(&wrong, "unsat trace { set }", "sat trace { set assert !on }"), "")
        .exits(1)
        .says("no instance has such a run");
}

#[test]
fn an_open_premise_is_described_and_exported() {
    let folder = Folder::new();
    // Only an infinite structure breaks the lemma, and no fact rules that out.
    folder.write(
        "m.live",
        "sort s  immutable f(s): s  axiom f(X) = f(Y) -> X = Y  mutable on  init !on  transition rest {}
        safety !on  lemma [onto] exists x. f(x) = Y",
    );
    let report = folder.run("prove m.live --timeout 2 --json --export-open open").exits(3).json();
    let open = report["premises"].as_array().unwrap().iter().find(|premise| premise["status"] == "open");
    let trial = &open.unwrap()["trial"];
    assert_eq!(trial["attempts"] == 0, trial["seconds"] == 0.0, "{trial}");
    assert!(trial["no_counterexample"].as_array().unwrap().iter().all(|sizes| sizes["s"].is_u64()));
    let script = String::from_utf8(folder.read("open/premise-0001.smt2")).unwrap();
    assert!(script.contains("valid if unsat: lemma onto holds") && script.ends_with("(check-sat)\n"));
}

#[test]
fn a_failed_premise_shows_only_what_it_depends_on() {
    let model = "mutable armed, fired, noise, source  init !armed & !fired
        transition fire { require armed  fired := source  noise := !noise }
        transition arm { armed := true }
        safety true  proof { invariant !fired }";
    let run = prove(model, "").exits(1);
    run.says("The failure does not depend on noise.").says("source");
}
