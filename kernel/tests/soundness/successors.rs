//! The premises against deadlock, on symbols with arguments and under quantifiers.

use kernel::*;

use crate::support::*;

/// The transition's parameter, and two choices.
const SCOPE: [Sort; 3] = [NODE, PHASE, NODE];

#[test]
fn the_premises_mean_the_guard_the_updates_and_the_step() {
    let tally = cases(3000, &|dice, tally| {
        let mut draft = Draft::new();
        let mut random = Random::new(dice, &mut draft.terms);
        let body = random.term(BOOL, &[NODE], Tense::Step, 3);
        let formula = random.term(BOOL, &[], Tense::State, 2);
        let known = random.term(BOOL, &[], Tense::State, 1);
        let guard = random.term(BOOL, &SCOPE, Tense::State, 2);
        let derived = Symbol(random.dice.below(5) as u32);
        let transition = &mut draft.statement.transitions[0];
        transition.modifies.retain(|_| random.dice.chance(50));
        (transition.params, transition.body) = (binders(&[NODE]), body);
        let (changing, kept): (Vec<_>, Vec<_>) =
            (0..5).map(Symbol).partition(|symbol| *symbol == derived || transition.modifies.contains(symbol));
        let mut updates = Vec::new();
        for symbol in changing {
            let SymbolDecl { args, result, .. } = &draft.statement.symbols[symbol.0 as usize];
            let value = random.term(*result, &[&SCOPE[..], args].concat(), Tense::State, 2);
            updates.extend(random.dice.chance(80).then_some((symbol, value)));
        }
        draft.statement.derived.push(Derived { symbol: derived, formula });
        draft.proof.invariants.push(unnamed(known));
        let successors = [Successor { transition: 0, choices: binders(&SCOPE[1..]), guard, updates }];
        let [(given, goal), (reachable, some_guard)] = draft.against_deadlock(&successors).unwrap()[..]
        else {
            panic!("one successor has two premises");
        };

        let terms = &draft.terms;
        let mut world = World::random(dice, &draft.terms, 3);
        let at = dice.pick(&world.tuples(&SCOPE));
        let mut is_updated = true;
        for &(Symbol(symbol), value) in &successors[0].updates {
            let points = world.tuples(&terms.symbols()[symbol as usize].args);
            let table =
                points.iter().map(|point| world.value(terms, value, &[&at[..], point].concat())).collect();
            if dice.chance(80) {
                world.next[symbol as usize] = table;
            } else {
                is_updated &= world.next[symbol as usize] == table;
            }
        }
        let mut framed = world.clone();
        kept.iter().for_each(|&Symbol(kept)| framed.next[kept as usize] = world.now[kept as usize].clone());
        let holds = |formula| world.holds(terms, formula, &at);
        let is_known = holds(known) && holds(formula);
        for (name, found, meant) in [
            ("given", given, is_known && holds(guard) && is_updated),
            ("goal", goal, framed.holds(terms, body, &at) && framed.after().holds(terms, formula, &[])),
            ("known", reachable, is_known),
            ("some guard", some_guard, world.tuples(&SCOPE).iter().any(|at| world.holds(terms, guard, at))),
        ] {
            assert_eq!(holds(found), meant, "{name}");
            tally.count(&format!("{name} {meant}"), true);
        }
    });
    for name in ["given", "goal", "known", "some guard"] {
        tally.at_least(100, &[&format!("{name} true"), &format!("{name} false")]);
    }
}
