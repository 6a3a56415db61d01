//! Names that are probably slips, and the places that warnings point to.

use kernel::statement_hash;
use rankcert_syntax::{Model, Origin, Printer, Slip};

const SYSTEM: &str = "sort node  enum phase { ready, busy, DONE }
    mutable constant pc: phase  mutable relation on(node)  mutable relation a
    transition set(n: node) modifies on  on'(N) <-> on(N) | N = n";

fn read(more: &str) -> Model {
    rankcert_syntax::parse(&format!("{SYSTEM}\n{more}")).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn slips_have_a_place_and_help() {
    for (text, column, message) in [
        ("safety pc = BUSY", 13, "not the declared `busy`"),
        ("safety pc = DOME", 13, "`DOME` is not declared"),
        ("safety a = TRUE", 12, "`TRUE` is not declared"),
        ("mutable owner: node  safety owner != NONE", 38, "`NONE` is not declared"),
        ("definition calm = !a  safety a -> CALM", 35, "not the declared `calm`"),
        ("mutable h: node, turn: node  safety turn = H", 44, "not the declared `h`"),
        ("immutable constant A: node  safety on(A)", 39, "`A` is a constant"),
        ("immutable constant NODE: node  transition t { on(NODE) := true }", 50, "`NODE` is a constant"),
        ("transition t(n: node) = n' = n", 25, "a parameter has no next state"),
        ("liveness l { whenever on(N)  eventually !on(N) }", 45, "if all, then all"),
        ("liveness l { fair f: set(N)  eventually a }", 26, "serves all `N` at once"),
        ("liveness l { eventually a -> eventually !a }", 25, "how far this `eventually` reaches"),
        ("liveness l { eventually (a) & always a }", 25, "how far this `eventually` reaches"),
        ("liveness l { eventually a until !a }", 25, "how far this `eventually` reaches"),
    ] {
        let model = read(text);
        let [Slip { is_suspect: true, diagnostic, .. }] = &model.slips[..] else {
            panic!("{text}: {:?}", model.slips)
        };
        let place = diagnostic.place.as_ref().unwrap();
        assert!(diagnostic.message.contains(message) && diagnostic.help.is_some(), "{diagnostic}");
        assert_eq!((place.line, place.column, &model.notes[..]), (4, column, &[][..]), "{text}");
    }
}

#[test]
fn everyday_names_are_not_slips() {
    for text in [
        "safety on(A) & on(NODE) -> pc = DONE  twostate definition moves(x: node) = x' != x",
        "immutable constant n1: node  enum line { I, S }  safety on(N1)",
        "immutable A: node, TOP: node  mutable at: node  safety on(A()) | at = TOP",
        "mutable at: node  safety at = X -> on(X)  axiom X = at_first  immutable at_first: node",
        "liveness l { whenever !on(N)  eventually on(M) }",
        "liveness l { claim on(N) ~> !on(N) }",
        "liveness l { eventually a -> !a & a }",
        "liveness l { eventually (a -> eventually !a) }",
        "liveness l { eventually forall n. on(n) -> eventually a }",
    ] {
        assert_eq!(read(text).slips, [], "{text}");
    }
}

#[test]
fn a_slip_that_changes_no_claim_is_not_suspect() {
    for text in [
        "safety a  proof { invariant pc = BUSY }",
        "safety a  lemma l { whenever on(N)  eventually !on(N) }",
        "safety a  sat trace { assert pc = BUSY }",
        "mutable k: node  init !on(K)",
    ] {
        let model = read(text);
        assert!(matches!(model.slips[..], [Slip { is_suspect: false, .. }]), "{text}: {:?}", model.slips);
    }
}

#[test]
fn a_constant_in_capitals_is_not_printed_like_a_variable() {
    let model = read("mutable constant A: node  always on(A) & A' = A -> pc = DONE");
    let printer = Printer::new(&model.terms, &model.statement, &model.proof, &model.definitions);
    let text = printer.model_file(false).unwrap();
    assert!(text.contains("on(A()) & A'() = A() -> pc = DONE()"), "{text}");
    let again = rankcert_syntax::parse(&text).unwrap();
    assert_eq!(
        statement_hash(&again.terms, &again.statement),
        statement_hash(&model.terms, &model.statement)
    );
}

#[test]
fn transitions_properties_and_fairness_have_origins() {
    let padding = format!("safety {}a", "¬".repeat(300));
    let origins = read(&format!("{padding} liveness l {{\n fair f: a eventually a }}")).origins;
    let place = |origin: &Origin| (origin.line, origin.column);
    let found =
        [&origins.transitions[0], &origins.properties[0], &origins.wordings[0].fairness[0].origin].map(place);
    assert_eq!(found, [(3, 16), (4, 319), (5, 7)]);
}

#[test]
fn a_variable_that_hides_a_transition_does_not_name_it() {
    let text = "sort s  mutable relation on(s)  transition t() = true  liveness l { claim eventually forall t. !on(t) }";
    assert!(!rankcert_syntax::parse(text).unwrap().origins.wordings[0].claim.names_transition);
}
