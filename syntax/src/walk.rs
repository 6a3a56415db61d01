//! Walks over terms, and over things that depend on each other, without recursion.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::hash::Hash;

use kernel::{Meaning, Op, Sort, SortDecl, Statement, Symbol, Term, Terms};
use rustc_hash::FxHashSet;

/// Each distinct subterm of the roots once, from the outside in and from left to right. A term's id
/// is above those of its arguments, so sorting the result puts each after its own subterms.
pub fn subterms(terms: &Terms, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
    subterms_where(terms, roots, |_| true)
}

/// As `subterms`, but a term that is not `wanted` is neither listed nor entered.
pub(crate) fn subterms_where(
    terms: &Terms,
    roots: impl IntoIterator<Item = Term>,
    wanted: impl Fn(Term) -> bool,
) -> Vec<Term> {
    let mut pending: Vec<Term> = roots.into_iter().collect();
    pending.reverse();
    let mut found = Vec::new();
    let mut seen = FxHashSet::default();
    while let Some(term) = pending.pop() {
        if wanted(term) && seen.insert(term) {
            found.push(term);
            pending.extend(terms.node(term).args.iter().rev());
        }
    }
    found
}

/// The `Param`s in `roots`, with their numbers. It costs no more than substituting them.
pub(crate) fn params(terms: &Terms, roots: &[Term]) -> Vec<(Term, usize)> {
    let numbered = |term| {
        if let Op::Param(index, _) = terms.node(term).op { Some((term, index as usize)) } else { None }
    };
    let open = subterms_where(terms, roots.iter().copied(), |term| terms.params_below(term) > 0);
    open.into_iter().filter_map(numbered).collect()
}

/// The numbers of the `Param`s in `roots`.
pub(crate) fn params_in(terms: &Terms, roots: &[Term]) -> BTreeSet<usize> {
    params(terms, roots).into_iter().map(|(_, index)| index).collect()
}

/// Whether a sort occurs anywhere in a statement, or in the meaning of a symbol.
pub(crate) fn mentions_sort(terms: &Terms, statement: &Statement, sort: Sort) -> bool {
    let formulas = [&statement.axioms, &statement.inits, &statement.safety, &statement.always];
    let mut roots: Vec<Term> = formulas.into_iter().flatten().map(|formula| formula.term).collect();
    let mut binders = Vec::new();
    roots.extend(statement.derived.iter().map(|derived| derived.formula));
    for transition in &statement.transitions {
        roots.push(transition.body);
        binders.extend(&transition.params);
    }
    for set in &statement.initially_finite {
        roots.push(set.member);
        binders.extend(set.params.iter().chain(&set.tuple));
    }
    for property in &statement.properties {
        roots.extend(property.whenever.into_iter().chain([property.eventually]));
        roots.extend(property.fairness.iter().map(|fairness| fairness.formula));
        binders
            .extend(property.fairness.iter().flat_map(|fairness| &fairness.params).chain(&property.params));
    }
    roots.extend(terms.meanings().keys().filter_map(|&symbol| terms.until(symbol)).flatten());
    let has_it = |term| terms.sort(term) == sort || terms.node(term).op.binders().contains(&sort);
    statement.symbols.iter().any(|symbol| symbol.result == sort || symbol.args.contains(&sort))
        || binders.iter().any(|binder| binder.sort == sort)
        || subterms(terms, roots).into_iter().any(has_it)
}

/// A table that is to be made again under the same ids, perhaps with other kinds of sorts or other meanings.
pub struct TableCopy<'a> {
    original: &'a Terms,
    /// Without `bool`.
    pub sorts: Vec<SortDecl>,
    pub meanings: BTreeMap<Symbol, Meaning>,
}

impl TableCopy<'_> {
    pub fn of(original: &Terms) -> TableCopy<'_> {
        TableCopy { original, sorts: original.sorts()[1..].to_vec(), meanings: original.meanings().clone() }
    }

    /// The copy may do this much work, of which making it is a part.
    pub fn build(self, work: u64) -> kernel::Result<Terms> {
        let mut copy = Terms::new(work);
        for sort in self.sorts {
            copy.declare_sort(sort)?;
        }
        for symbol in self.original.symbols() {
            copy.declare_symbol(symbol.clone())?;
        }
        for (&symbol, &founded) in self.original.founded() {
            copy.declare_founded(symbol, founded)?;
        }
        for (symbol, meaning) in self.meanings {
            copy.declare_meaning(symbol, meaning)?;
        }
        for node in (0..self.original.count() as u32).map(|index| self.original.node(Term(index))) {
            copy.add(node.op.clone(), node.args.clone())?;
        }
        Ok(copy)
    }
}

/// All that `roots` lead to, each after what it `needs`; or one that needs itself.
pub(crate) fn in_dependency_order<T: Copy + Eq + Hash>(
    roots: impl IntoIterator<Item = T>,
    mut needs: impl FnMut(T) -> Vec<T>,
) -> Result<Vec<T>, T> {
    let mut order = Vec::new();
    let mut entered = HashSet::new();
    let mut left = HashSet::new();
    let mut stack: Vec<(T, bool)> = roots.into_iter().map(|root| (root, false)).collect();
    stack.reverse();
    while let Some((item, ready)) = stack.pop() {
        if ready {
            left.insert(item);
            order.push(item);
        } else if entered.insert(item) {
            stack.push((item, true));
            stack.extend(needs(item).into_iter().rev().map(|needed| (needed, false)));
        } else if !left.contains(&item) {
            return Err(item);
        }
    }
    Ok(order)
}
