//! The lists of variables that candidates range over.

use kernel::{Sort, Terms};
use rustc_hash::FxHashSet;

use crate::base::sorts::SortClass;

/// The lists of variables worth trying, shortest first: none, one, two, and as many as a mutable
/// symbol relates. Each is of a sort that is `allowed`.
pub fn variable_lists(terms: &Terms, allowed: &dyn Fn(Sort) -> bool) -> Vec<Vec<Sort>> {
    let indexes = |sort: Sort| terms.symbols().iter().any(|decl| decl.args.contains(&sort));
    let is_stored = |sort: Sort| terms.symbols().iter().any(|decl| decl.result == sort);
    let wanted = |&sort: &Sort| match SortClass::of(terms, sort) {
        _ if !allowed(sort) => false,
        SortClass::Bool => false,
        SortClass::Enum { .. } | SortClass::Integer => indexes(sort),
        SortClass::Finite | SortClass::Uninterpreted | SortClass::Natural(_) => {
            indexes(sort) || is_stored(sort)
        }
    };
    let sorts: Vec<Sort> = (0..terms.sorts().len() as u32).map(Sort).filter(wanted).collect();
    let mut related: Vec<Vec<Sort>> = Vec::new();
    for decl in terms.symbols().iter().filter(|decl| decl.mutable) {
        let mut list: Vec<Sort> = decl
            .args
            .iter()
            .chain([&decl.result])
            .copied()
            .filter(|&sort| {
                wanted(&sort) || (sort == Sort::BOOL && decl.args.contains(&sort) && decl.result != sort)
            })
            .collect();
        list.sort_unstable();
        related.push(list);
    }
    let mut lists = vec![Vec::new()];
    lists.extend(sorts.iter().map(|&sort| vec![sort]));
    lists.extend(related.iter().filter(|list| list.len() <= 3).cloned());
    for (index, &one) in sorts.iter().enumerate() {
        lists.extend(
            sorts[index..]
                .iter()
                .filter(|&&other| other == one || sorts.len() <= 3)
                .map(|&other| vec![one, other]),
        );
    }
    let mut seen = FxHashSet::default();
    lists.retain(|list| seen.insert(list.clone()));
    lists.sort_by_key(Vec::len);
    lists
}
