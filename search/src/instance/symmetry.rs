//! Numbers the elements of a sort along an order that the axioms give it, which spares the solver
//! all the other numberings.

use kernel::{Sort, Symbol, Tense, Term, Terms};

use super::circuit::{Answer, Bit};
use super::domain::Domains;
use super::finder::Finder;
use crate::base::control::Deadline;
use crate::base::{has_free_size, tuning};

/// Keeps one model of each isomorphism class at least. Call it when the finder holds the axioms,
/// and nothing that names an element. The finder's domains then say which sorts are numbered.
pub(crate) fn break_symmetry(finder: &mut Finder, terms: &Terms) {
    let allowed = std::mem::replace(&mut finder.conflicts, tuning().symmetry_conflicts);
    for sort in number_elements(finder, terms) {
        finder.set_numbered(sort);
    }
    finder.conflicts = allowed;
}

/// A finder that knows only the axioms among the hypotheses, up to symmetry. If they need one sort
/// to be larger than the others, it is.
pub(crate) fn axiomatic_finder(
    terms: &Terms,
    hypotheses: &[Term],
    size: u32,
    conflicts: u64,
    deadline: &Deadline,
) -> Finder {
    let mut axioms = hypotheses.to_vec();
    axioms.retain(|&axiom| terms.tense(axiom) == Tense::Rigid && terms.params_below(axiom) == 0);
    let at = |sizes: &[u32]| {
        let mut finder = Finder::new(terms, sizes, deadline);
        finder.conflicts = conflicts;
        axioms.iter().for_each(|&axiom| finder.assert(terms, axiom));
        break_symmetry(&mut finder, terms);
        finder
    };
    let uniform = Domains::uniform(terms, size);
    let mut first = at(uniform.sizes());
    if first.solve(&[]) == Answer::Found {
        return first;
    }
    for sort in uniform.sorts().filter(|&sort| has_free_size(terms, sort)) {
        let mut finder = at(uniform.clone().with_more([sort], 1).sizes());
        if finder.solve(&[]) == Answer::Found {
            return finder;
        }
    }
    first
}

fn number_elements(finder: &mut Finder, terms: &Terms) -> Vec<Sort> {
    let mut numbered: Vec<Sort> = Vec::new();
    for (symbol, decl) in (0..).map(Symbol).zip(terms.symbols()) {
        let Some(&sort) = decl.args.first() else { continue };
        let is_candidate = !decl.mutable
            && decl.result == Sort::BOOL
            && matches!(decl.args.len(), 2 | 3)
            && decl.args.iter().all(|&arg| arg == sort);
        if !is_candidate || !has_free_size(terms, sort) || numbered.contains(&sort) {
            continue;
        }
        // A ring, cut open at element 0, orders the other elements. In both kinds of table, the
        // first cells then compare two elements.
        let first = decl.args.len() - 2;
        let size = finder.domains()[sort].size() as usize;
        let cells: Vec<Bit> = finder.table(symbol.0, 0).iter().map(|cell| cell.is(1)).collect();
        if cells.is_empty() {
            break;
        }
        let before = |x: usize, y: usize| cells[x * size + y];
        // All elements are still alike, so one pair and one triple stand for all.
        let x = first;
        let y = first + 1;
        let z = first + 2;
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
    numbered
}

#[cfg(test)]
mod tests {
    use super::break_symmetry;
    use crate::instance::fixtures::{axioms, forever};
    use crate::instance::{Answer, Finder};

    /// How many models of this size there are, once symmetry is broken.
    fn models(text: &str, size: u32) -> usize {
        let (terms, formulas) = axioms(text);
        let mut finder = Finder::new(&terms, &[2, size], &forever());
        formulas.iter().for_each(|&formula| finder.assert(&terms, formula));
        break_symmetry(&mut finder, &terms);
        let next = || {
            (finder.solve(&[]) == Answer::Found).then(|| {
                let pins = finder.pin(0, &finder.state(0));
                let again = finder.and(pins);
                finder.require(!again);
            })
        };
        std::iter::from_fn(next).count()
    }

    #[test]
    fn only_orders_lose_their_renumberings() {
        let relation =
            "sort s immutable relation r(s, s) axiom r(X, Y) -> !r(Y, X) axiom r(X, Y) | X = Y | r(Y, X)";
        assert_eq!(models(relation, 3), 8);
        assert_eq!(models(&format!("{relation} axiom r(X, Y) & r(Y, Z) -> r(X, Z)"), 4), 1);
    }
}
