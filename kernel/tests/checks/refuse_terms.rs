//! The sorting rules, scopes, and the limits on one term.

use kernel::*;

use crate::support::*;
use crate::{wrong_count, wrong_sort};

#[test]
fn ill_sorted_terms() {
    let table = [
        ("(p idle)", wrong_sort("node", "phase")),
        ("(lt turn flag)", wrong_sort("node", "bool")),
        ("(p)", wrong_count("arguments", 1, 0)),
        ("(flag turn)", wrong_count("arguments", 0, 1)),
        ("(idle turn)", wrong_count("arguments", 0, 1)),
        ("($0 turn)", wrong_count("arguments", 0, 1)),
        ("(#0 turn)", wrong_count("arguments", 0, 1)),
        ("(not)", wrong_count("arguments", 1, 0)),
        ("(not turn)", wrong_sort("bool", "node")),
        ("(and flag turn)", wrong_sort("bool", "node")),
        ("(or turn)", wrong_sort("bool", "node")),
        ("(= turn idle)", wrong_sort("phase", "node")),
        ("(= turn turn turn)", wrong_count("arguments", 2, 3)),
        ("(ite turn flag flag)", wrong_sort("bool", "node")),
        ("(ite flag turn flag)", wrong_sort("bool", "node")),
        ("(ite flag flag)", wrong_count("arguments", 3, 2)),
        ("(all node #0)", wrong_sort("bool", "node")),
        ("(all node flag flag)", wrong_count("arguments", 1, 2)),
        ("(all phase (p #0))", wrong_sort("phase", "node")),
        ("(all phase,node (p #1))", wrong_sort("phase", "node")),
        ("(all phase (all node,node (p #2)))", wrong_sort("phase", "node")),
        ("(all node (and (p #0) #0:bool))", wrong_sort("node", "bool")),
        ("first'", Err(Error::NotCanonical("an immutable symbol in the next state"))),
        ("#256", Err(Error::Limit("variables"))),
        ("$4294967295", Err(Error::Limit("variables"))),
        ("#255", Ok(())),
    ];
    for (text, expected) in table {
        assert_eq!(Draft::new().try_term(text).map(|_| ()), expected, "{text}");
    }
}

#[test]
fn unknown_ids_and_long_lists() {
    let add = |op, args| Draft::new().terms.add(op, args).map(|_| ());
    for op in [Op::Bound(0, Sort(4)), Op::Param(0, Sort(4)), Op::Value(Sort(4), 0), Op::Forall(vec![Sort(4)])]
    {
        assert_eq!(add(op, vec![]), Err(Error::Unknown("sort", 4)));
    }
    assert_eq!(add(Op::Value(PHASE, 3), vec![]), Err(Error::Unknown("enum value", 3)));
    assert_eq!(add(Op::Value(NODE, 0), vec![]), Err(Error::Unknown("enum value", 0)));
    assert_eq!(add(Op::Now(Symbol(9)), vec![]), Err(Error::Unknown("symbol", 9)));
    assert_eq!(add(Op::Not, vec![Term(1)]), Err(Error::Unknown("term", 1)));
    assert_eq!(add(Op::Forall(vec![]), vec![Term(0)]), Err(Error::Empty("a quantifier's list of variables")));
    assert_eq!(add(Op::Forall(vec![NODE; 256]), vec![Term(0)]), Ok(()));
    assert_eq!(add(Op::Forall(vec![NODE; 257]), vec![Term(0)]), Err(Error::Limit("variables")));
    for first in [u32::MAX as usize, usize::MAX] {
        assert_eq!(Draft::new().terms.params(first, &[NODE]), Err(Error::Limit("variables")));
    }
}

#[test]
fn declarations_get_the_next_number() {
    let mut terms = Draft::new().terms;
    assert_eq!(terms.declare_sort(sort("other", SortKind::Any)), Ok(Sort(4)));
    assert_eq!(terms.declare_symbol(symbol("other", &[], BOOL, true)), Ok(Symbol(9)));
}

#[test]
fn only_closed_terms_of_the_right_sort_are_substituted() {
    let mut draft = Draft::new();
    let [x, turn, idle, loose, open, of_x, all, all_open, next] =
        ["$0", "turn", "idle", "#0", "(p #0)", "(p $0)", "(all node (p #0))", "(all node (p #1))", "flag'"]
            .map(|text| draft.term(text));
    let terms = &mut draft.terms;
    assert_eq!(terms.substitute(of_x, &[]), Err(Error::Scope));
    assert_eq!(terms.substitute(of_x, &[loose]), Err(Error::Scope));
    assert_eq!(terms.substitute(open, &[]), Err(Error::Scope));
    assert_eq!(terms.substitute(of_x, &[idle]), wrong_sort("phase", "node"));
    assert_eq!(terms.substitute(Term(99), &[]), Err(Error::Unknown("term", 99)));
    assert_eq!(terms.replace(of_x, &[x], &[loose]), Err(Error::Scope));
    assert_eq!(terms.replace(x, &[x], &[idle]), wrong_sort("node", "phase"));
    assert_eq!(terms.forall(&[x], open), Err(Error::Scope));
    assert_eq!(terms.instantiate(all, &[loose]), Err(Error::Scope));
    assert_eq!(terms.instantiate(all_open, &[turn]), Err(Error::Scope));
    assert_eq!(terms.instantiate(all, &[idle]), wrong_sort("node", "phase"));
    assert_eq!(terms.instantiate(all, &[]), wrong_count("arguments", 1, 0));
    assert_eq!(terms.instantiate(of_x, &[turn]), Err(Error::Unknown("universal formula", of_x.0)));
    assert_eq!(terms.prime(next), Err(Error::Tense(Tense::State)));
    assert_eq!(terms.and([turn]), wrong_sort("bool", "node"));
    assert_eq!(terms.equal_tuples(&[x], &[]), wrong_count("terms in a tuple", 1, 0));
}

#[test]
fn a_term_is_at_most_500_deep() {
    let mut draft = Draft::new();
    let mut term = draft.term("$0");
    let f = Op::Now(draft.named("f"));
    for _ in 1..500 {
        term = draft.terms.add(f.clone(), vec![term]).unwrap();
    }
    assert_eq!(draft.terms.add(f, vec![term]), Err(Error::Limit("the depth of a term")));
    let (turn, deeper) = (draft.term("turn"), draft.term("(f turn)"));
    assert!(draft.terms.substitute(term, &[turn]).is_ok());
    assert_eq!(draft.terms.substitute(term, &[deeper]), Err(Error::Limit("the depth of a term")));
}

#[test]
fn work_runs_out() {
    assert_eq!(Terms::new(21).and([]), Ok(Term(0)));
    assert_eq!(Terms::new(20).and([]), Err(Error::Work));
}

#[test]
fn a_checked_table_may_be_cut_short() {
    let matched = match_premises(&frozen("small")).unwrap();
    let mut terms = matched.terms().clone();
    terms.truncate(0);
    let refusal = System::new(&mut terms, &matched.certificate().statement).unwrap_err();
    assert!(matches!(cause(refusal), Error::Unknown("term", _)));
}

#[test]
fn instances_and_primes_change_only_what_they_should() {
    let mut draft = Draft::new();
    let [all, instance, turn, first, x] = [
        "(all node,node,node (and (lt #2 #0) (all node,node (and (lt #0 #1) (lt #2 #3) (lt #4 #0)))))",
        "(and (lt turn $0) (all node,node (and (lt #0 #1) (lt $0 first) (lt turn #0))))",
        "turn",
        "first",
        "$0",
    ]
    .map(|text| draft.term(text));
    assert_eq!(draft.terms.instantiate(all, &[turn, first, x]), Ok(instance));
    let [now, next] = ["(lt (f turn) first)", "(lt (f turn') first)"].map(|text| draft.term(text));
    assert_eq!(draft.terms.prime(now), Ok(next));
}
