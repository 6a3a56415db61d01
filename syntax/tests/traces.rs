//! What `trace` blocks ask, shown by comparing them with formulas that are written out.

use kernel::{Term, statement_hash};
use rankcert_syntax::Model;

const SYSTEM: &str = "sort node
    mutable relation on(node)  mutable constant c: node  mutable relation p
    init !p
    transition set(n: node, m: node) modifies on  new(on(n)) & on(m)
    transition flip() modifies p  new(p) <-> !p
    twostate definition raise() modifies p  new(p)
    safety [calm] !p";

fn read(more: &str) -> Model {
    rankcert_syntax::parse(&format!("{SYSTEM}\n{more}")).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn assert_asks(block: &str, states: &[&str], steps: &[&str]) {
    let lines: String = states.iter().chain(steps).map(|formula| format!("always {formula}\n")).collect();
    let model = read(&format!("{lines} sat trace {{ {block} }}"));
    let written: Vec<Term> = model.statement.always.iter().map(|formula| formula.term).collect();
    let query = &model.trace_queries[0];
    assert_eq!((&query.states[..], &query.steps[..]), written.split_at(states.len()));
}

const KEEPS: &str = "(forall x. on'(x) <-> on(x)) & c' = c";

#[test]
fn inits_are_assumed_unless_an_assertion_comes_first() {
    assert_asks("flip assert on(N)", &["!p", "forall x. on(x)"], &["flip"]);
    assert_asks("assert p flip", &["p", "true"], &["flip"]);
    assert_asks("assert on(c) assert init", &["on(c) & !p"], &[]);
    assert_asks("", &["true"], &[]);
}

#[test]
fn steps_have_frames_alternatives_and_arguments() {
    let states = ["!p", "true"];
    assert_asks("set | flip", &states, &["(exists x, y. set(x, y)) | flip"]);
    assert_asks("set(c, *)", &states, &["let old = c in exists y. set(old, y)"]);
    assert_asks("raise", &states, &[&format!("p' & {KEEPS}")]);
    let any = format!("(exists x, y. set(x, y)) | flip | true & {KEEPS} & (p' <-> p)");
    assert_asks("any transition", &states, &[&any]);
}

#[test]
fn a_block_that_cannot_be_read_is_refused_but_changes_nothing() {
    let hash = |model: &Model| statement_hash(&model.terms, &model.statement);
    for (block, cause) in [
        ("flop", "unknown name `flop`"),
        ("calm", "`calm` is not a transition"),
        ("set(c)", "`set` has 2 parameters, but 1 here"),
        ("flip assert init", "before the first step"),
        ("assert p'", "speaks of the next state"),
        ("assert p { }", "expected a transition"),
        ("assert on(w)", "unknown name `w`"),
    ] {
        let model = read(&format!(
            "sat trace {{ {block} }}\n  unsat trace {{ flip }} witness w = choose x: node. on(x)"
        ));
        let ([note], [query]) = (&model.refusals[..], &model.trace_queries[..]) else {
            panic!("{:?}", model.notes)
        };
        assert!(note.message.contains(cause), "{note}");
        assert_eq!(note.place.as_ref().unwrap().line, 8);
        assert_eq!((query.sat, query.origin.line, query.origin.column), (false, 9, 3));
        assert_eq!(hash(&model), hash(&read("")));
    }
}
