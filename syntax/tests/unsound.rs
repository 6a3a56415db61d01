//! False claims that a careless reading of temporal formulas would turn into true ones. Each is read from
//! text, and its statement is judged on random lassos against what the text means.

#[path = "../../kernel/tests/support/mod.rs"]
mod support;

use rankcert_syntax::parse;
use support::{Lasso, cases};

const SYSTEM: &str = "sort node
mutable relation p()
mutable relation q()
mutable relation r(node, node)
mutable constant spot: node
mutable constant runner: node
transition go() modifies p, q, r, spot, runner
  true
";

/// The tables of a state, in the order of their declarations.
type State = Vec<Vec<u32>>;

/// `meaning` sees the states of a lasso over two nodes from some time on. The statement must fail there
/// exactly when the claim does: the system has no inits, so a trace may start anywhere.
#[track_caller]
fn assert_means(claim: &str, meaning: fn(&[&State]) -> bool) {
    let model = parse(&format!("{SYSTEM}liveness c {{ claim {claim} }}")).unwrap();
    let terms = &model.terms;
    let property = &model.statement.properties[0];
    assert!(property.fairness.is_empty() && property.params.is_empty());
    let tally = cases(300, &|dice, tally| {
        let lasso = Lasso::random(dice, terms, 2, 4);
        for start in 0..lasso.states.len() {
            let holds = |formula, time| lasso.step(time).holds(terms, formula, &[]);
            let is_refuted = property.whenever.is_none_or(|trigger| holds(trigger, start))
                && !lasso.onwards(start).any(|time| holds(property.eventually, time));
            let states: Vec<&State> = lasso.onwards(start).map(|time| &lasso.states[time]).collect();
            assert_eq!(is_refuted, !meaning(&states), "{claim}, from {start} on {lasso:?}");
            tally.count(if is_refuted { "refuted" } else { "satisfied" }, true);
        }
    });
    tally.at_least(10, &["refuted", "satisfied"]);
}

fn ever(states: &[&State], symbol: usize, row: usize, value: u32) -> bool {
    states.iter().any(|state| state[symbol][row] == value)
}

#[test]
fn a_negated_equivalence_keeps_its_negation() {
    assert_means("!((eventually p) <-> (eventually q))", |it| ever(it, 0, 0, 1) != ever(it, 1, 0, 1));
    assert_means("!((always p) <-> (eventually q))", |it| ever(it, 0, 0, 0) == ever(it, 1, 0, 1));
    assert_means("(always p) <-> (always q)", |it| ever(it, 0, 0, 0) == ever(it, 1, 0, 0));
}

#[test]
fn a_mutable_constant_under_a_temporal_operator_moves_with_it() {
    assert_means("(forall x: node. eventually spot = x) -> (eventually spot = runner)", |it| {
        !(ever(it, 3, 0, 0) && ever(it, 3, 0, 1)) || it.iter().any(|state| state[3] == state[4])
    });
    assert_means("exists x: node. x = runner & (eventually spot = x)", |it| ever(it, 3, 0, it[0][4][0]));
}

#[test]
fn the_diagonal_is_not_the_whole_relation() {
    assert_means(
        "(exists x: node. eventually r(x, x)) <-> (exists x: node, y: node. eventually r(x, y))",
        |it| [0, 3].iter().any(|&row| ever(it, 2, row, 1)) == (0..4).any(|row| ever(it, 2, row, 1)),
    );
}
