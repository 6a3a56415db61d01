//! Written proofs whose premises are hard to settle get a verdict.

use std::sync::{Arc, Mutex};

use kernel::Label;
use rankcert_search::{Log, Options, Outcome, examine};

use crate::{edited, options, parse, proved, run, text_of};

fn case(name: &str) -> String {
    text_of(&format!("../tests/cases/prover/{name}.live"))
}

/// The rounds that the prover needs for a model.
fn rounds(text: &str) -> usize {
    let subjects = Arc::new(Mutex::new(Vec::new()));
    let seen = subjects.clone();
    let log = Log::new(move |event| seen.lock().unwrap().push((event.subject.clone(), event.end.is_some())));
    let report = examine(&parse(text), &Options { log: Some(log), ..options() });
    assert!(matches!(report.outcome, Outcome::Proved { .. }), "{:?}", report.outcome);
    let subjects = subjects.lock().unwrap();
    subjects.iter().filter(|(subject, has_ended)| *has_ended && subject.starts_with("round ")).count()
}

/// A model in which `chain` says that so many constants are in a strict order.
fn chain(length: usize, rest: &str) -> String {
    let constants: Vec<String> = (0..length).map(|number| format!("c{number}: s")).collect();
    let links: Vec<String> = (1..length).map(|number| format!("lt(c{}, c{number})", number - 1)).collect();
    format!(
        "sort s  immutable lt(s, s), {}  mutable on  init !on  transition rest {{}}  safety !on
        axiom !lt(X, X) & (lt(X, Y) & lt(Y, Z) -> lt(X, Z))  definition chain = {}  {rest}",
        constants.join(", "),
        links.join(" & ")
    )
}

#[test]
fn a_least_fact_is_instantiated_where_its_set_has_a_member() {
    assert_eq!(rounds(&case("least_instance")), 1);
}

#[test]
fn unused_facts_break_no_proof() {
    proved(&parse(&case("unused_facts")));
}

#[test]
fn a_fact_is_linked_through_the_meaning_of_its_symbols() {
    let text = "finite sort node, value  immutable tag(node): value, spare: value  mutable val(node): value
        axiom (tag(X) = tag(Y) -> X = Y) & tag(X) != spare  transition rest {}  safety true
        witness holder(v: value) = choose n: node. val(n) = v
        pigeonhole[v: value](tag(holder(v)))
        lemma exists v. forall n. val(n) != v";
    assert_eq!(rounds(text), 1);
}

#[test]
fn two_least_facts_serve_one_premise() {
    assert!(proved(&parse(&case("filter_lock"))).completed.is_empty());
}

#[test]
fn the_search_for_a_first_step_ends_on_an_endless_axiom() {
    proved(&parse(&case("endless_axiom")));
}

#[test]
fn a_long_chain_in_a_total_order_is_followed() {
    let total = "axiom lt(X, Y) | X = Y | lt(Y, X)  lemma chain -> lt(c0, c79)";
    proved(&parse(&chain(80, total)));
}

#[test]
fn a_stratified_premise_has_a_counterexample_of_the_size_that_it_needs() {
    let wide = "axiom lt(A, B) & lt(B, C) & lt(C, D) & lt(D, E) -> lt(A, E) | lt(E, B)
        lemma forall x: s. exists y. !lt(x, y) & !lt(y, x)";
    for (length, more) in [(14, ""), (13, wide)] {
        let report = run(&parse(&chain(length, &format!("{more}  lemma !chain"))));
        let Outcome::Failed(failures) = report.outcome else { panic!("{:?}", report.outcome) };
        assert!(matches!(failures[0].label, Label::Lemma { .. }));
        assert_eq!(failures[0].counterexample.sizes[1] as usize, length);
    }
}

#[test]
fn a_wrong_by_clause_is_only_advice() {
    let text = edited(&case("least_instance"), "  lemma [first]", "  lemma [idle] true\n  lemma [first]");
    let named = edited(&text, "least(s", "least [foremost] (s");
    let citing = |fact: &str| edited(&named, "!owed(S, K, N, a)", &format!("!owed(S, K, N, a) by {fact}"));
    assert_eq!(rounds(&citing("foremost")), 1);
    proved(&parse(&citing("idle")));
}
