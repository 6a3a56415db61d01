//! Eliminates a symbol whose next values are limited, but each by itself.
//!
//! If each clause reads the next value at one place, then some f has ∀x. φ(x, f(x)) exactly when ∀x. ∃v. φ(x, v). This
//! is Skolemisation in reverse. It names no next value, so it serves `enabled` and gives no successor.

use kernel::{Result, Symbol, Term};

use super::clauses::Clause;
use super::{Builder, SPARE};

/// The `Param` for the value at a point. It is above the variables of points and of clauses.
const VALUE: usize = 2 * SPARE - 1;

impl Builder<'_> {
    /// That some next value of the symbol satisfies the clauses, which all read it. `None` if one of them relates two places.
    pub(super) fn pointwise(&mut self, symbol: Symbol, clauses: &[&Clause]) -> Result<Option<Term>> {
        let point = self.point(symbol)?;
        let sort = self.terms.symbols()[symbol.0 as usize].result;
        let value = self.terms.params(VALUE, &[sort])?;
        let mut demands = Vec::new();
        for clause in clauses {
            let open = clause.open(self)?;
            let mut places = self.next_terms(open)?;
            places.retain(|&(read, _)| read == symbol);
            let demand = match places[..] {
                [] => open,
                [(_, place)] if self.terms.is_closed(place) => {
                    let args = self.terms.node(place).args.clone();
                    let same = point.iter().zip(args).map(|(&at, arg)| self.equal(at, arg));
                    let same = same.collect::<Result<Vec<_>>>()?;
                    let is_here = self.and(same)?;
                    let of_value = self.swap(open, place, value[0])?;
                    self.implies(is_here, of_value)?
                }
                _ => return Ok(None),
            };
            demands.push(self.forall(&clause.variables, demand)?);
        }
        let all = self.and(demands)?;
        let some = self.exists(&value, all)?;
        self.forall(&point, some).map(Some)
    }
}
