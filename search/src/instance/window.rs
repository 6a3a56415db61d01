//! Natural sorts and the integers, which a finite instance sees through a window.
//!
//! The window holds the numbers from 0, or the integers around 0, and its last element stands for all the rest. No unknown takes
//! a value near that end, so a table gives every larger number what it gives the last. That makes a
//! window into a structure over all of ℕ. A solver sees only the window, and may be wrong about that
//! structure: what is reported is first confirmed by [`Evaluator::exact`](super::Evaluator::exact).
//!
//! Arithmetic on integers is exact, however far it leaves the window. Only cells, `Param`s and quantifiers keep to it.

use kernel::{Op, Sort, Term, Terms};
use syntax::subterms;

use crate::base::sorts::{Arithmetic, SortClass, sorts};
use crate::base::trace::element_for;
use crate::base::tuning;

#[derive(Clone, Copy)]
pub(crate) struct Window {
    pub sort: Sort,
    /// The integers have none.
    pub symbols: Option<Arithmetic>,
    /// How many elements at the end no unknown takes.
    pub(super) headroom: u32,
}

impl Window {
    /// `None` if an instance has all the elements of the sort.
    pub fn of(terms: &Terms, sort: Sort) -> Option<Window> {
        match SortClass::of(terms, sort) {
            SortClass::Natural(symbols) => {
                // Where a table besides those of `<` and the successor has a cell for each number, `t + 1` must
                // not be the last.
                let indexed = terms.symbols().iter().filter(|decl| decl.args.contains(&sort)).count();
                Some(Window { sort, symbols: Some(symbols), headroom: if indexed > 2 { 2 } else { 1 } })
            }
            SortClass::Integer => Some(Window { sort, symbols: None, headroom: 1 }),
            SortClass::Bool | SortClass::Enum { .. } | SortClass::Finite | SortClass::Uninterpreted => None,
        }
    }

    pub fn all(terms: &Terms) -> Vec<Window> {
        sorts(terms).filter_map(|sort| Window::of(terms, sort)).collect()
    }

    /// The size of the least window in which an unknown may take these integers.
    pub fn size_with(integers: impl IntoIterator<Item = i64>) -> Option<u32> {
        let last = integers.into_iter().map(element_for).max().unwrap_or(0);
        last.checked_add(2)?.try_into().ok()
    }

    /// The further elements that it needs, so that the formulas' numerals are in it.
    pub(super) fn room_for_numerals(self, terms: &Terms, formulas: &[Term]) -> u32 {
        let Some(symbols) = self.symbols else { return room_for_integers(terms, formulas) };
        let is_sum = |term: &Term| terms.node(*term).op == Op::Now(symbols.successor);
        let addend = |term| {
            let inner = |sum: &Term| terms.node(*sum).args.first().copied();
            std::iter::successors(Some(term), inner).take_while(is_sum).count() as u32
        };
        let largest = subterms(terms, formulas.iter().copied()).into_iter().map(addend).max().unwrap_or(0);
        largest.saturating_sub(1).min(tuning().window_numeral)
    }
}

/// Enough for −1, and for one more than each small numeral or divisor.
fn room_for_integers(terms: &Terms, formulas: &[Term]) -> u32 {
    let named =
        subterms(terms, formulas.iter().copied()).into_iter().filter_map(|part| match terms.node(part).op {
            Op::Number(number) | Op::Multiply(number) | Op::Divide(number) => Some(number.unsigned_abs()),
            _ => None,
        });
    let largest = named.filter(|&size| size <= tuning().window_integer).max().unwrap_or(0);
    element_for(largest as i64 + 1).max(element_for(-1)) as u32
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
