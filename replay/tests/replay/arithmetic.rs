//! The rules for integers and sums: each clause is true where it is evaluated, and each side condition is checked.

use kernel::{Error, Term};
use replay::Fault::{self, Needs, NoContradiction};
use replay::arithmetic::{injection, interval, linear, sums};
use replay::rules::{Clause, define};

use crate::support::*;

const SMALL: [i64; 6] = [-2, -1, 0, 1, 2, 3];
const HUGE: [i64; 7] = [i64::MIN, i64::MIN + 1, -1, 0, 1, i64::MAX - 1, i64::MAX];

/// Returns whether the clause's last literal was ever needed.
#[track_caller]
fn assert_true(dice: &mut Dice, draft: &Draft, clause: &Clause, values: &[i64]) -> bool {
    let is_needed = |_| {
        let numbers = Numbers::random(dice, values);
        let holds = |&(formula, sign): &(Term, bool)| numbers.holds(&draft.terms, formula) == sign;
        clause.iter().position(holds).expect("a clause is false") == clause.len() - 1
    };
    Vec::from_iter((0..12).map(is_needed)).contains(&true)
}

fn side(dice: &mut Dice, numbers: &[i64]) -> String {
    let leaf = dice.pick(&["x", "x", "datum", "(/2 x)"]);
    match dice.below(4) {
        0 => dice.pick(numbers).to_string(),
        1 => leaf.into(),
        2 => format!("(+ {leaf} {})", dice.pick(numbers)),
        _ => format!("(*{} {leaf})", dice.pick(numbers)),
    }
}

#[test]
fn an_accepted_linear_clause_is_true() {
    for (numbers, multipliers) in [(&SMALL[..], &SMALL[..5]), (&HUGE, &HUGE)] {
        let tally = cases(6000, &|dice, tally| {
            let mut draft = Draft::with_integers();
            let [left, right] = [side(dice, numbers), side(dice, numbers)];
            let mut atoms =
                vec![format!("(<= {left} {right})"), format!("(<= {} {left})", side(dice, numbers))];
            atoms.push(format!("({} {right} {})", dice.pick(&["=", "<="]), side(dice, numbers)));
            atoms.truncate(1 + dice.below(3));
            let weighted = |atom: &String| (draft.term(atom), dice.pick(multipliers));
            let atoms = Vec::from_iter(atoms.iter().map(weighted));
            let outcome = linear(&mut draft.terms, &atoms);
            if let Ok(clause) = &outcome {
                assert_true(dice, &draft, clause, numbers);
            }
            tally.count("one atom", outcome.is_ok() && atoms.len() == 1);
            tally.count("several", outcome.is_ok() && atoms.len() > 1);
            tally.count("refused", outcome == Err(NoContradiction));
        });
        tally.at_least(20, &["one atom", "several", "refused"]);
    }
}

#[test]
fn the_clauses_of_equations_and_quotients_are_true() {
    let tally = cases(600, &|dice, tally| {
        let mut draft = Draft::with_integers();
        let numbers = if dice.chance(50) { &SMALL[..] } else { &HUGE };
        let equation = draft.term(&format!("(= {} {})", side(dice, numbers), side(dice, numbers)));
        let quotient = draft.term(&format!("(/{} {})", dice.pick(&[1, 2, 3, i64::MAX]), side(dice, numbers)));
        for (term, case) in [(equation, 0), (quotient, 0), (quotient, 1)] {
            let clause = define(&mut draft.terms, term, case).unwrap();
            tally.count("needed", assert_true(dice, &draft, &clause, numbers));
        }
    });
    tally.at_least(1200, &["needed"]);
}

fn sum(dice: &mut Dice, draft: &mut Draft) -> Term {
    let bodies = [
        "1",
        "(weight #0)",
        "(weight (f #0))",
        "(ite (p #0) 1 0)",
        "(ite (= #0 turn) x 0)",
        "(ite (lt #0 first) 1 0)",
    ];
    draft.term(&format!("(sum node {})", dice.pick(&bodies)))
}

#[test]
fn the_clause_about_a_combination_of_sums_is_true() {
    let tally = cases(1000, &|dice, tally| {
        let mut draft = Draft::with_integers();
        let parts =
            Vec::from_iter((0..1 + dice.below(3)).map(|_| (sum(dice, &mut draft), dice.pick(&SMALL))));
        let points = (0..dice.below(4)).map(|_| vec![draft.term(dice.pick(&["turn", "first", "(f turn)"]))]);
        let points = Vec::from_iter(points);
        let clause = sums(&mut draft.terms, &parts, &points).unwrap();
        let values = if dice.chance(80) { &SMALL[..] } else { &HUGE };
        tally.count(&format!("{} points", points.len()), assert_true(dice, &draft, &clause, values));
    });
    tally.at_least(20, &["0 points", "1 points", "2 points", "3 points"]);
}

#[test]
fn the_clauses_about_intervals_and_injections_are_true() {
    let tally = cases(500, &|dice, tally| {
        let mut draft = Draft::with_integers();
        let [low, high] = [0; 2].map(|_| draft.term(&side(dice, &SMALL)));
        let clause = interval(&mut draft.terms, low, high).unwrap();
        tally.count("interval", assert_true(dice, &draft, &clause, &SMALL));
        let [from, to] = [0; 2].map(|_| sum(dice, &mut draft));
        let relation = dice.pick(&["(= #0 #1)", "(= #0 (f #1))", "(= #1 (f #0))", "(ahead #1 #0)", "true"]);
        let relation = draft.term(&format!("(all node,node {relation})"));
        let clause = injection(&mut draft.terms, from, to, relation).unwrap();
        tally.count("injection", assert_true(dice, &draft, &clause, &SMALL));
    });
    tally.at_least(100, &["interval", "injection"]);
}

#[test]
fn a_linear_step_needs_comparisons_that_add_up_to_a_false_one() {
    let outcome = |atoms: &[(&str, i64)]| {
        let mut draft = Draft::with_integers();
        let atoms = Vec::from_iter(atoms.iter().map(|&(atom, multiplier)| (draft.term(atom), multiplier)));
        linear(&mut draft.terms, &atoms).map(drop)
    };
    assert_eq!(outcome(&[("(<= x 0)", 2), ("(<= 1 (*2 x))", 1)]), Ok(()));
    // Between 0 and 1 there is no integer.
    assert_eq!(outcome(&[("(<= x 0)", -1), ("(<= 1 x)", -1)]), Ok(()));
    let deep = format!("(<= 0 (*{0} (*{0} (*{0} x))))", i64::MAX);
    let table: [(&[(&str, i64)], Fault); 8] = [
        (&[], NoContradiction),
        (&[("(<= x 0)", 1), ("(<= 0 x)", 1)], NoContradiction),
        (&[("(<= x 0)", -1), ("(<= 2 x)", -1)], NoContradiction),
        (&[("(<= x 0)", 1), ("(<= 1 (*2 x))", 1)], NoContradiction),
        (&[("(= x x)", -1)], NoContradiction),
        (&[("(= turn first)", 1)], Needs("comparisons of integers")),
        (&[("(not (<= 0 1))", 1)], Needs("comparisons of integers")),
        (&[(&deep, 1)], Fault::Term(Error::Overflow)),
    ];
    for (atoms, fault) in table {
        assert_eq!(outcome(atoms), Err(fault), "{atoms:?}");
    }
}

#[test]
fn the_rules_for_sums_need_finite_ones_and_points_of_their_sorts() {
    let mut draft = Draft::with_integers();
    let texts = ["(sum node 1)", "(sum phase 1)", "(sum int 1)", "x", "pc", "(all node,node true)", "flag"];
    let [nodes, phases, endless, x, pc, pairs, flag] = texts.map(|text| draft.term(text));
    let terms = &mut draft.terms;
    let wrong_sort = |expected: &str, found: &str| {
        Fault::Term(Error::Sort { expected: expected.into(), found: found.into() })
    };
    let infinite = || Fault::Term(Error::NotEvidentlyFinite("int".into()));
    let table = [
        (sums(terms, &[], &[]), Needs("a sum")),
        (sums(terms, &[(x, 1)], &[]), Needs("a sum")),
        (sums(terms, &[(endless, 1)], &[]), infinite()),
        (sums(terms, &[(nodes, 1), (phases, 1)], &[]), Needs("sums over the same sorts")),
        (interval(terms, pc, pc), wrong_sort("int", "phase")),
        (injection(terms, endless, nodes, pairs), infinite()),
        (injection(terms, nodes, endless, pairs), infinite()),
        (injection(terms, nodes, nodes, flag), Needs("a universal formula")),
        (injection(terms, nodes, phases, pairs), wrong_sort("node", "phase")),
    ];
    for (number, (outcome, fault)) in table.into_iter().enumerate() {
        assert_eq!(outcome, Err(fault), "row {number}");
    }
    assert!(matches!(sums(terms, &[(nodes, 1)], &[vec![pc]]), Err(Fault::Term(Error::Sort { .. }))));
    assert!(matches!(sums(terms, &[(nodes, 1)], &[Vec::new()]), Err(Fault::Term(Error::Count { .. }))));
}
