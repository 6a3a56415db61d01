use std::time::Duration;

use super::no_deadlock;
use crate::base::control::{Deadline, Options};
use crate::premises::Ledger;

const SIGNATURE: &str = "
    sort s  immutable relation lt(s, s)  immutable function up(s): s  axiom lt(X, up(X))
    mutable relation on(s)  mutable function f(s): s  mutable constant c: s  mutable relation flag";

/// How many successors the proof has, which `replay` must accept. The invariants are taken for granted.
fn successors(text: &str) -> Option<usize> {
    let mut model =
        syntax::parse(&format!("{SIGNATURE} {text} safety true")).unwrap_or_else(|error| panic!("{error}"));
    let terms = &mut model.terms;
    let statement = &model.statement;
    let deadline = Deadline::after(Duration::MAX);
    let found =
        no_deadlock(&mut Ledger::new(&Options::default()), terms, statement, &mut model.proof, &deadline)
            .unwrap()?;
    assert_eq!(
        kernel::derive_no_deadlock(terms, statement, &model.proof, &found.successors).unwrap(),
        found.premises
    );
    for (&(given, goal), refutation) in found.premises.iter().zip(&found.evidence) {
        replay::refute(terms, given, goal, refutation).unwrap();
    }
    Some(found.successors.len())
}

#[test]
fn each_way_to_write_an_update_is_read() {
    for body in [
        "new(on(X)) <-> on(X) | X = n",
        "!new(on(X)) & new(flag) & n = new(c)",
        "new(f(n)) = c & (X != n -> new(f(X)) = f(X))",
        "if flag then new(on(n)) & !new(flag) else new(flag) & forall x. new(f(x)) = up(x)",
        "exists a. lt(c, a) & new(c) = a",
        "lt(c, new(c))",
        "new(c) = up(c) & (new(on(X)) <-> X = new(c)) & (new(flag) <-> exists y. new(on(y)))",
    ] {
        assert_eq!(
            successors(&format!("transition t(n: s) modifies on, f, c, flag {body}")),
            Some(1),
            "{body}"
        );
    }
}

#[test]
fn guards_cover_each_other_with_the_invariants() {
    let set = "transition set(n: s) modifies on  !on(n) & (new(on(X)) <-> on(X) | X = n)";
    assert_eq!(successors(set), None);
    assert_eq!(successors(&format!("{set} invariant !on(c)")), Some(1));
    assert_eq!(successors(&format!("{set} transition clear() modifies on  on(c) & !new(on(X))")), Some(2));
    assert_eq!(successors("transition t() modifies flag  flag & !new(flag) | !flag & new(flag)"), Some(2));
}

#[test]
fn an_update_with_no_result_is_no_step() {
    let stuck = "transition stuck() modifies flag  new(flag) & !new(flag)";
    assert_eq!(successors(stuck), None);
    assert_eq!(successors(&format!("{stuck} transition idle() = true")), Some(1));
    assert_eq!(successors("transition t() modifies flag  new(flag) <-> !new(flag)"), None);
}

#[test]
fn derived_relations_follow_and_must_be_possible() {
    let flip = "transition flip() modifies on  new(on(X)) <-> !on(X)";
    assert_eq!(
        successors(&format!("{flip} derived relation any: any <-> exists x. on(x)").replace("any", "some")),
        Some(1)
    );
    assert_eq!(successors(&format!("{flip} derived relation odd: odd & (odd <-> on(c))")), None);
}

#[test]
fn a_finite_order_has_a_next_element_where_an_infinite_one_need_not() {
    let step = "sort t  ordered t  mutable constant at: t
        transition climb(n: t) { require at < n & forall m. at < m -> n <= m  at := n }
        transition rest() { require forall m. m <= at }";
    assert_eq!(successors(step), None);
    assert_eq!(successors(&format!("{step} finite t")), Some(2));
}
