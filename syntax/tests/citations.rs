//! `by` clauses name facts for search, and change nothing else.

use kernel::{Argument, Label, Method, statement_hash};
use rankcert_syntax::parse;

const MODEL: &str = "
    finite sort s  ordered s  mutable on(s), alarm
    init !on(X) & !alarm
    transition t(n: s) { on(n) := true }
    safety [calm] !alarm <by some>
    liveness l(h: s) { weak fair t  eventually on(h) }
    proof {
      ghost seen(a: s): bool { init false  t(n): seen(a) | a = n }
      least <[first]> [x: s by <](on(x))
      pigeonhole <[onto]> (y: s)[x: s](x)
      lemma [some] on(X) -> exists y. on(y) <by first>
      invariant seen(X) -> on(X) <by calm>
    }
    proof l {
      pending !alarm <by onto, some>
      helpful t(n): n = h <by first>
      rank pos(h by <) <by onto>
    }";

/// The model with the parts in angle brackets, or without them.
fn text(is_citing: bool) -> String {
    let mut text = MODEL.to_string();
    for part in ["[first]", "[onto]", "by some", "by first", "by calm", "by onto, some", "by onto"] {
        text = text.replace(&format!("<{part}>"), if is_citing { part } else { "" });
    }
    text
}

#[test]
fn the_statement_and_the_proof_stay_as_they_are() {
    let [plain, citing] = [false, true].map(|is_citing| parse(&text(is_citing)).unwrap());
    assert_eq!(
        statement_hash(&plain.terms, &plain.statement),
        statement_hash(&citing.terms, &citing.statement)
    );
    assert_eq!(plain.proof, citing.proof);
}

#[test]
fn each_premise_gets_the_facts_of_its_line() {
    let model = parse(&text(true)).unwrap();
    let mut proof = model.proof.clone();
    let property = model.sketches[0].property.clone();
    proof.arguments.push(Argument {
        property,
        uses: Vec::new(),
        method: Method::Chain(Vec::new()),
        phase: kernel::Phase::default(),
    });
    let cited = |label| model.cited_facts(&proof, label);
    assert_eq!(cited(Label::Lemma { fact: 2 }), Some(vec![0]));
    assert_eq!(cited(Label::Initiation { invariant: 0 }), Some(vec![2]));
    assert_eq!(cited(Label::Consecution { invariant: 1, transition: 0 }), Some(vec![]));
    assert_eq!(cited(Label::Trigger { argument: 0, pending: 0 }), Some(vec![1, 2]));
    assert_eq!(cited(Label::Trigger { argument: 0, pending: 1 }), None);
    assert_eq!(cited(Label::SomeHelpful { argument: 0 }), Some(vec![0]));
    assert_eq!(cited(Label::Conserved { argument: 0, transition: 0 }), Some(vec![1]));
}

#[test]
fn a_name_must_be_that_of_one_earlier_fact() {
    for (old, new, message) in [
        ("by onto, some", "by ontu", "there is no fact `ontu`"),
        ("on(y) by first", "on(y) by some", "`some` is not known yet"),
        ("[onto]", "[first]", "`first` is declared twice"),
    ] {
        assert_eq!(parse(&text(true).replace(old, new)).unwrap_err().message, message);
    }
}
