//! A symbolic run's premise holds in each turn just if the run that it stands for is a fair trace.

use kernel::evidence::Refutation;
use kernel::{FairLoop, Property, SymbolicRun, Transition};
use replay::{Fault, run_premise};

use crate::support::*;

/// Only `x` changes. It starts at 0, and a step adds its argument, which is at most `most`. Fairness wants x ≥ 0.
fn counter(most: i64) -> Draft {
    let mut draft = Draft::with_integers();
    let body = draft.term(&format!("(and (= x' (+ x $0:int)) (<= $0:int {most}) (not (= x 9)))"));
    let modifies = vec![draft.named("x")];
    draft.statement.transitions =
        vec![Transition { name: "add".into(), params: binders(&[DATA]), modifies, body }];
    draft.statement.inits = vec![unnamed(draft.term("(= x 0)"))];
    let fairness = vec![fairness("up", &[], draft.term("(<= 0 x)"))];
    let (whenever, eventually) = (Some(draft.term("(<= 0 x)")), draft.term("flag"));
    draft.statement.properties =
        vec![Property { name: "claim".into(), params: Vec::new(), fairness, whenever, eventually }];
    draft
}

/// `x` has these values in the first turn, and each turn adds `shift` to those from `loops_to` on.
fn lasso(draft: &mut Draft, values: &[i64], loops_to: usize, shift: i64) -> SymbolicRun {
    let symbols = draft.statement.symbols.clone();
    let mut state = |(time, value): (usize, &i64)| {
        let x = format!("(+ {value} (*{} $0:int))", if time < loops_to { 0 } else { shift });
        let text = |decl: &kernel::SymbolDecl| {
            if decl.name == "x" {
                &*x
            } else if decl.result == BOOL {
                "false"
            } else {
                "0"
            }
        };
        Vec::from_iter(symbols.iter().map(|decl| draft.term(text(decl))))
    };
    let states = values.iter().enumerate().map(&mut state).collect();
    let next = values[1..].iter().copied().chain([values[loops_to] + shift]);
    let moves =
        values.iter().zip(next).map(|(from, to)| (0, vec![draft.term(&(to - from).to_string())])).collect();
    let fair_loop =
        Some(FairLoop { property: 0, params: Vec::new(), loops_to: loops_to as u32, triggered: 0 });
    SymbolicRun { sizes: vec![2, 0, 3], states, moves, fair_loop, evidence: Refutation { steps: Vec::new() } }
}

/// In the first 30 turns.
fn is_valid(draft: &mut Draft, run: &SymbolicRun) -> Result<bool, Fault> {
    let (given, goal) = run_premise(&mut draft.terms, &draft.statement, run)?;
    let mut numbers = Numbers::random(&mut Dice::new(0), &[0]);
    Ok((-3..30).all(|turn| {
        numbers.params = vec![turn];
        assert_eq!(numbers.holds(&draft.terms, given), turn >= 0);
        turn < 0 || numbers.holds(&draft.terms, goal)
    }))
}

#[test]
fn the_premise_agrees_with_the_unrolled_run() {
    let tally = cases(1500, &|dice, tally| {
        let most = 2 + dice.below(3) as i64;
        let mut values = Vec::from_iter((0..1 + dice.below(4)).map(|_| dice.below(6) as i64 - 2));
        values[0] = if dice.chance(90) { 0 } else { values[0] };
        let (loops_to, shift) = (dice.below(values.len()), dice.below(6) as i64 - 1);
        let turn = |turn: i64| Vec::from_iter(values[loops_to..].iter().map(|value| value + turn * shift));
        let unrolled = [values[..loops_to].to_vec(), (0..31).flat_map(turn).collect()].concat();
        let expected = unrolled[0] == 0
            && unrolled.windows(2).all(|step| step[1] - step[0] <= most && step[0] != 9)
            && (0..30).all(|number| turn(number).iter().any(|&value| value >= 0));
        let mut draft = counter(most);
        let run = lasso(&mut draft, &values, loops_to, shift);
        let outcome = is_valid(&mut draft, &run);
        assert_eq!(outcome == Ok(true), expected, "{values:?} from {loops_to}, by {shift}");
        tally.count("with a stem and a shift", expected && loops_to > 0 && shift != 0);
        tally.count("wrong in a later turn", outcome == Ok(false));
        tally.count("wrong at once", outcome.is_err());
    });
    tally.at_least(30, &["with a stem and a shift", "wrong in a later turn", "wrong at once"]);
}

#[test]
fn each_part_is_checked() {
    let table: [(fn(&mut Draft, &mut SymbolicRun), Fault); 12] = [
        (|_, run| run.sizes[0] = 0, Fault::Shape("the size of a sort")),
        (|_, run| run.sizes[1] = 5, Fault::Shape("the size of a sort")),
        (|_, run| _ = run.states[1].pop(), Fault::Shape("the list of values")),
        (|_, run| _ = run.moves.pop(), Fault::Shape("the list of moves")),
        (|_, run| run.fair_loop = None, Fault::Shape("the list of moves")),
        (|_, run| run.moves[0].0 = 1, Fault::Shape("the transition")),
        (|_, run| run.moves[0].1.clear(), Fault::Shape("a list of arguments")),
        (|draft, run| run.moves[0].1[0] = draft.term("datum"), Fault::Shape("a value")),
        (|draft, run| run.states[1][1] = draft.term("true"), Fault::Unsatisfied("the transition")),
        (|_, run| run.fair_loop.as_mut().unwrap().loops_to = 2, Fault::Shape("the list of moves")),
        (|_, run| run.fair_loop.as_mut().unwrap().triggered = 2, Fault::Shape("the lasso")),
        (|_, run| run.fair_loop.as_mut().unwrap().property = 1, Fault::Shape("the property")),
    ];
    for (number, (change, fault)) in table.into_iter().enumerate() {
        let mut draft = counter(2);
        let mut run = lasso(&mut draft, &[0, 2], 1, 2);
        assert_eq!(is_valid(&mut draft, &run), Ok(true));
        change(&mut draft, &mut run);
        assert_eq!(is_valid(&mut draft, &run), Err(fault), "row {number}");
    }
}
