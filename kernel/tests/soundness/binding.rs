//! Substitution and binding commute with evaluation.

use kernel::{Op, Sort, Tense};

use crate::support::*;

const SCOPE: [Sort; 4] = [NODE, NODE, PHASE, BOOL];

#[test]
fn substitution_binding_and_priming_keep_the_meaning() {
    let tally = cases(1500, &|dice, tally| {
        let mut terms = Draft::new().terms;
        let mut random = Random::new(dice, &mut terms);
        let formula = random.term(BOOL, &SCOPE, Tense::Step, 5);
        let one_state = random.term(BOOL, &SCOPE, Tense::State, 4);
        let args = SCOPE.map(|sort| random.term(sort, &SCOPE, Tense::Step, 2));
        let places = dice.pick(&[&[0][..], &[1], &[1, 0], &[0, 2], &[3, 1, 2], &[0, 1, 2, 3]]);
        let params = terms.params(0, &SCOPE).unwrap();
        let variables: Vec<_> = places.iter().map(|&place| params[place]).collect();
        let chosen: Vec<_> = places.iter().map(|&place| args[place]).collect();

        let substituted = terms.substitute(formula, &args).unwrap();
        let replaced = terms.replace(formula, &variables, &chosen).unwrap();
        let all = terms.forall(&variables, formula).unwrap();
        let some = terms.exists(&variables, formula).unwrap();
        let primed = terms.prime(one_state).unwrap();
        assert!(matches!(terms.node(all).op, Op::Forall(_)) && terms.is_closed(all));
        assert_eq!(terms.instantiate(all, &chosen), Ok(replaced));

        let world = World::random(dice, &terms, 3);
        let at = dice.pick(&world.tuples(&SCOPE));
        let values = args.map(|arg| world.value(&terms, arg, &at));
        let holds_with = |tuple: &[u32]| {
            let mut at = at.clone();
            places.iter().zip(tuple).for_each(|(&place, &value)| at[place] = value);
            world.holds(&terms, formula, &at)
        };
        let holds = |formula| world.holds(&terms, formula, &at);
        let range = world.tuples(&places.iter().map(|&place| SCOPE[place]).collect::<Vec<_>>());
        assert_eq!(holds(substituted), world.holds(&terms, formula, &values));
        assert_eq!(
            holds(replaced),
            holds_with(&places.iter().map(|&place| values[place]).collect::<Vec<_>>())
        );
        assert_eq!(holds(all), range.iter().all(|tuple| holds_with(tuple)));
        assert_eq!(holds(some), range.iter().any(|tuple| holds_with(tuple)));
        assert_eq!(holds(primed), world.after().holds(&terms, one_state, &at));
        tally.count("substitution mattered", holds(substituted) != holds(formula));
        tally.count("binding mattered", holds(all) != holds(some));
        tally.count("priming mattered", holds(primed) != holds(one_state));
    });
    tally.at_least(100, &["substitution mattered", "binding mattered", "priming mattered"]);
}
