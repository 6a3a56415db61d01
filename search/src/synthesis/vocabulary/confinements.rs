//! The finite sets within which a ranking may count over an infinite sort.

use kernel::{FiniteSet, Op, Result, Sort, Term, Terms};
use syntax::subterms;

use crate::base::is_unbounded;
use crate::instance::Window;

/// Formulas in one variable.
pub struct Confinements {
    /// The number of that variable.
    first: usize,
    /// By sort.
    all: Vec<Vec<Term>>,
}

impl Confinements {
    /// Each place of a finite set without parameters, and the numbers up to each of the `anchors`.
    pub fn new(
        terms: &mut Terms,
        finite: &[FiniteSet],
        first: usize,
        anchors: &[(Term, u32)],
    ) -> Result<Confinements> {
        let mut all = vec![Vec::new(); terms.sorts().len()];
        for set in finite.iter().map(|finite| &finite.set).filter(|set| set.params.is_empty()) {
            let others = terms.params(first + 1, &set.sorts())?;
            for (place, binder) in set.tuple.iter().enumerate() {
                if !is_unbounded(terms, binder.sort) {
                    continue;
                }
                let mut args = others.clone();
                args[place] = terms.params(first, &[binder.sort])?[0];
                let mut member = terms.substitute(set.member, &args)?;
                args.remove(place);
                member = terms.exists(&args, member)?;
                all[binder.sort.0 as usize].push(member);
            }
        }
        for window in Window::all(terms) {
            let Some(symbols) = window.symbols else { continue };
            let variable = terms.params(first, &[window.sort])?[0];
            for &(anchor, _) in anchors {
                // The first few numbers fill a small window, and so would seem to bound any counter.
                let parts_of_numerals = [symbols.zero, symbols.successor].map(Op::Now);
                let is_numeral = |part| parts_of_numerals.contains(&terms.node(part).op);
                if terms.sort(anchor) == window.sort && !subterms(terms, [anchor]).into_iter().all(is_numeral)
                {
                    let above = terms.add(Op::Now(symbols.less), vec![anchor, variable])?;
                    all[window.sort.0 as usize].push(terms.not(above)?);
                }
            }
        }
        all.iter_mut().for_each(Vec::dedup);
        Ok(Confinements { first, all })
    }

    pub fn of(&self, sort: Sort) -> &[Term] {
        &self.all[sort.0 as usize]
    }

    /// Those of each variable of a scope, with its position.
    pub fn on(&self, terms: &mut Terms, sorts: &[Sort]) -> Result<Vec<(usize, Term)>> {
        let mut found = Vec::new();
        for (position, variable) in terms.params(self.first, sorts)?.into_iter().enumerate() {
            let own = terms.params(self.first, &sorts[position..=position])?;
            for &set in self.of(sorts[position]) {
                found.push((position, terms.replace(set, &own, &[variable])?));
            }
        }
        Ok(found)
    }
}
