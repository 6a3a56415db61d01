//! The evaluator of the finite model.

use kernel::evidence::FirstStep;
use kernel::{Derived, Error, Symbol, Tense};
use replay::{Fault, check_first_step};

use crate::support::*;

fn model(draft: &Draft, world: &World, args: Vec<u32>) -> FirstStep {
    let tables = world.next.iter().zip(&draft.statement.symbols);
    let next = tables.map(|(table, decl)| if decl.mutable { table.clone() } else { Vec::new() }).collect();
    FirstStep { sizes: world.sizes[1..].into(), now: world.now.clone(), next, transition: 0, args }
}

fn verdict(draft: &mut Draft, model: &FirstStep) -> Result<(), Fault> {
    check_first_step(&mut draft.terms, &draft.statement, model)
}

#[test]
fn it_agrees_with_the_meaning_of_a_statement() {
    let tally = cases(2500, &|dice, tally| {
        let mut draft = Draft::new();
        let mut random = Random::new(dice, &mut draft.terms);
        let mut formula = |scope: &[_], tense, percent| match random.dice.chance(percent) {
            true => random.term(BOOL, scope, tense, 4),
            false => random.terms.and([]).unwrap(),
        };
        let axiom = formula(&[], Tense::Rigid, 15);
        let derived = formula(&[], Tense::State, 30);
        let init = formula(&[], Tense::State, 20);
        let body = formula(&[NODE, PHASE], Tense::Step, 90);
        let statement = &mut draft.statement;
        let kept = dice.below(12);
        (statement.axioms, statement.inits) = (vec![unnamed(axiom)], vec![unnamed(init)]);
        statement.derived = vec![Derived { symbol: Symbol(1), formula: derived }];
        (statement.transitions[0].params, statement.transitions[0].body) = (binders(&[NODE, PHASE]), body);
        statement.transitions[0].modifies.retain(|symbol| symbol.0 as usize != kept);

        let size = dice.pick(&[1, 2, 3, 3, 4]);
        let world = World::random(dice, &draft.terms, size);
        let args = dice.pick(&world.tuples(&[NODE, PHASE]));
        let holds = |formula| world.holds(&draft.terms, formula, &args);
        let conditions = [
            ("the axioms", holds(axiom) && holds(derived)),
            ("the initial condition", holds(init)),
            ("the axioms after the step", world.after().holds(&draft.terms, derived, &[])),
            ("the transition", holds(body) && (kept == 1 || world.now.get(kept) == world.next.get(kept))),
        ];
        let broken = conditions.iter().find(|(_, holds)| !holds).map(|&(what, _)| what);
        let model = model(&draft, &world, args);
        assert_eq!(verdict(&mut draft, &model), broken.map_or(Ok(()), |what| Err(Fault::Unsatisfied(what))));
        tally.count(broken.unwrap_or("accepted"), true);
    });
    let outcomes =
        ["accepted", "the axioms", "the axioms after the step", "the initial condition", "the transition"];
    tally.at_least(20, &outcomes);
}

#[test]
fn a_quantifier_visits_every_tuple() {
    cases(1, &|dice, _| {
        let mut draft = Draft::new();
        draft.statement.transitions[0].params = binders(&[NODE, PHASE, NODE]);
        draft.statement.transitions[0].body = draft.term(
            "(all bool (all node,phase,node (not (and #3:bool (= #2 $0) (= #1:phase $1:phase) (= #0 $2)))))",
        );
        let world = World::random(dice, &draft.terms, 4);
        for args in world.tuples(&[NODE, PHASE, NODE]) {
            let model = model(&draft, &world, args);
            assert_eq!(verdict(&mut draft, &model), Err(Fault::Unsatisfied("the transition")));
        }
    });
}

#[test]
fn a_model_must_fit_the_signature() {
    let changes: [(fn(&mut FirstStep), &str); 17] = [
        (|it| _ = it.sizes.pop(), "the list of sizes"),
        (|it| it.sizes.push(1), "the list of sizes"),
        (|it| it.sizes[1] = 0, "the size of a sort"),
        (|it| it.sizes[2] = 2, "the size of a sort"),
        (|it| it.sizes[2] = 4, "the size of a sort"),
        (|it| _ = it.now.pop(), "the list of tables"),
        (|it| _ = it.next.pop(), "the list of tables"),
        (|it| it.sizes[0] = u32::MAX, "the table of a symbol"),
        (|it| _ = it.now[3].pop(), "the table of a symbol"),
        (|it| it.next[3].push(0), "the table of a symbol"),
        (|it| it.next[7].push(0), "the table of a symbol"),
        (|it| it.now[1][0] = 2, "the table of a symbol"),
        (|it| it.next[2][0] = 3, "the table of a symbol"),
        (|it| it.transition = 1, "the transition"),
        (|it| it.args[0] = 3, "an argument of the transition"),
        (|it| it.args.clear(), "an argument of the transition"),
        (|it| it.args.push(0), "an argument of the transition"),
    ];
    cases(1, &|dice, _| {
        let mut draft = Draft::new();
        draft.statement.transitions[0].params = binders(&[NODE]);
        let good = model(&draft, &World::random(dice, &draft.terms, 3), vec![2]);
        assert_eq!(verdict(&mut draft, &good), Ok(()));
        for (change, what) in changes {
            let mut model = good.clone();
            change(&mut model);
            assert_eq!(verdict(&mut draft, &model), Err(Fault::Shape(what)));
        }
        draft.statement.transitions.clear();
        assert_eq!(verdict(&mut draft, &good), Err(Error::Empty("the list of transitions").into()));
    });
}
