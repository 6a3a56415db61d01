//! Exit 0 means what a user thinks it means, and nothing is skipped in silence.

use serde_json::{Value, json};

use crate::{Folder, LOCK, edited, files_in, in_project, project_text};

/// The rest of each comment line of a case that starts with these words.
fn directives<'a>(case: &'a str, words: &str) -> Vec<&'a str> {
    case.lines().filter_map(|line| line.strip_prefix("# ")?.strip_prefix(words)).collect()
}

fn case(name: &str) -> String {
    project_text(format!("tests/cases/honest/{name}"))
}

fn suspect_kinds(report: &Value) -> Vec<&str> {
    let suspect = report["warnings"].as_array().unwrap().iter().filter(|warning| warning["suspect"] == true);
    suspect.map(|warning| warning["kind"].as_str().unwrap()).collect()
}

/// A case says `expect: OUTCOME`, with the kind of warning if that is `suspect`. It may add `strict`, `no warning`
/// and `never says: TEXT`.
fn assert_right(name: &str) {
    let folder = Folder::new();
    let text = case(name);
    folder.write(name, &text);
    let expected = directives(&text, "expect: ")[0];
    let (outcome, kind) = expected.split_once(' ').unwrap_or((expected, ""));
    let run = folder.run(&format!("prove {name} -o m.cert --json"));
    let report = run.json();
    let (exit, result) = match outcome {
        "proved" => (0, "proved"),
        "suspect" => (1, "suspect"),
        "false" => (1, "refuted"),
        _ => (2, "error"),
    };
    assert_eq!((run.exit, report["result"].as_str()), (exit, Some(result)), "{name}: {report:#}");
    assert_eq!(folder.path("m.cert").exists(), exit == 0, "{name}");
    if outcome == "suspect" {
        assert_eq!(report["outcome"], "suspect", "{name}");
        assert!(suspect_kinds(&report).contains(&kind), "{name}: {:#}", report["warnings"]);
        let is_explained = |warning: &Value| warning["place"]["line"].is_u64() && warning["help"].is_string();
        let mut warnings = report["warnings"].as_array().unwrap().iter();
        assert!(warnings.all(|warning| warning["suspect"] == false || is_explained(warning)), "{name}");
    }
    if outcome == "proved" {
        let strict = if directives(&text, "strict").is_empty() { "" } else { "--strict" };
        folder.run(&format!("check m.cert --model {name} {strict}")).exits(0);
    }
    if !directives(&text, "no warning").is_empty() {
        assert_eq!(report["warnings"], json!([]), "{name}");
    }
    for forbidden in directives(&text, "never says: ") {
        for run in [folder.run(&format!("prove {name} -o m.cert")), folder.run("check m.cert")] {
            assert!(!(run.out + &run.errors).contains(forbidden), "{name} says {forbidden}");
        }
    }
}

#[test]
fn each_case_gets_its_answer() {
    let cases = files_in(&in_project("tests/cases/honest"));
    assert!(cases.len() > 50);
    for path in cases {
        assert_right(path.file_name().unwrap().to_str().unwrap());
    }
}

#[test]
fn a_suspect_theorem_has_its_cause_and_its_repair_and_lenient_lets_it_pass() {
    let folder = Folder::new();
    folder.write("m.live", case("stops_before_goal.live"));
    let run = folder.run("prove m.live --html m.html --write").exits(1);
    assert!(run.out.starts_with("suspect: l: this run ends in a deadlock"), "{}", run.out);
    run.says("m.live:8").says("state 0 to 1: crash()").says("help: ").says("--lenient");
    assert_eq!(folder.names(""), ["m.html", "m.live"]);
    assert_eq!(folder.read("m.live"), case("stops_before_goal.live").as_bytes());
    folder.shell("cat m.html").says(">suspect<").says(">Statement<");
    folder
        .run("prove m.live --lenient")
        .exits(0)
        .says("but it is suspect")
        .tells("warning: l: this run ends");
    let report = folder.run("prove m.live --lenient --json").exits(0).json();
    assert_eq!((&report["outcome"], suspect_kinds(&report)), (&json!("proved"), vec!["deadlock"]));

    folder.write("models/m.live", case("stops_before_goal.live"));
    folder.run("archive models certs").exits(1);
    assert!(!folder.path("certs/m.cert").exists());
    folder.run("archive models certs --lenient").exits(0);
    folder.run("check certs/m.cert --model m.live").exits(0);
}

#[test]
fn non_vacuous_is_said_only_of_what_the_certificate_shows() {
    for (name, is_shown) in [
        ("both_triggers_reached", true),
        ("one_of_two_triggers", false),
        ("empty_under_assume", false),
        ("nested_trigger", false),
        ("trigger_only_at_start", false),
        ("temporal_antecedent", false),
        ("impossible_fairness", false),
    ] {
        let folder = Folder::new();
        folder.write("m.live", case(&format!("{name}.live")));
        let proved = folder.run("prove m.live --lenient --json").exits(0).json();
        let checked = &folder.run("check m.cert --json").exits(0).json()["certificates"][0];
        for fields in [&proved["certificate"], checked] {
            assert_eq!(fields["non_vacuous"], is_shown, "{name}");
            assert_eq!(fields["fair_traces"][0]["shown"], is_shown, "{name}");
        }
        assert_eq!(folder.run("check m.cert").out.contains("non-vacuous"), is_shown, "{name}");
        folder.run("check m.cert --strict").exits(if is_shown { 0 } else { 1 });
        let theorem = rankcert::check(&folder.read("m.cert")).unwrap();
        assert_eq!(theorem.claims_without_fair_trace().is_empty(), is_shown, "{name}");
    }
}

#[test]
fn what_prove_refuses_is_still_read_to_check_a_stored_certificate() {
    for name in ["mistyped_trace_block.pyv", "prime_read_otherwise.pyv"] {
        let folder = Folder::new();
        let text = case(name);
        folder.write("m.live", text.split("unsat trace").next().unwrap());
        folder.run("prove m.live").exits(0);
        folder.write("m.pyv", text);
        folder.run("prove m.pyv --lenient").exits(2).tells("m.pyv:8:").tells("help: ");
        folder.run("check m.cert --model m.pyv").exits(0);
    }
    let folder = Folder::new();
    folder.write("m.pyv", edited(&case("prime_read_otherwise.pyv"), "| d'(x))", "| d(x))"));
    folder.run("prove m.pyv").exits(1).says("ok is false");
    let in_fact =
        "mutable relation p  init p  transition t() = true  safety [ok] p  twostate theorem ok' -> p'";
    folder.write("m.pyv", in_fact);
    folder.run("prove m.pyv").exits(0).tells("note: mypyvy ignores the prime of `ok'`");
}

#[test]
fn an_unsettled_trace_block_is_undecided() {
    let folder = Folder::new();
    let endless = "sort s  ordered s  transition idle {}  safety true  sat trace { assert forall x: s. exists y. x < y }";
    folder.write("m.live", endless);
    let report = folder.run("prove m.live --timeout 2 --lenient --json").exits(3).json();
    assert_eq!(report["trace_queries"][0]["status"], "unsettled");
    assert!(report["claims"].is_array() && !folder.path("m.cert").exists());
}

#[test]
fn a_skipped_block_is_named_in_the_verdict() {
    let folder = Folder::new();
    folder.write(
        "m.pyv",
        "mutable relation p  transition t() = true  safety true\nautomaton { global safety p }",
    );
    let run = folder.run("prove m.pyv").exits(0);
    assert!(run.out.lines().next().unwrap().contains("`automaton` blocks, from m.pyv:2 on, are not checked"));
    assert_eq!(folder.run("prove m.pyv --json").json()["skipped"][0]["keyword"], "automaton");
}

#[test]
fn the_result_in_json_is_the_first_word_of_the_text() {
    let wrong_rank = edited(LOCK, "dompw[n: node](bin(holds(n)))", "bin(false)");
    let no_start = "mutable p  init p & !p  transition t {}  safety p";
    for (model, word) in [(&*wrong_rank, "failed"), (no_start, "failed"), (LOCK, "proved")] {
        let folder = Folder::new();
        folder.write("m.live", model);
        assert!(folder.run("prove m.live").out.starts_with(&format!("{word}: ")));
        assert_eq!(folder.run("prove m.live --json").json()["result"], word);
    }
}

#[test]
fn invariants_that_leave_the_theorem_get_a_note() {
    let safety = "mutable p  init p  transition t { p := true }  invariant p";
    let folder = Folder::new();
    folder.write("m.live", safety);
    assert_eq!(folder.run("prove m.live").exits(0).errors, "");
    folder.write("m.live", format!("{safety}  liveness l {{ claim always p }}"));
    folder.run("prove m.live").exits(0).tells("are not in the theorem").tells("write `safety`");
}

#[test]
fn a_certificate_of_an_earlier_statement_is_mentioned_and_kept() {
    let model = "mutable p  init p  transition t { p := true }  safety p";
    let folder = Folder::proved(model);
    let earlier = folder.read("m.cert");
    folder.write("m.live", edited(model, ":= true", ":= false"));
    folder.run("prove m.live --html m.html").exits(1).says("m.cert is left from an earlier run");
    assert_eq!(folder.run("prove m.live --fresh --json").json()["stale_certificate"], "m.cert");
    assert_eq!(folder.read("m.cert"), earlier);
    assert!(!folder.shell("cat m.html").says(">Statement<").out.contains(">Theorem<"));

    folder.write("m.live", format!("{model}  proof {{ invariant !p }}"));
    assert_eq!(folder.run("prove m.live --json").exits(1).json()["stale_certificate"], Value::Null);
}

#[test]
fn advice_to_add_fairness_names_the_transition_that_is_put_off() {
    let folder = Folder::new();
    let model = "mutable done  init !done  transition rest {}  transition finish { done := true }";
    folder.write("m.live", format!("{model}  liveness ends {{ eventually done }}"));
    folder.run("prove m.live").exits(1).says("add `weak fair finish`");
}

#[test]
fn a_report_outlives_a_time_out() {
    let folder = Folder::new();
    folder.write("m.live", LOCK);
    let report = folder.run("prove m.live --timeout 0 --json").exits(3).json();
    assert_eq!((&report["outcome"], &report["claims"][0]["status"]), (&json!("timeout"), &json!("open")));
}

#[test]
fn simulate_says_what_it_knows_of_a_start_and_why_it_stops() {
    let folder = Folder::new();
    let simulate = |model: &str, options: &str| {
        folder.write("m.live", model);
        folder.run(&format!("simulate m.live {options}"))
    };
    let system = "sort s  ordered s  mutable on(s)  init !on(X)  transition set(x: s) { on(x) := true }";
    let endless = format!("{system}  axiom forall x: s. exists y. x < y");
    simulate(&endless, "").exits(3).says("only large or infinite models");
    simulate(&endless, "--size 3").exits(1).says("no initial state at these sizes");
    let eight = format!(
        "{system}  immutable a: s, b: s, c: s, d: s, e: s, f: s, g: s, h: s
         axiom a < b & b < c & c < d & d < e & e < f & f < g & g < h"
    );
    simulate(&eight, "").exits(0).says("s7");
    simulate(&eight, "--to 'exists x. on(x)'").exits(0).says("has 1 step");
    simulate(&format!("{system}  axiom exists x: s. x < x"), "").exits(1).says("allow no initial state");
    let clock =
        "sort time  natural time  mutable now: time  init now = 0  transition tick { now := now + 1 }";
    simulate(clock, "--steps 50").exits(0).says("needs a larger number").says("--size");
}
