//! Reading a formula in a step, on symbols with arguments and under quantifiers.

use kernel::*;

use crate::support::*;

/// So a reading has the formula's value on each step, and needs no frame for it.
#[test]
fn a_reading_means_the_formula_with_the_unchanged_symbols_put_back() {
    let tally = cases(1000, &|dice, tally| {
        let mut draft = Draft::new();
        draft.proof_symbol(symbol("ghost", &[NODE], BOOL, true));
        let Draft { terms, statement, .. } = &mut draft;
        statement.transitions[0].modifies.retain(|_| dice.chance(30));
        let derived = Symbol(dice.below(5) as u32);
        statement.derived.push(Derived { symbol: derived, formula: Term(0) });
        let transition = &statement.transitions[0];

        let formula = Random::new(dice, terms).term(BOOL, &[NODE], Tense::Step, 4);
        let reading = read_in_step(terms, statement, transition, formula).unwrap();
        let world = World::random(dice, terms, 3);
        let mut framed = world.clone();
        for symbol in (0..statement.symbols.len() as u32).map(Symbol) {
            if symbol != derived && !transition.modifies.contains(&symbol) {
                framed.next[symbol.0 as usize] = world.now[symbol.0 as usize].clone();
            }
        }
        let value = framed.holds(terms, formula, &[0]);
        assert_eq!(world.holds(terms, reading, &[0]), value);
        tally.count("the frames matter", world.holds(terms, formula, &[0]) != value);
        tally.count(
            "the next state matters",
            world.step(&world.now, &world.now).holds(terms, formula, &[0]) != value,
        );
    });
    tally.at_least(20, &["the frames matter", "the next state matters"]);
}
