//! The rule for freedom from deadlock, against explicit search.

use kernel::*;

use super::{Graph, assert_needed, judge};
use crate::support::*;

/// The formula with the updates in place of the next state. Its symbols have no arguments.
fn updated(terms: &mut Terms, formula: Term, updates: &[(Symbol, Term)]) -> Term {
    let Node { op, args } = terms.node(formula).clone();
    if let Some(&(_, value)) = updates.iter().find(|&&(symbol, _)| op == Op::Next(symbol)) {
        return value;
    }
    let args = args.iter().map(|&arg| updated(terms, arg, updates)).collect();
    terms.add(op, args).unwrap()
}

/// Most guards become the weakest that the kernel's own goal allows, so they exploit whatever that goal
/// leaves out. Some stay `true`. A few read the next state, and between them contradict every update.
fn fit_guards(draft: &mut Draft, dice: &mut Dice, successors: &mut Vec<Successor>) -> Result<()> {
    if dice.chance(2) {
        let ways = [("(= pc' idle)", "busy"), ("(not (= pc' idle))", "idle")];
        *successors = ways.map(|(guard, value)| draft.successor(guard, &[("pc", value)])).into();
        return Ok(());
    }
    let premises = draft.against_deadlock(successors)?;
    for (successor, (_, goal)) in successors.iter_mut().zip(premises) {
        let is_circular = successor.updates.iter().any(|&(_, value)| draft.terms.tense(value) == Tense::Step);
        if !is_circular && dice.chance(95) {
            successor.guard = updated(&mut draft.terms, goal, &successor.updates);
        }
    }
    Ok(())
}

#[test]
fn with_valid_premises_every_reachable_state_has_a_next_step() {
    let tally = cases(1500, &|dice, tally| {
        let mut writer = Writer::new(dice);
        let mut successors = writer.successors();
        let mut draft = writer.draft;
        let fitted = fit_guards(&mut draft, dice, &mut successors);
        let premises = match fitted.and_then(|()| draft.against_deadlock(&successors)) {
            Ok(premises) => premises,
            Err(error) => return tally.count(&format!("refused for {}", variant(&cause(error))), true),
        };
        let of_theorem = draft.premises().unwrap();
        let graph = Graph::new(&draft, dice);
        // Over all pairs of states: that the next one is proper is a part of the goal.
        let is_valid = |&(given, goal): &_| graph.is_valid(&Premise { given, goal, ..of_theorem[0] });
        let (some_guard, steps) = premises.split_last().unwrap();
        let kinds = [
            ("the theorem", of_theorem.iter().all(|premise| graph.is_valid(premise))),
            ("a successor", steps.iter().all(is_valid)),
            ("the guards", is_valid(some_guard)),
        ];
        let failing: Vec<_> =
            kinds.iter().filter(|(_, holds)| !holds).map(|&(kind, _)| kind.into()).collect();
        tally.count("deadlocks", graph.has_deadlock());
        if judge(&failing, !graph.has_deadlock(), tally) {
            let mut anywhere = draft.clone();
            let symbols = draft.statement.symbols.len();
            anywhere.statement.inits.clear();
            let mut values = successors.iter().flat_map(|it| &it.updates).map(|&(_, value)| value);
            tally.count("proved", true);
            tally.count("proved with a derived relation", !draft.statement.derived.is_empty());
            tally.count("proved with the proof's symbol", values.any(|it| reads(&draft.terms, it, symbols)));
            tally.count("proved thanks to an invariant", Graph::new(&anywhere, dice).has_deadlock());
        }
    });
    tally.at_least(200, &["proved", "deadlocks"]);
    let with =
        ["proved with a derived relation", "proved with the proof's symbol", "proved thanks to an invariant"];
    tally.at_least(10, &[&with[..], &["refused for Tense", "refused for NotCanonical"]].concat());
    assert_needed(&tally, &["the theorem", "a successor", "the guards"]);
}

fn reads(terms: &Terms, term: Term, symbol: usize) -> bool {
    let Node { op, args } = terms.node(term);
    *op == Op::Now(Symbol(symbol as u32)) || args.iter().any(|&arg| reads(terms, arg, symbol))
}
