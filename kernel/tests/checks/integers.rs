//! Each condition on the integers, their operators, their orders and their sums.

use kernel::*;

use crate::support::*;

fn wrong_sort(expected: &str, found: &str) -> Error {
    Error::Sort { expected: expected.into(), found: found.into() }
}

#[test]
fn operators_check_their_arguments() {
    let table = [
        ("(+ x flag)", wrong_sort("int", "bool")),
        ("(<= turn turn)", wrong_sort("int", "node")),
        ("(*2 pc)", wrong_sort("int", "phase")),
        ("(sum node (p #0))", wrong_sort("int", "bool")),
        ("(/0 x)", Error::Divisor),
        ("(/-2 x)", Error::Divisor),
    ];
    for (text, error) in table {
        assert_eq!(Draft::with_integers().try_term(text), Err(error), "{text}");
    }
    assert_eq!(Draft::new().try_term("3"), Err(Error::NoIntegers));
}

#[test]
fn there_is_one_sort_of_integers_with_one_name_from_format_3_on() {
    let refusal = |change: fn(&mut Certificate)| {
        let mut certificate = Draft::with_integers().certificate();
        change(&mut certificate);
        match_premises(&certificate.to_bytes()).err().map(cause)
    };
    assert_eq!(refusal(|_| {}), None);
    let table: [(fn(&mut Certificate), &str); 3] = [
        (|it| it.proof.sorts.push(sort("more", SortKind::Int)), "a second sort of integers"),
        (|it| it.statement.sorts[1].name = "node_id".into(), "the name of the integers"),
        (|it| it.format = Format::Two, "integers before format 3"),
    ];
    for (change, what) in table {
        assert_eq!(refusal(change), Some(Error::NotCanonical(what)));
    }
}

#[test]
fn an_order_needs_a_strict_step_towards_a_fixed_bound() {
    let outcome = |order: &str| {
        let mut draft = Draft::with_integers();
        let tree = [Constructor::Pos { terms: vec![draft.term("x")], order: draft.term(order) }];
        ranking(Format::NEWEST, &mut draft.terms, &[], &tree, &[], 0, &[]).map(drop).map_err(cause)
    };
    let [falls, rises] = ["(not (<= $1:int $0:int))", "(not (<= $0:int $1:int))"];
    for order in [format!("(and {falls} (<= 0 $0:int))"), format!("(and {rises} (not (<= datum $0:int)))")] {
        assert_eq!(outcome(&order), Ok(()), "{order}");
    }
    let endless = [
        falls.to_string(),
        format!("(and {falls} (<= $0:int 0))"),
        format!("(and {rises} (<= 0 $0:int))"),
        format!("(and {falls} (<= (+ $1:int -1) $0:int))"),
        format!("(or {falls} (<= 0 $0:int))"),
        "(and (<= $0:int $1:int) (<= 0 $0:int))".into(),
    ];
    for order in endless {
        assert!(matches!(outcome(&order), Err(Error::NotWellFounded(_))), "{order}");
    }
}

#[test]
fn a_sum_over_integers_needs_both_bounds_and_zero_elsewhere() {
    let outcome = |sum: &str| {
        let mut draft = Draft::with_integers();
        let sum = draft.term(sum);
        check_finite_sum(&mut draft.terms, sum)
    };
    assert_eq!(outcome("(sum node (weight #0))"), Ok(()));
    assert_eq!(outcome("(sum int (ite (and (<= 0 #0:int) (not (<= x #0:int))) #0:int 0))"), Ok(()));
    let endless = [
        "(sum int 1)",
        "(sum int (ite (<= 0 #0:int) 1 0))",
        "(sum int (ite (and (<= 0 #0:int) (<= #0:int x)) 0 1))",
        "(sum int (ite (and (<= 0 #0:int) (<= #0:int (*2 #0:int))) 1 0))",
    ];
    for sum in endless {
        assert_eq!(outcome(sum), Err(Error::NotEvidentlyFinite("int".into())), "{sum}");
    }
}
