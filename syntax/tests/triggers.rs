//! The triggers inside a claim.

use rankcert_syntax::{Printer, inner_triggers};

const SYSTEM: &str = "sort node  mutable a, b, c, d, on(node), at: node
    transition t { a := !a }  definition answers = c ~> d";

/// Each as its text, after `start` if only the first state counts.
fn triggers(claim: &str) -> Vec<String> {
    let mut model = rankcert_syntax::parse(&format!("{SYSTEM}  liveness l {{ claim {claim} }}")).unwrap();
    let found = inner_triggers(&mut model.terms, &model.statement, &model.statement.properties[0]).unwrap();
    let mut printer = Printer::new(&model.terms, &model.statement, &model.proof, &[]);
    let text = |trigger: &rankcert_syntax::Trigger| {
        format!("{}{}", if trigger.at_start { "start " } else { "" }, printer.term_text(&[], trigger.formula))
    };
    found.iter().map(text).collect()
}

#[test]
fn a_trigger_is_found_however_deep_it_stands() {
    for (claim, expected) in [
        ("(a ~> b) & (!c ~> d)", &["a", "!c"][..]),
        ("a ~> answers", &["c"]),
        ("always (a -> (b -> (c until d)))", &["a", "a & b"]),
        ("eventually always (a -> b)", &["a"]),
        ("always (a | b | eventually c)", &["!a & !b"]),
        ("always (a -> a')", &["a"]),
        ("a -> eventually b", &["start a"]),
        ("(eventually a) -> eventually b", &["start eventually a"]),
        ("exists n. on(n) ~> b", &["exists n: node. on(n)"]),
        ("let n = at in always (on(n) -> eventually b)", &["exists n: node. on(n)"]),
    ] {
        assert_eq!(triggers(claim), expected, "{claim}");
    }
}

#[test]
fn what_demands_nothing_later_is_no_trigger() {
    for claim in ["a ~> b", "eventually (a -> b)", "always !(a & b)", "always (a -> false)", "!(a ~> b)"] {
        assert_eq!(triggers(claim), [""; 0], "{claim}");
    }
}
