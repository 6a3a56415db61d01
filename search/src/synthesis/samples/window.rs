//! Gives finite instances to axioms that have none, such as that each element has a successor above it.

use kernel::{Op, Result, Symbol, Term, Terms};
use syntax::subterms;

use crate::base::is_unbounded;
use crate::base::sorts::sorts;

/// Weakens the axioms that may force a sort to be infinite. They no longer speak of `outside` many
/// elements, which no mutable symbol may take as its value. A finite instance then looks like a
/// window on an infinite one.
pub fn windowed(terms: &mut Terms, axioms: &[Term], outside: usize) -> Result<Vec<Term>> {
    let mut axioms = axioms.to_vec();
    let unbounded: Vec<_> = sorts(terms).filter(|&sort| is_unbounded(terms, sort)).collect();
    for sort in unbounded {
        let far = terms.params(0, &vec![sort; outside])?;
        let is_far = |terms: &mut Terms, element: Term| {
            let cases = far.iter().map(|&far| terms.equal(element, far)).collect::<Result<Vec<_>>>()?;
            terms.or(cases)
        };
        let mut kept = Vec::new();
        let mut weakened = Vec::new();
        while let Some(axiom) = axioms.pop() {
            let node = terms.node(axiom).clone();
            let creates = |part: Term| match &terms.node(part).op {
                Op::Now(symbol) => {
                    terms.node(part).args.iter().any(|&arg| terms.sort(arg) == sort)
                        && terms.symbols()[symbol.0 as usize].result == sort
                }
                Op::Forall(sorts) => sorts.contains(&sort),
                _ => false,
            };
            match &node.op {
                Op::And => axioms.extend(node.args),
                Op::Forall(sorts)
                    if sorts.contains(&sort) && subterms(terms, [node.args[0]]).into_iter().any(creates) =>
                {
                    let variables = terms.params(outside, sorts)?;
                    let mut cases = vec![terms.instantiate(axiom, &variables)?];
                    for (&variable, _) in variables.iter().zip(sorts).filter(|&(_, &own)| own == sort) {
                        cases.push(is_far(terms, variable)?);
                    }
                    let body = terms.or(cases)?;
                    weakened.push(terms.forall(&variables, body)?);
                }
                _ => kept.push(axiom),
            }
        }
        let stores = (0..)
            .map(Symbol)
            .zip(terms.symbols().to_vec())
            .filter(|(_, decl)| decl.mutable && decl.result == sort);
        if !weakened.is_empty() {
            for (symbol, decl) in stores {
                let args = terms.params(outside, &decl.args)?;
                let value = terms.add(Op::Now(symbol), args.clone())?;
                let beyond = is_far(terms, value)?;
                let somewhere = terms.exists(&args, beyond)?;
                weakened.push(terms.not(somewhere)?);
            }
        }
        let all = terms.and(weakened)?;
        kept.push(terms.exists(&far, all)?);
        axioms = kept;
    }
    Ok(axioms)
}
