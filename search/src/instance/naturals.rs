//! Natural sorts, which a finite instance sees through a window.
//!
//! The window holds the numbers from 0, and its last element stands for all the rest. No unknown takes
//! a value near that end, so a table gives every larger number what it gives the last. That makes a
//! window into a structure over all of ℕ. A solver sees only the window, and may be wrong about that
//! structure: what is reported is first confirmed by [`Evaluator::exact`](super::Evaluator::exact).

use crate::base::sorts::Arithmetic;
use crate::base::tuning;
use kernel::{Op, Sort, Term, Terms};
use syntax::subterms;

#[derive(Clone, Copy)]
pub(crate) struct Natural {
    pub sort: Sort,
    pub symbols: Arithmetic,
    /// How many elements at the end of a window no unknown takes.
    pub headroom: u32,
}

pub(crate) fn naturals(terms: &Terms) -> Vec<Natural> {
    let natural = |(sort, symbols): (Sort, Arithmetic)| {
        let indexed = terms.symbols().iter().filter(|decl| decl.args.contains(&sort)).count();
        // Where a table has a cell for each number, `t + 1` must not be the last.
        Natural { sort, symbols, headroom: if indexed > 2 { 2 } else { 1 } }
    };
    Arithmetic::all(terms).into_iter().map(natural).collect()
}

/// The size of a sort's window in which unknowns have this many values.
pub(crate) fn with_headroom(terms: &Terms, sort: Sort, values: u32) -> u32 {
    values + naturals(terms).iter().find(|natural| natural.sort == sort).map_or(0, |own| own.headroom)
}

impl Natural {
    /// The most that the formulas add to a term at once.
    pub fn largest_addend(self, terms: &Terms, formulas: &[Term]) -> u32 {
        let is_sum = |term: &Term| terms.node(*term).op == Op::Now(self.symbols.successor);
        let addend = |term| {
            let inner = |sum: &Term| terms.node(*sum).args.first().copied();
            std::iter::successors(Some(term), inner).take_while(is_sum).count() as u32
        };
        subterms(terms, formulas.iter().copied()).into_iter().map(addend).max().unwrap_or(0)
    }

    /// The elements that a window needs besides, so that the formulas' numerals are in it.
    pub fn room_for_numerals(self, terms: &Terms, formulas: &[Term]) -> u32 {
        self.largest_addend(terms, formulas).saturating_sub(1).min(tuning().window_numeral)
    }
}

#[cfg(test)]
mod tests {
    use crate::instance::fixtures::forever;
    use crate::instance::{Answer, Evaluator, Finder};

    #[test]
    fn a_window_is_read_as_all_of_the_numbers() {
        let cases = [
            ("forall x: n. exists y: n. y > x + 3", true),
            ("exists x: n. forall y: n. y <= x", false),
            ("forall x: n, y: n. x + 1 = y + 1 -> x = y", true),
            ("exists x: n. x > 20 & on(x) & on(x + 5)", true),
            ("exists x: n, y: n, z: n. c < x & x + 2 < y & y + 2 < z & forall w: n. w > z -> on(w)", true),
            ("exists x: n. x > c & !on(x)", false),
        ];
        for (formula, expected) in cases {
            let text = format!(
                "sort n natural n immutable constant c: n immutable relation on(n)
                 axiom c = 1 & (on(X) <-> X > c)  transition t() = true  safety {formula}"
            );
            let model = syntax::parse(&text).unwrap();
            let mut finder = Finder::new(&model.terms, &[2, 4], &forever());
            model.statement.axioms.iter().for_each(|axiom| finder.assert(&model.terms, axiom.term));
            assert_eq!(finder.solve(&[]), Answer::Found);
            let window = finder.structure();
            let mut exact = Evaluator::exact(&model.terms);
            let mut holds =
                |formula: &kernel::Formula| exact.holds(&model.terms, formula.term, window.world());
            assert!(model.statement.axioms.iter().all(&mut holds));
            assert_eq!(holds(&model.statement.safety[0]), expected, "{formula}");
        }
    }
}
