//! Random lassos and their mutations, against the definition of a fair run.

use kernel::{Derived, FairTrace, Property, Sort, Symbol, Tense, Term, Transition};
use replay::{Error, Fault};

use super::verdicts;
use crate::support::*;

/// A draft's first five symbols are the mutable ones.
const MUTABLE: usize = 5;
const DERIVED: Symbol = Symbol(1);
const ARGS: [Sort; 2] = [NODE, PHASE];

/// The conditions that a trace of the right shape breaks. The run is written out until the loop has
/// come round twice, and the second round stands for all that follow.
fn broken(draft: &Draft, property: &Property, trace: &FairTrace) -> Vec<&'static str> {
    let Draft { terms, statement, .. } = draft;
    let length = trace.states.len();
    let round = trace.loops_to as usize..length;
    let run: Vec<usize> = (0..length).chain(round.clone()).chain([round.start]).collect();
    let state = |at: usize| [&trace.states[at][..MUTABLE], &trace.states[0][MUTABLE..]].concat();
    let sizes = [&[2], &trace.sizes[..]].concat();
    let world = |pair: &[usize]| World { sizes: sizes.clone(), now: state(pair[0]), next: state(pair[1]) };
    let steps: Vec<World> = run.windows(2).map(world).collect();

    let axiom = statement.axioms[0].term;
    let derived = statement.derived[0].formula;
    let init = statement.inits[0].term;
    let is_proper = |step: &World| step.holds(terms, axiom, &[]) && step.holds(terms, derived, &[]);
    let is_taken = |(step, &at): (&World, &usize)| {
        let (transition, args) = &trace.moves[at];
        let Transition { modifies, body, .. } = &statement.transitions[*transition as usize];
        step.holds(terms, *body, args)
            && changed(&step.now, &step.next).all(|symbol| modifies.contains(&symbol))
    };
    let is_fair = property.fairness.iter().all(|fair| {
        let sorts: Vec<_> = fair.params.iter().map(|binder| binder.sort).collect();
        steps[0].tuples(&sorts).iter().all(|own| {
            steps[length..]
                .iter()
                .any(|step| step.holds(terms, fair.formula, &[&trace.params[..], own].concat()))
        })
    });
    let trigger = property.whenever.unwrap_or(init);
    let conditions = [
        ("the axioms", is_proper(&steps[0])),
        ("the axioms after the step", steps[1..].iter().all(is_proper)),
        ("the initial condition", steps[0].holds(terms, init, &[])),
        ("the transition", steps.iter().zip(&run).all(is_taken)),
        ("the trigger", steps[trace.triggered as usize].holds(terms, trigger, &trace.params)),
        ("a fairness assumption", is_fair),
    ];
    conditions.into_iter().filter(|(_, holds)| !holds).map(|(what, _)| what).collect()
}

/// The symbols that a step must modify.
fn changed(now: &[Vec<u32>], next: &[Vec<u32>]) -> impl Iterator<Item = Symbol> {
    (0..MUTABLE).filter(|&at| now[at] != next[at]).map(|at| Symbol(at as u32)).filter(|&it| it != DERIVED)
}

fn lasso(dice: &mut Dice, draft: &Draft) -> FairTrace {
    let size = dice.pick(&[1, 2, 2, 3]);
    let length = 1 + dice.below(5);
    let world = World::random(dice, &draft.terms, size);
    let mut states = vec![world.now.clone()];
    while states.len() < length {
        let mut state = World::random(dice, &draft.terms, size).now;
        state[MUTABLE..].fill(Vec::new());
        (0..MUTABLE)
            .filter(|_| dice.chance(40))
            .for_each(|at| state[at] = states[states.len() - 1][at].clone());
        states.push(state);
    }
    let moves = (0..length).map(|_| (dice.below(2) as u32, dice.pick(&world.tuples(&ARGS)))).collect();
    let [loops_to, triggered] = [(); 2].map(|()| dice.below(length) as u32);
    let params = dice.pick(&world.tuples(&[NODE]));
    FairTrace { sizes: world.sizes[1..].into(), params, states, moves, loops_to, triggered }
}

/// A system and a property of which the lasso is a fair run. Each formula starts as `true`, and is
/// replaced by the first of some random ones that keeps it so.
fn fit(dice: &mut Dice, draft: &mut Draft, trace: &FairTrace) -> Property {
    let yes = draft.term("true");
    let statement = &mut draft.statement;
    (statement.axioms, statement.inits) = (vec![unnamed(yes)], vec![unnamed(yes)]);
    statement.derived = vec![Derived { symbol: DERIVED, formula: yes }];
    let idle =
        |name: &str| Transition { name: name.into(), params: binders(&ARGS), modifies: vec![], body: yes };
    statement.transitions = vec![idle("a"), idle("b")];
    let targets = trace.states[1..].iter().chain([&trace.states[trace.loops_to as usize]]);
    for ((now, next), (transition, _)) in trace.states.iter().zip(targets).zip(&trace.moves) {
        statement.transitions[*transition as usize].modifies.extend(changed(now, next));
    }
    let fairness = vec![fairness("one", &[], yes), fairness("each", &[NODE, BOOL], yes)];
    let whenever = dice.chance(80).then_some(yes);
    let mut property =
        Property { name: "live".into(), params: binders(&[NODE]), fairness, whenever, eventually: yes };
    let places: [(fn(&mut Draft, &mut Property, Term), &[Sort], Tense); 8] = [
        (|it, _, term| it.statement.axioms[0].term = term, &[], Tense::Rigid),
        (|it, _, term| it.statement.derived[0].formula = term, &[], Tense::State),
        (|it, _, term| it.statement.inits[0].term = term, &[], Tense::State),
        (|it, _, term| it.statement.transitions[0].body = term, &ARGS, Tense::Step),
        (|it, _, term| it.statement.transitions[1].body = term, &ARGS, Tense::Step),
        (|_, it, term| it.whenever = it.whenever.and(Some(term)), &[NODE], Tense::State),
        (|_, it, term| it.fairness[0].formula = term, &[NODE], Tense::Step),
        (|_, it, term| it.fairness[1].formula = term, &[NODE, NODE, BOOL], Tense::Step),
    ];
    for (put, scope, tense) in places {
        for attempt in (0..8).rev() {
            let mut random = Random::new(dice, &mut draft.terms);
            // Half of the one-state formulas are about the derived relation, which no frame holds still.
            if tense == Tense::State && random.dice.chance(50) {
                random.symbols.extend([DERIVED; 20]);
            }
            let random = random.term(BOOL, scope, tense, 2);
            put(draft, &mut property, if attempt == 0 { yes } else { random });
            if broken(draft, &property, trace).is_empty() {
                break;
            }
        }
    }
    property
}

/// Keeps the shape right.
fn mutate(dice: &mut Dice, draft: &Draft, trace: &mut FairTrace) {
    let other = World::random(dice, &draft.terms, trace.sizes[0]);
    let length = trace.states.len();
    let at = dice.below(length);
    match dice.below(10) {
        0 | 1 => trace.loops_to = at as u32,
        2 => trace.triggered = at as u32,
        3 => trace.params = dice.pick(&other.tuples(&[NODE])),
        4 => trace.moves[at] = (dice.below(2) as u32, dice.pick(&other.tuples(&ARGS))),
        5 if length > 1 => {
            trace.states.pop();
            trace.moves.pop();
            trace.loops_to %= length as u32 - 1;
            trace.triggered %= length as u32 - 1;
        }
        6 => trace.states[at][DERIVED.0 as usize][0] ^= 1,
        _ => {
            let symbol = dice.below(if at == 0 { other.now.len() } else { MUTABLE });
            trace.states[at][symbol] = other.now[symbol].clone();
        }
    }
}

#[test]
fn exactly_the_fair_runs_through_the_trigger_are_accepted() {
    let tally = cases(800, &|dice, tally| {
        let mut draft = Draft::new();
        let good = lasso(dice, &draft);
        let property = fit(dice, &mut draft, &good);
        draft.claim(property.clone());
        for mutations in [0, 1, 1, 1, 1, 1, 1, 1, 2, 3] {
            let mut trace = good.clone();
            (0..mutations).for_each(|_| mutate(dice, &draft, &mut trace));
            let broken = broken(&draft, &property, &trace);
            tally.count("a changed trace is accepted", broken.is_empty() && trace != good);
            match verdicts(&draft, &[Some(trace)]) {
                Ok(()) => assert_eq!(broken, [""; 0]),
                Err(Error::FairTrace(1, Fault::Unsatisfied(what))) => {
                    assert!(mutations > 0 && broken.contains(&what), "{what}, but {broken:?}");
                    tally.count(what, broken.len() == 1);
                }
                Err(error) => panic!("{error}"),
            }
        }
    });
    tally.at_least(500, &["a changed trace is accepted"]);
    // Each is at some time the only one that is broken.
    tally.at_least(5, &["the axioms", "the axioms after the step", "the initial condition"]);
    tally.at_least(20, &["the transition", "the trigger", "a fairness assumption"]);
}
