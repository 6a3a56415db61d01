//! The laws of temporal symbols and of ghosts, against their meanings on random lassos.

use kernel::*;

use crate::support::*;

/// The laws of a draft's temporal symbols, and for each of them its sorts and that it is fulfilled.
struct Conditions {
    laws: Vec<Term>,
    fulfilments: Vec<(Vec<Sort>, Term)>,
}

impl Conditions {
    fn of(Draft { terms, statement, .. }: &mut Draft) -> Conditions {
        let mut fulfilments = Vec::new();
        for symbol in terms.meanings().clone().into_keys() {
            let sorts = terms.symbols()[symbol.0 as usize].args.clone();
            let args = terms.params(0, &sorts).unwrap();
            let owed = terms.add(Op::Now(symbol), args).unwrap();
            fulfilments.push((sorts, fulfilled(terms, owed).unwrap()));
        }
        Conditions { laws: laws(terms, statement).unwrap().steps, fulfilments }
    }

    /// Whether the laws hold of every step, and whether each fulfilment recurs.
    fn judge(&self, terms: &Terms, lasso: &Lasso) -> [bool; 2] {
        let steps: Vec<World> = (0..lasso.states.len()).map(|time| lasso.step(time)).collect();
        let recurs = |(sorts, formula): &(Vec<Sort>, Term)| {
            let at = |args: &Vec<u32>| {
                steps[lasso.loops_to..].iter().any(|step| step.holds(terms, *formula, args))
            };
            steps[0].tuples(sorts).iter().all(at)
        };
        let is_lawful = steps.iter().all(|step| self.laws.iter().all(|&law| step.holds(terms, law, &[])));
        [is_lawful, self.fulfilments.iter().all(recurs)]
    }
}

#[test]
fn the_true_meaning_obeys_the_laws_and_is_fulfilled() {
    let tally = cases(1000, &|dice, tally| {
        let mut draft = Draft::new();
        let last = draft.random_untils(dice, 2).0 as usize;
        let conditions = Conditions::of(&mut draft);
        let lasso = Lasso::random(dice, &draft.terms, 2, 6);
        assert_eq!(conditions.laws.len(), draft.proof.symbols.len());
        assert_eq!(conditions.judge(&draft.terms, &lasso), [true; 2]);
        tally.count("changes", lasso.states.iter().any(|state| state[last] != lasso.states[0][last]));
    });
    tally.at_least(200, &["changes"]);
}

/// It is known also of a state that has no step, so it may speak of no other state.
#[test]
fn the_true_meaning_obeys_the_laws_of_one_state() {
    let tally = cases(1000, &|dice, tally| {
        let mut draft = Draft::new();
        draft.random_untils(dice, 2);
        let states = laws(&mut draft.terms, &draft.statement).unwrap().states;
        let terms = &draft.terms;
        let lasso = Lasso::random(dice, &draft.terms, 2, 6);
        for &law in &states {
            assert!(terms.tense(law) < Tense::Step);
            assert!((0..lasso.states.len()).all(|time| lasso.step(time).holds(terms, law, &[])));
        }
        tally.count("has such a law", !states.is_empty());
        tally.count("a symbol has none", states.len() < draft.proof.symbols.len());
    });
    tally.at_least(30, &["has such a law", "a symbol has none"]);
}

/// By induction over the symbols, it is enough to try the labellings of the last one.
#[test]
fn no_other_labelling_obeys_the_laws_and_is_fulfilled() {
    let tally = cases(300, &|dice, tally| {
        let mut draft = Draft::new();
        let last = draft.random_untils(dice, 1).0 as usize;
        let conditions = Conditions::of(&mut draft);
        let truth = Lasso::random(dice, &draft.terms, 2, 4);
        let rows = truth.states[0][last].len();
        let mut lasso = truth.clone();
        for labels in tuples(&vec![2; rows * truth.states.len()]) {
            lasso
                .states
                .iter_mut()
                .zip(labels.chunks(rows))
                .for_each(|(state, row)| state[last] = row.into());
            let [is_lawful, is_fulfilled] = conditions.judge(&draft.terms, &lasso);
            assert_eq!(is_lawful && is_fulfilled, lasso.states == truth.states);
            tally.count("only fulfilment stood in the way", is_lawful && !is_fulfilled);
            tally.count("only the law stood in the way", !is_lawful && is_fulfilled);
        }
    });
    tally.at_least(30, &["only fulfilment stood in the way", "only the law stood in the way"]);
}

/// So a ghost rules out no trace, and its laws say all that there is to know of it.
#[test]
fn a_ghost_has_exactly_one_lawful_value_at_first_and_after_each_step() {
    let tally = cases(500, &|dice, tally| {
        let mut draft = Draft::new();
        let go = draft.statement.transitions[0].clone();
        let params = [&[][..], &[PHASE, NODE]];
        draft.statement.transitions =
            params.map(|sorts| Transition { params: binders(sorts), ..go.clone() }).into();
        draft.random_untils(dice, 1);
        let args = vec![NODE; dice.below(2)];
        let result = dice.pick(&[BOOL, NODE, PHASE]);
        let start = Random::new(dice, &mut draft.terms).term(result, &args, Tense::State, 2);
        let ghost = draft.proof_symbol(symbol("ghost", &args, result, true));
        let updates = params.map(|sorts| {
            let mut random = Random::new(dice, &mut draft.terms);
            random.symbols.extend([ghost; 2]);
            random.term(result, &[sorts, &args].concat(), Tense::Step, 2)
        });
        draft.terms.declare_meaning(ghost, Meaning::Ghost { start, updates: updates.into() }).unwrap();
        let laws = match laws(&mut draft.terms, &draft.statement) {
            Ok(laws) => laws,
            Err(error) => return tally.count("reads its own next value", cause(error) == Error::Vocabulary),
        };

        let terms = &draft.terms;
        let place = ghost.0 as usize;
        let step = Lasso::random(dice, terms, 2, 3).step(0);
        let transition = dice.below(2);
        let taken = dice.pick(&step.tuples(params[transition]));
        let table = |term, outer: &[u32]| -> Vec<u32> {
            step.tuples(&args).iter().map(|row| step.value(terms, term, &[outer, row].concat())).collect()
        };
        let ([first], [update]) = (&laws.start[..], &laws.updates[&(transition as u32)][..]) else {
            panic!()
        };
        for tried in step.tables(terms, ghost) {
            let mut before = step.clone();
            let mut after = step.clone();
            (before.now[place], after.next[place]) = (tried.clone(), tried.clone());
            assert_eq!(before.holds(terms, *first, &[]), tried == table(start, &[]));
            assert_eq!(after.holds(terms, *update, &taken), tried == table(updates[transition], &taken));
        }
        tally.count("has laws", true);
    });
    tally.at_least(100, &["has laws", "reads its own next value"]);
}
