//! Names that are probably slips, and the places that warnings point to.

use kernel::statement_hash;
use rankcert_syntax::{Model, Origin, Printer};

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
        ("immutable constant A: node", 20, "`A` is a constant"),
        ("transition t(n: node) = n' = n", 25, "a parameter has no next state"),
    ] {
        let model = read(text);
        let [slip] = model.suspicious_names() else { panic!("{:?}", model.suspicious_names()) };
        let place = slip.place.as_ref().unwrap();
        assert!(slip.message.contains(message) && slip.help.is_some() && model.notes.is_empty(), "{slip}");
        assert_eq!((place.line, place.column), (4, column));
    }
}

#[test]
fn everyday_names_are_not_slips() {
    let model = read("safety on(A) & on(NODE) -> pc = DONE  twostate definition moves(x: node) = x' != x");
    assert_eq!(model.suspicious_names(), []);
    assert_eq!(read("immutable constant n1: node  enum line { I, S }  safety on(N1)").suspicious_names(), []);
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
    let found = [&origins.transitions[0], &origins.properties[0], &origins.fairness[0][0]].map(place);
    assert_eq!(found, [(3, 16), (4, 319), (5, 7)]);
}
