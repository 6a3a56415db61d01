//! The temporal formulas that a wait may await: those that what it assumes can make true.

use kernel::{Node, Op, Result, Sort, Tense, Term, Terms};
use rustc_hash::FxHashSet;

/// Each is over the property's `first` parameters, and then variables of the given sorts.
pub fn eventualities(terms: &mut Terms, asserted: Vec<Term>, first: usize) -> Result<Vec<(Term, Vec<Sort>)>> {
    let never = terms.or([])?;
    if terms.meanings().is_empty() {
        return Ok(Vec::new());
    }
    let mut pending: Vec<(Term, bool)> = asserted.into_iter().rev().map(|formula| (formula, true)).collect();
    let mut found = Vec::new();
    let mut seen = FxHashSet::default();
    while let Some((formula, positive)) = pending.pop() {
        if terms.tense(formula) == Tense::Rigid || !seen.insert((formula, positive)) {
            continue;
        }
        let Node { op, args } = terms.node(formula).clone();
        match op {
            Op::Not => pending.push((args[0], !positive)),
            Op::And | Op::Or => pending.extend(args.iter().rev().map(|&part| (part, positive))),
            Op::Forall(sorts) => {
                let own = terms.params(first.max(terms.params_below(formula) as usize), &sorts)?;
                pending.push((terms.instantiate(formula, &own)?, positive));
            }
            Op::Now(symbol) | Op::Next(symbol) => {
                let Some([left, right]) = terms.until(symbol) else { continue };
                let (args, sorts) = generalised(terms, &args, first)?;
                let owed = (terms.add(Op::Now(symbol), args.clone())?, sorts);
                if positive && left != never && !found.contains(&owed) {
                    found.push(owed);
                }
                for part in [left, right] {
                    pending.push((terms.substitute(part, &args)?, positive));
                }
            }
            _ => pending.extend(args.iter().flat_map(|&part| [(part, true), (part, false)])),
        }
    }
    Ok(found)
}

/// The arguments, with a variable for each that is not fixed throughout the wait; and their sorts.
fn generalised(terms: &mut Terms, args: &[Term], first: usize) -> Result<(Vec<Term>, Vec<Sort>)> {
    let mut general = Vec::new();
    let mut sorts = Vec::new();
    for &arg in args {
        if terms.tense(arg) == Tense::Rigid && terms.params_below(arg) as usize <= first {
            general.push(arg);
        } else {
            general.extend(terms.params(first + sorts.len(), &[terms.sort(arg)])?);
            sorts.push(terms.sort(arg));
        }
    }
    Ok((general, sorts))
}
