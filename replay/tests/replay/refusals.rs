//! Each side condition of each step.

use kernel::evidence::Step::*;
use kernel::evidence::{Refutation, Step};
use kernel::{Error, Op};
use replay::Fault::*;
use replay::{Fault, refute};

use crate::support::*;

/// The list starts with `given` at 0 and `goal` at 1, without their negations.
fn outcome(given: &str, goal: &str, steps: &[Step]) -> Result<(), (usize, Fault)> {
    let mut draft = Draft::new();
    let given = draft.term(given);
    let goal = draft.term(goal);
    let count = draft.terms.count();
    let outcome = refute(&mut draft.terms, given, goal, &Refutation { steps: steps.into() });
    assert_eq!(draft.terms.count(), count);
    outcome
}

fn build(op: Op, args: &[u32]) -> Step {
    Build { op, args: args.into() }
}

fn resolve(clause: &[u32], reasons: &[u32]) -> Step {
    Resolve { clause: clause.into(), reasons: reasons.into() }
}

#[test]
fn a_premise_is_two_closed_formulas() {
    for (given, goal) in [("turn", "flag"), ("flag", "(p #0)")] {
        assert_eq!(outcome(given, goal, &[]), Err((0, Needs("a closed formula"))));
    }
}

#[test]
fn each_rule_checks_its_terms() {
    let named = |name| Draft::new().named(name);
    let listed = [
        build(Op::Now(named("turn")), &[]),  // 2
        build(Op::Next(named("turn")), &[]), // 3
        build(Op::Now(named("first")), &[]), // 4
        build(Op::Value(PHASE, 0), &[]),     // 5
        build(Op::Now(named("pc")), &[]),    // 6
        build(Op::Bound(0, PHASE), &[]),     // 7
        build(Op::Eq, &[2, 3]),              // 8
        build(Op::Eq, &[0, 1]),              // 9
        build(Op::Ite, &[1, 2, 3]),          // 10
        build(Op::Eq, &[7, 7]),              // 11
        build(Op::Not, &[1]),                // 12
    ];
    let wrong_sort =
        |expected: &str, found: &str| Term(Error::Sort { expected: expected.into(), found: found.into() });
    let no_case = || Needs("a connective or an if-then-else, and one of its cases");
    let open = || Needs("a closed term");
    let one_symbol = || Needs("two applications of one symbol in one state");
    let table = [
        (build(Op::Not, &[13]), UnlistedTerm(13)),
        (build(Op::Not, &[2]), wrong_sort("bool", "node")),
        (Define { term: 13, case: 0 }, UnlistedTerm(13)),
        (Define { term: 0, case: 0 }, no_case()),
        (Define { term: 1, case: 3 }, no_case()),
        (Define { term: 8, case: 0 }, no_case()),
        (Define { term: 9, case: 4 }, no_case()),
        (Define { term: 10, case: 2 }, no_case()),
        (Define { term: 12, case: 0 }, no_case()),
        (Define { term: 11, case: 0 }, open()),
        (Instance { universal: 1, args: vec![2] }, Needs("a universal formula")),
        (Instance { universal: 0, args: vec![5] }, wrong_sort("node", "phase")),
        (Instance { universal: 0, args: vec![7] }, open()),
        (
            Instance { universal: 0, args: vec![] },
            Term(Error::Count { what: "arguments", expected: 1, found: 0 }),
        ),
        (Skolem { universal: 1, first: 0 }, Needs("a universal formula")),
        (Skolem { universal: 0, first: u32::MAX }, Term(Error::Limit("variables"))),
        (Chain { path: vec![] }, Needs("a path of at least one term")),
        (Chain { path: vec![2, 5, 2] }, wrong_sort("phase", "node")),
        (Chain { path: vec![7] }, open()),
        (Congruence { left: 2, right: 3 }, one_symbol()),
        (Congruence { left: 2, right: 4 }, one_symbol()),
        (Congruence { left: 8, right: 9 }, one_symbol()),
        (Congruence { left: 0, right: 0 }, one_symbol()),
        (Congruence { left: 2, right: 7 }, open()),
        (Exhaust { term: 2 }, Needs("a term of an enum sort")),
        (Exhaust { term: 1 }, Needs("a term of an enum sort")),
        (Exhaust { term: 7 }, open()),
        (Distinct { left: 5, right: 5 }, Needs("two different enum values")),
        (Distinct { left: 5, right: 6 }, Needs("two different enum values")),
        (Distinct { left: 6, right: 5 }, Needs("two different enum values")),
        (resolve(&[4], &[0]), Needs("a closed formula")),
        (resolve(&[22], &[0]), Needs("a closed formula")),
        (resolve(&[26], &[0]), UnlistedTerm(13)),
    ];
    for (step, fault) in table {
        let steps = [&listed[..], std::slice::from_ref(&step)].concat();
        assert_eq!(
            outcome("(all node (p #0))", "(and flag flag')", &steps),
            Err((steps.len(), fault)),
            "{step:?}"
        );
    }
}

#[test]
fn skolem_constants_are_fresh() {
    let (all, skolem) = ("(all node,node (lt #0 #1))", |universal, first| Skolem { universal, first });
    let passes = |steps| Err((steps, Unfinished));
    assert_eq!(outcome(all, "(p $3)", &[skolem(0, 3)]), Err((1, NotFresh(3))));
    assert_eq!(outcome("(p $3)", all, &[skolem(1, 2)]), Err((1, NotFresh(2))));
    assert_eq!(outcome(all, "(p $3)", &[skolem(0, 4)]), passes(1));
    assert_eq!(outcome(all, "flag", &[skolem(0, 0), skolem(0, 1)]), Err((2, NotFresh(1))));
    assert_eq!(outcome(all, "flag", &[skolem(0, 5), skolem(0, 0)]), Err((2, NotFresh(0))));
    assert_eq!(outcome(all, "flag", &[skolem(0, 5), skolem(0, 7)]), passes(2));
    // A constant cannot be its own counterexample to "all equal it".
    let about_a_constant = |first| {
        let terms = [
            (Op::Param(7, NODE), &[][..]),
            (Op::Bound(0, NODE), &[]),
            (Op::Eq, &[2, 3]),
            (Op::Forall(vec![NODE]), &[4]),
        ];
        outcome(all, "flag", &[&terms.map(|(op, args)| build(op, args))[..], &[skolem(5, first)]].concat())
    };
    assert_eq!(about_a_constant(7), Err((5, NotFresh(7))));
    assert_eq!(about_a_constant(8), passes(5));
}

#[test]
fn propagation_follows_its_reasons() {
    // Position 2 is `flag` and 3 is `flag'`. Clause 2 is ¬given ∨ flag ∨ flag', and clauses 3 and 4
    // say that each implies the goal.
    let defined = [Define { term: 0, case: 2 }, Define { term: 1, case: 1 }, Define { term: 1, case: 0 }];
    let with = |steps: &[Step]| {
        let outcome = outcome("(or flag flag')", "(or flag' flag)", &[&defined, steps].concat());
        outcome.map_err(|(step, fault)| (step - defined.len(), fault))
    };
    assert_eq!(with(&[resolve(&[], &[3, 4, 2])]), Ok(()));
    assert_eq!(with(&[resolve(&[5], &[3]), resolve(&[], &[2, 4])]), Ok(()));
    assert_eq!(with(&[resolve(&[5], &[3])]), Err((1, Unfinished)));
    assert_eq!(with(&[resolve(&[], &[])]), Err((1, NoConflict)));
    assert_eq!(with(&[resolve(&[], &[3, 4])]), Err((1, NoConflict)));
    assert_eq!(with(&[resolve(&[], &[3, 4, 2, 2])]), Err((1, NoConflict)));
    assert_eq!(with(&[resolve(&[], &[2, 3])]), Err((1, NotUnit(2))));
    assert_eq!(with(&[resolve(&[], &[3, 3, 4, 2])]), Err((1, NotUnit(3))));
    assert_eq!(with(&[resolve(&[], &[0])]), Err((1, NotUnit(0))));
    assert_eq!(with(&[resolve(&[], &[5])]), Err((1, UnderivedClause(5))));
    assert_eq!(with(&[resolve(&[], &[6]), resolve(&[], &[5])]), Err((1, UnderivedClause(6))));
    for clause in [&[0][..], &[4, 5]] {
        assert_eq!(with(&[resolve(clause, &[3])]), Err((1, Needs("a clause that is not true already"))));
    }
    // What one step assumed or propagated is gone at the next.
    assert_eq!(with(&[resolve(&[4, 6], &[2]), resolve(&[], &[2])]), Err((2, NotUnit(2))));
    assert_eq!(with(&[resolve(&[1], &[3, 4, 2]), resolve(&[], &[2])]), Err((2, NotUnit(2))));
}

#[test]
fn an_equation_is_one_atom_whichever_way_it_is_written() {
    assert_eq!(outcome("(= turn first)", "(= first turn)", &[resolve(&[], &[1])]), Ok(()));
    assert_eq!(outcome("(lt turn first)", "(lt first turn)", &[resolve(&[], &[1])]), Err((1, NotUnit(1))));
}

#[test]
fn the_clauses_of_a_refutation_have_at_most_16_million_literals() {
    let mut draft = Draft::new();
    let flag = draft.term("flag");
    let wide = draft.terms.or(vec![flag; (1 << 12) - 1]).unwrap();
    // With the premise's two literals, these fill the store exactly.
    let mut steps = vec![Define { term: 0, case: (1 << 12) - 1 }; (1 << 12) - 1];
    steps.extend(vec![Define { term: 0, case: 0 }; (1 << 11) - 1]);
    steps.push(Chain { path: vec![0] });
    let full = Term(Error::Limit("the size of a refutation"));
    assert_eq!(
        refute(&mut draft.terms, wide, flag, &Refutation { steps: steps.clone() }),
        Err((steps.len(), full))
    );
}
