//! What a step asks of the state that it leaves.

use kernel::{Op, Tense, Term, Terms};
use rustc_hash::FxHashMap;

/// A one-state formula that a step implies: its own, with what it says of the next state left out.
pub fn guard(terms: &mut Terms, step: Term) -> kernel::Result<Term> {
    weaken(terms, step, true, &mut FxHashMap::default())
}

fn weaken(
    terms: &mut Terms,
    formula: Term,
    positive: bool,
    done: &mut FxHashMap<(Term, bool), Term>,
) -> kernel::Result<Term> {
    if terms.tense(formula) < Tense::Step {
        return Ok(formula);
    }
    if let Some(&result) = done.get(&(formula, positive)) {
        return Ok(result);
    }
    let kernel::Node { op, mut args } = terms.node(formula).clone();
    let truth = terms.and([])?;
    let falsity = terms.or([])?;
    let kept = match op {
        Op::Not | Op::And | Op::Or | Op::Forall(_) => Some(0),
        Op::Ite if terms.tense(args[0]) < Tense::Step => Some(1),
        _ => None,
    };
    for arg in kept.map_or(&mut [][..], |kept| &mut args[kept..]) {
        *arg = weaken(terms, *arg, positive != (op == Op::Not), done)?;
    }
    let result = match op {
        _ if kept.is_none() => {
            if positive {
                truth
            } else {
                falsity
            }
        }
        Op::Not if args[0] == truth => falsity,
        Op::Not if args[0] == falsity => truth,
        Op::And if args.contains(&falsity) => falsity,
        Op::Or if args.contains(&truth) => truth,
        Op::And => terms.and(args.into_iter().filter(|&arg| arg != truth))?,
        Op::Or => terms.or(args.into_iter().filter(|&arg| arg != falsity))?,
        Op::Forall(_) if terms.is_closed(args[0]) => args[0],
        Op::Ite if args[1] == args[2] => args[1],
        op => terms.add(op, args)?,
    };
    done.insert((formula, positive), result);
    Ok(result)
}
