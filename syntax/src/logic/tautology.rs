//! Propositional validity of small formulas. `false` shows nothing.

use kernel::{Op, Result, Sort, Term, Terms};
use rustc_hash::FxHashMap;

use super::Builder;

const MOST_ATOMS: usize = 10;
const MOST_PARTS: usize = 200;

fn is_connective(terms: &Terms, term: Term) -> bool {
    let node = terms.node(term);
    match node.op {
        Op::Not | Op::And | Op::Or => true,
        Op::Eq | Op::Ite => terms.sort(node.args[1]) == Sort::BOOL,
        _ => false,
    }
}

impl Builder<'_> {
    pub fn is_tautology(&mut self, formula: Term) -> Result<bool> {
        let mut connectives = self.spend_on(formula, is_connective)?;
        connectives.sort_unstable();
        let terms = &*self.terms;
        let args = connectives.iter().flat_map(|&part| &terms.node(part).args).chain([&formula]);
        // An equation is the same atom both ways round.
        let mut atoms = FxHashMap::default();
        let mut bits = Vec::new();
        for &atom in args.filter(|&&arg| !is_connective(terms, arg)) {
            let key = match (&terms.node(atom).op, &terms.node(atom).args[..]) {
                (Op::Eq, &[left, right]) => (left.min(right), Some(left.max(right))),
                _ => (atom, None),
            };
            let next = atoms.len();
            bits.push((atom, *atoms.entry(key).or_insert(next)));
        }
        if atoms.len() > MOST_ATOMS || connectives.len() + bits.len() > MOST_PARTS {
            return Ok(false);
        }
        let mut rows = 0;
        let is_valid = (0..1usize << atoms.len()).all(|row| {
            rows += 1;
            let mut values: FxHashMap<Term, bool> =
                bits.iter().map(|&(atom, bit)| (atom, row >> bit & 1 == 1)).collect();
            for &part in &connectives {
                let node = terms.node(part);
                let arg = |position: usize| values[&node.args[position]];
                let value = match node.op {
                    Op::Not => !arg(0),
                    Op::And => (0..node.args.len()).all(arg),
                    Op::Or => (0..node.args.len()).any(arg),
                    Op::Eq => arg(0) == arg(1),
                    _ => arg(if arg(0) { 1 } else { 2 }),
                };
                values.insert(part, value);
            }
            values[&formula]
        });
        self.spend(rows * (connectives.len() + bits.len()))?;
        Ok(is_valid)
    }
}
