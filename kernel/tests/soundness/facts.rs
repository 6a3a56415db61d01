//! Facts rule out no step: what the premises assume of a step holds, once the proof's symbols have
//! a suitable meaning.

use kernel::*;

use crate::support::*;

/// Format 2 has no premise about a step for a claim that no step affects.
fn draft_with_step_premise() -> Draft {
    Draft { format: Format::One, ..Draft::new() }
}

/// What is assumed of any step. The draft's transition and claim are `true`, so that is its facts.
fn assumed(premises: &[Premise]) -> Term {
    premises.iter().find(|premise| matches!(premise.label, Label::Consecution { .. })).unwrap().given
}

#[test]
fn least_elements_and_pigeonholes_hold_in_finite_structures() {
    let tally = cases(400, &|dice, tally| {
        let mut draft = draft_with_step_premise();
        let order =
            draft.term(dice.pick(&["(lt $1 $2)", "(ahead $2 $1)", "(not (= $1 $2))", "(lt (f $1) (f $2))"]));
        let mut random = Random::new(dice, &mut draft.terms);
        let params = binders(&[NODE]);
        let tuple = binders(&[NODE]);
        let member = random.term(BOOL, &[NODE; 2], Tense::State, 2);
        let image = random.term(NODE, &[NODE; 2], Tense::State, 2);
        draft.proof.facts = vec![
            Fact::Pigeonhole { params: params.clone(), element: tuple[0].clone(), image },
            Fact::Least { params, tuple, order, member },
            Fact::Least {
                params: vec![],
                tuple: binders(&[NODE, BOOL]),
                order: random.term(BOOL, &[NODE, BOOL, NODE, BOOL], Tense::State, 2),
                member: random.term(BOOL, &[NODE, BOOL], Tense::State, 2),
            },
        ];
        let assumed = assumed(&draft.premises().unwrap());
        let terms = &draft.terms;
        let world = World::random(dice, &draft.terms, 3);
        assert!(world.holds(terms, assumed, &[]));

        let members: Vec<u32> = (0..3).filter(|&x| world.holds(terms, member, &[0, x])).collect();
        let minimal =
            members.iter().any(|&x| !members.iter().any(|&y| world.holds(terms, order, &[0, y, x])));
        let onto = (0..3).all(|y| (0..3).any(|x| world.value(terms, image, &[0, x]) == y));
        tally.count("minimal", minimal);
        tally.count("members but no minimal one", !members.is_empty() && !minimal);
        tally.count("onto", onto);
        tally.count("not onto", !onto);
    });
    tally.at_least(30, &["minimal", "members but no minimal one", "onto", "not onto"]);
}

#[test]
fn witnesses_and_definitions_are_conservative() {
    let tally = cases(1000, &|dice, tally| {
        let mut draft = draft_with_step_premise();
        let new = ["w", "v"]
            .map(|name| draft.proof_symbol(symbol(name, &[NODE], dice.pick(&[BOOL, NODE]), dice.chance(70))));
        for symbol in [new[0], dice.pick(&[new[0], new[1], new[1], new[1], new[1]])] {
            let result = draft.terms.symbols()[symbol.0 as usize].result;
            let tense = dice.pick(&[Tense::Rigid, Tense::State, Tense::State, Tense::Step]);
            let mut random = Random::new(dice, &mut draft.terms);
            random.symbols.truncate(symbol.0 as usize + usize::from(random.dice.chance(30)));
            draft.proof.facts.push(match random.dice.chance(50) {
                true => Fact::Define { symbol, body: random.term(result, &[NODE], tense, 2) },
                false => Fact::Witness { symbol, such_that: random.term(BOOL, &[NODE, result], tense, 2) },
            });
        }
        let assumed = match draft.premises() {
            Ok(premises) => assumed(&premises),
            Err(error) => return tally.count(&variant(&cause(error)), true),
        };
        let terms = &draft.terms;
        let world = World::random(dice, &draft.terms, 2);
        let mutable: Vec<_> = new.into_iter().filter(|new| terms.symbols()[new.0 as usize].mutable).collect();
        // Some meaning in the first state must serve for the second too, if the symbol is immutable.
        let expands = world.states(terms, &new).iter().any(|now| {
            let next = [&world.next[..9], &now[9..]].concat();
            let nexts = world.step(&next, &next).states(terms, &mutable);
            nexts.iter().any(|next| world.step(now, next).holds(terms, assumed, &[]))
        });
        assert!(expands);
        tally.count("the meaning mattered", !world.holds(terms, assumed, &[]));
    });
    tally.at_least(30, &["the meaning mattered", "Redefined", "Vocabulary", "Tense"]);
}

#[test]
fn a_lemma_is_assumed_only_where_its_premise_makes_it_true() {
    let tally = cases(1000, &|dice, tally| {
        let mut draft = draft_with_step_premise();
        let mut random = Random::new(dice, &mut draft.terms);
        let axiom = random.term(BOOL, &[], Tense::Rigid, 2);
        let tenses = [(); 2].map(|()| random.dice.pick(&[Tense::State, Tense::Step]));
        let lemmas = tenses.map(|tense| random.term(BOOL, &[], tense, 2));
        // Neither the initial condition nor an invariant may help to prove a lemma.
        draft.statement.inits = vec![unnamed(random.term(BOOL, &[], Tense::State, 1))];
        draft.statement.safety = vec![unnamed(random.term(BOOL, &[], Tense::State, 1))];
        draft.statement.axioms = vec![unnamed(axiom)];
        draft.proof.facts = lemmas.map(|lemma| Fact::Lemma(unnamed(lemma))).into();
        let premises = draft.premises().unwrap();
        let terms = &draft.terms;
        let world = World::random(dice, &draft.terms, 2);
        let proved =
            premises.iter().filter(|premise| matches!(premise.label, Label::Lemma { .. })).all(|premise| {
                let holds = |world: &World| {
                    !world.holds(terms, premise.given, &[]) || world.holds(terms, premise.goal, &[])
                };
                holds(&world) && (terms.tense(premise.goal) == Tense::Step || holds(&world.after()))
            });
        if world.holds(terms, axiom, &[]) {
            assert!(!proved || lemmas.iter().all(|&lemma| world.holds(terms, lemma, &[])));
            let reachable = world.holds(terms, draft.statement.safety[0].term, &[]);
            assert_eq!(world.holds(terms, assumed(&premises), &[]), proved && reachable);
            tally.count(if proved { "proved" } else { "not proved" }, true);
        }
    });
    tally.at_least(40, &["proved", "not proved"]);
}
