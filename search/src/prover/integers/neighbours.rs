//! The terms that arithmetic suggests for instances, beyond those that exist.
//!
//! If a universal has `f(x + 1)` and `f(y)` exists, `y - 1` is wanted for `x`. If it has `x < n`, the last `x` that it
//! speaks of is `n - 1`.

use kernel::{Op, Term, Terms};
use rustc_hash::FxHashSet;
use syntax::subterms;

use super::Numbers;
use crate::base::linear::Linear;
use crate::prover::equality::Signature;
use crate::prover::ground::Ground;
use crate::prover::relevance::{Class, Relevance};

#[derive(Default)]
pub struct Neighbours {
    /// A symbol, one of its places, and what a universal adds to a variable there.
    offsets: Vec<(Signature, usize, Linear)>,
    read: FxHashSet<Term>,
    made: FxHashSet<Linear>,
}

impl Neighbours {
    /// Takes note of a universal formula that holds. Returns the new terms that it compares a variable with, and those next
    /// to them. They are wanted at once: an instance at a term that only happens to have their value can lead on for ever.
    pub fn read(&mut self, terms: &Terms, universal: Term) -> Vec<Linear> {
        let mut wanted = Vec::new();
        let int = terms.int().filter(|int| terms.node(universal).op.binders().contains(int));
        let Some(int) = int.filter(|_| self.read.insert(universal)) else { return wanted };
        for part in subterms(terms, [universal]) {
            let node = terms.node(part);
            match node.op {
                Op::Now(_) | Op::Next(_) => {
                    for (place, &arg) in
                        node.args.iter().enumerate().filter(|&(_, &arg)| terms.sort(arg) == int)
                    {
                        let offset = Linear::of(terms, arg).and_then(|arg| beside_variable(terms, arg, 1));
                        let offset = offset.filter(|offset| *offset != Linear::default());
                        self.offsets.extend(offset.map(|offset| (Signature::of(&node.op), place, offset)));
                    }
                }
                Op::AtMost | Op::Eq if terms.sort(node.args[0]) == int => {
                    let [lefts, rights] = [0, 1].map(|side| branches(terms, node.args[side]));
                    let pairs =
                        lefts.iter().flat_map(|&a| rights.iter().flat_map(move |&b| [(a, b), (b, a)]));
                    let bounds = pairs
                        .filter_map(|(a, b)| beside_variable(terms, Linear::difference(terms, a, b)?, -1));
                    wanted.extend(bounds.flat_map(|bound| (-1..=1).filter_map(move |step| bound.plus(step))));
                }
                _ => {}
            }
        }
        wanted.retain(|term| self.made.insert(term.clone()));
        wanted
    }

    /// New terms that make an offset lead to an argument, each with its generation.
    pub fn wanted(
        &mut self,
        ground: &Ground,
        relevance: &Relevance,
        numbers: &Numbers,
        domain: &[Class],
    ) -> Vec<(Linear, u32)> {
        let (terms, equality) = (&ground.derivation.terms, &ground.equality);
        let mut wanted = Vec::new();
        for (head, place, offset) in &self.offsets {
            for application in
                equality.applications(*head).filter(|&node| relevance.has_arguments(ground, node))
            {
                let arg = equality.args(application)[*place];
                let shifted =
                    Linear::of(terms, equality.term(arg)).and_then(|arg| arg.plus_multiple(offset, -1));
                wanted.extend(shifted.map(|term| (term, ground.elements[arg as usize].generation + 1)));
            }
        }
        let value = |linear: &Linear| {
            linear.form.parts().try_fold(linear.constant, |sum, (leaf, factor)| {
                sum.checked_add(ground.arithmetic.value(leaf)?.checked_mul(factor)?)
            })
        };
        let present: FxHashSet<i64> = domain.iter().filter_map(|class| numbers.value(class.root)).collect();
        wanted.retain(|(term, _)| {
            value(term).is_none_or(|own| !present.contains(&own)) && self.made.insert(term.clone())
        });
        wanted
    }
}

/// The rest of a term that has one variable, with this coefficient, and is closed otherwise.
fn beside_variable(terms: &Terms, mut linear: Linear, coefficient: i64) -> Option<Linear> {
    let open: Vec<_> = linear.form.parts().filter(|&(leaf, _)| !terms.is_closed(leaf)).collect();
    match open[..] {
        [(leaf, own)] if own == coefficient && matches!(terms.node(leaf).op, Op::Bound(..)) => {
            linear.form.add_part(leaf, -own)?;
            Some(linear)
        }
        _ => None,
    }
}

/// The term, or both branches if it is an if-then-else.
fn branches(terms: &Terms, term: Term) -> Vec<Term> {
    let node = terms.node(term);
    if node.op == Op::Ite { node.args[1..].to_vec() } else { vec![term] }
}
