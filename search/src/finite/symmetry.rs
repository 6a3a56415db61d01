//! Numbers the elements of a sort along an order that the axioms give it, which spares the solver
//! all the other numberings.

use kernel::{Sort, Symbol, Terms};

use super::circuit::{Answer, Bit};
use super::finder::Finder;

/// Keeps one model of each isomorphism class at least. Call it when the finder holds the axioms,
/// and nothing that names an element.
pub(crate) fn break_symmetry(finder: &mut Finder, terms: &Terms) {
    let allowed = std::mem::replace(&mut finder.conflicts, 30);
    number_elements(finder, terms);
    finder.conflicts = allowed;
}

fn number_elements(finder: &mut Finder, terms: &Terms) {
    let mut numbered: Vec<Sort> = Vec::new();
    for (symbol, decl) in (0..).map(Symbol).zip(terms.symbols()) {
        let Some(&sort) = decl.args.first() else { continue };
        let is_candidate = !decl.mutable
            && decl.result == Sort::BOOL
            && matches!(decl.args.len(), 2 | 3)
            && decl.args.iter().all(|&arg| arg == sort);
        if !is_candidate || sort == Sort::BOOL || !terms.values(sort).is_empty() || numbered.contains(&sort) {
            continue;
        }
        // A ring, cut open at element 0, orders the other elements. In both kinds of table, the
        // first cells then compare two elements.
        let first = decl.args.len() - 2;
        let size = finder.sizes()[sort.0 as usize] as usize;
        let cells: Vec<Bit> = finder.table(symbol.0, 0).iter().map(|cell| cell.is(1)).collect();
        if cells.is_empty() {
            return;
        }
        let before = |x: usize, y: usize| cells[x * size + y];
        // All elements are still alike, so one pair and one triple stand for all.
        let (x, y, z) = (first, first + 1, first + 2);
        let mut never = |bits: &[Bit]| finder.solve(bits) == Answer::Impossible;
        if y < size
            && never(&[before(x, y), before(y, x)])
            && (z >= size || never(&[before(x, y), before(y, z), !before(x, z)]))
        {
            for larger in first..size {
                (first..larger).for_each(|smaller| finder.require(!before(larger, smaller)));
            }
            numbered.push(sort);
        }
    }
}
