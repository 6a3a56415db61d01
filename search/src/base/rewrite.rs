//! The one walk that makes a term from another in the same table.

use kernel::{Op, Result, Term, Terms};
use rustc_hash::FxHashMap;

/// What becomes of a subterm.
pub enum Visit {
    /// This term. What is inside is not visited.
    Replace(Term),
    /// This operator, applied to what becomes of the arguments.
    Rebuild(Op),
}

impl Visit {
    /// The same operator.
    pub fn descend(terms: &Terms, term: Term) -> Visit {
        Visit::Rebuild(terms.node(term).op.clone())
    }
}

/// `visit` gets each subterm with the number of quantified variables above it, and each such pair once.
pub fn rewrite(
    terms: &mut Terms,
    term: Term,
    visit: impl FnMut(&mut Terms, Term, u32) -> Result<Visit>,
) -> Result<Term> {
    Rewriting { terms, visit, done: FxHashMap::default() }.term(term, 0)
}

struct Rewriting<'a, V> {
    terms: &'a mut Terms,
    visit: V,
    done: FxHashMap<(Term, u32), Term>,
}

impl<V: FnMut(&mut Terms, Term, u32) -> Result<Visit>> Rewriting<'_, V> {
    fn term(&mut self, term: Term, depth: u32) -> Result<Term> {
        if let Some(&result) = self.done.get(&(term, depth)) {
            return Ok(result);
        }
        let result = match (self.visit)(self.terms, term, depth)? {
            Visit::Replace(result) => result,
            Visit::Rebuild(op) => {
                let bound = op.binders().len() as u32;
                let mut args = self.terms.node(term).args.clone();
                for arg in &mut args {
                    *arg = self.term(*arg, depth + bound)?;
                }
                self.terms.add(op, args)?
            }
        };
        self.done.insert((term, depth), result);
        Ok(result)
    }
}
