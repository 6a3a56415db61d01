//! Whatever `replay` accepts has no small finite model.

pub mod producer;

use kernel::evidence::{Refutation, Step};
use kernel::{Sort, Tense, Term, Terms};
use replay::{refute, rules};

use crate::support::*;
use producer::produce;

const SCOPE: [Sort; 2] = [NODE, NODE];

/// Few symbols, so that random formulas often have something to do with each other.
fn random<'a>(dice: &'a mut Dice, draft: &'a mut Draft) -> Random<'a> {
    let symbols = ["p", "pc", "f", "first", "turn"].map(|name| draft.named(name)).into();
    let mut random = Random::new(dice, &mut draft.terms);
    random.symbols = symbols;
    random
}

fn has_model(dice: &mut Dice, terms: &Terms, given: Term, goal: Term) -> bool {
    [1, 2, 2, 3, 3].repeat(6).into_iter().any(|size| {
        let world = World::random(dice, terms, size);
        world.tuples(&SCOPE).iter().any(|at| world.holds(terms, given, at) && !world.holds(terms, goal, at))
    })
}

#[test]
fn the_clause_of_each_rule_is_true() {
    let tally = cases(1200, &|dice, tally| {
        let mut draft = Draft::new();
        let mut random = random(dice, &mut draft);
        let sort = random.dice.pick(&[BOOL, BOOL, NODE, PHASE]);
        let [a, b] = [2, 1].map(|depth| random.term(sort, &SCOPE, Tense::Step, depth));
        let [x, y] = [1, 0].map(|depth| random.term(NODE, &SCOPE, Tense::Step, depth));
        let terms = &mut draft.terms;
        let case = dice.below(4);
        let world = World::random(dice, terms, 3);
        let is_true = |terms: &Terms, clause: &rules::Clause, at: &[u32]| {
            clause.iter().any(|&(formula, positive)| world.holds(terms, formula, at) == positive)
        };
        let clauses = [
            ("define", rules::define(terms, a, case)),
            ("instance", rules::instance(terms, a, &[x, y][case % 2..])),
            ("chain", rules::chain(terms, &[a, b, a, b][..case])),
            ("congruence", rules::congruence(terms, a, b)),
            ("exhaust", rules::exhaust(terms, a)),
            ("distinct", rules::distinct(terms, a, b)),
        ];
        for (rule, clause) in clauses {
            tally.count(rule, clause.is_ok());
            let holds = |clause| world.tuples(&SCOPE).iter().all(|at| is_true(terms, &clause, at));
            assert!(clause.map_or(true, holds), "{rule}");
        }
        if let Ok(clause) = rules::skolem(terms, a, 2, &mut 2) {
            let kernel::Op::Forall(sorts) = &terms.node(a).op else { unreachable!() };
            assert!(world.tuples(sorts).iter().any(|constants| is_true(
                terms,
                &clause,
                &[&[0, 1], &constants[..]].concat()
            )));
            tally.count("skolem", true);
        }
    });
    tally.at_least(20, &["define", "instance", "skolem", "chain", "congruence", "exhaust", "distinct"]);
}

/// Pairs that are valid by equality or quantifiers, or that only just fail to be.
const PAIRS: [(&str, &str); 12] = [
    ("(all node (p #0))", "(p (f $0))"),
    ("(p $0)", "(all node (p #0))"),
    ("(not (all node (p #0)))", "(all node (not (p #0)))"),
    ("(all node (and (p #0) (p' #0)))", "(all node (p' #0))"),
    ("(and (= $0 $1) (p $0))", "(p $1)"),
    ("(and (= $0 $1) (p $0))", "(p' $1)"),
    ("(= $0 turn)", "(= (f turn) (f $0))"),
    ("(= (f turn) (f $0))", "(= $0 turn)"),
    ("(and (= $0 turn) (= $1 turn))", "(= $0 $1)"),
    ("(not (or (= pc idle) (= pc busy)))", "(= pc done)"),
    ("(not (= pc idle))", "(= pc done)"),
    ("(= pc idle)", "(not (= pc done))"),
];

fn premise(dice: &mut Dice, draft: &mut Draft) -> (Term, Term) {
    let mut random = random(dice, draft);
    let [a, b, c] = [3, 2, 2].map(|depth| random.term(BOOL, &SCOPE, Tense::Step, depth));
    let (given, goal) = dice.pick(&PAIRS);
    let given = draft.term(given);
    let goal = draft.term(goal);
    let terms = &mut draft.terms;
    match dice.below(4) {
        0 => (a, b),
        1 => (terms.and([a, b]).unwrap(), terms.or([c, a]).unwrap()),
        2 => (terms.and([given, b]).unwrap(), terms.or([c, goal]).unwrap()),
        _ => (given, goal),
    }
}

fn mutate(dice: &mut Dice, steps: &mut Vec<Step>) {
    let at = dice.below(steps.len());
    let other = dice.below(steps.len());
    let noise = dice.below(12) as u32;
    match (dice.below(4), &mut steps[at]) {
        (0, _) => drop(steps.remove(at)),
        (1, _) => steps.swap(at, other),
        (2, Step::Resolve { clause, .. }) => drop(clause.pop()),
        (_, Step::Resolve { reasons: list, .. } | Step::Chain { path: list }) => {
            list.insert(other % list.len().max(1), noise)
        }
        (_, Step::Build { args, .. } | Step::Instance { args, .. }) => args.fill(noise),
        (
            _,
            Step::Define { case: number, .. }
            | Step::Skolem { first: number, .. }
            | Step::Exhaust { term: number },
        )
        | (_, Step::Congruence { left: number, .. } | Step::Distinct { left: number, .. }) => *number = noise,
        (_, Step::Linear { .. } | Step::Sums { .. } | Step::Interval { .. } | Step::Injection { .. }) => {
            unreachable!("the premises have no integers")
        }
    }
}

#[test]
fn accepted_premises_have_no_counterexample() {
    let tally = cases(600, &|dice, tally| {
        let mut draft = Draft::new();
        let (given, goal) = premise(dice, &mut draft);
        let other = premise(dice, &mut draft);
        let terms = &mut draft.terms;
        let is_false = has_model(dice, terms, given, goal);
        tally.count("false premises", is_false);
        for (name, lies) in [("honest", 0), ("lying", 15)] {
            let Some(steps) = produce(dice, terms, given, goal, lies) else { continue };
            let mut accepts = |(given, goal), steps: &[Step]| {
                refute(terms, given, goal, &Refutation { steps: steps.into() }).is_ok()
            };
            let accepted = accepts((given, goal), &steps);
            assert!(accepted || lies > 0, "honest evidence is refused");
            assert!(!(accepted && is_false));
            tally.count(&format!("{name} evidence accepted"), accepted);
            tally.count("evidence for a false premise refused", is_false);
            for _ in 0..3 {
                let mut changed = steps.clone();
                mutate(dice, &mut changed);
                let accepted = accepts((given, goal), &changed);
                assert!(!(accepted && is_false));
                tally.count(
                    if accepted { "mutated evidence accepted" } else { "mutated evidence refused" },
                    true,
                );
            }
            let elsewhere =
                [(given, other.1), (other.0, goal)].map(|premise| (premise, accepts(premise, &steps)));
            for ((given, goal), accepted) in elsewhere {
                assert!(!(accepted && has_model(dice, terms, given, goal)));
                tally.count("evidence for another premise refused", !accepted);
            }
        }
    });
    tally.at_least(
        150,
        &[
            "honest evidence accepted",
            "false premises",
            "mutated evidence accepted",
            "mutated evidence refused",
        ],
    );
    tally.at_least(50, &["evidence for a false premise refused", "evidence for another premise refused"]);
}
