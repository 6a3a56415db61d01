//! The features that are relations and equalities, with at most two functions in their arguments.

use kernel::{Binder, Op, Result, Sort, Symbol, Term};

use super::list::FeatureList;
use crate::base::sorts::sorts;
use crate::base::{has_free_size, tuning};
use crate::synthesis::vocabulary::atom::{AtomKind, AtomOrigin};
use crate::synthesis::vocabulary::pool::variables_in;

pub(super) fn add_parameters(list: &mut FeatureList, params: &[Binder]) -> Result<()> {
    for (number, binder) in (0..).zip(params) {
        let param = list.terms.add(Op::Param(number, binder.sort), Vec::new())?;
        let variable = list.variable(binder.sort)?;
        let same = list.terms.equal(variable, param)?;
        let kind =
            if has_free_size(list.terms, binder.sort) { AtomKind::Parameter } else { AtomKind::EnumTest };
        list.add_unquantified(same, kind.found_in(AtomOrigin::Property))?;
    }
    Ok(())
}

pub(super) fn add_equalities(list: &mut FeatureList) -> Result<()> {
    for sort in sorts(list.terms).filter(|&sort| sort != Sort::BOOL) {
        list.reuse_variables();
        let lefts = arguments(list, sort)?;
        let rights = arguments(list, sort)?;
        let is_open = has_free_size(list.terms, sort);
        let pairs = (0..lefts.len()).flat_map(|right| (right..lefts.len()).map(move |left| (left, right)));
        for (left, right) in pairs.take(lefts.len() + tuning().atoms_of_symbol.limit) {
            let same = list.terms.equal(lefts[left].term, rights[right].term)?;
            let kind = match (lefts[left].function, rights[right].function) {
                (None, _) if is_open => AtomKind::Equality,
                (None, _) => continue,
                (Some(_), None) if !is_open => AtomKind::EnumTest,
                (Some(function), None) if list.terms.symbols()[function.0 as usize].mutable => {
                    AtomKind::MutableValue
                }
                (Some(_), None) => AtomKind::RigidValue,
                (Some(_), Some(_)) if is_wide(list, same) => continue,
                (Some(_), Some(_)) => AtomKind::Comparison,
            };
            list.add_unquantified(same, kind.found_in(AtomOrigin::Signature))?;
        }
    }
    Ok(())
}

pub(super) fn add_relations(list: &mut FeatureList) -> Result<()> {
    for (symbol, decl) in (0..).map(Symbol).zip(list.terms.symbols().to_vec()) {
        if decl.result != Sort::BOOL {
            continue;
        }
        list.reuse_variables();
        // Each with the number of its functions.
        let mut tuples: Vec<(Vec<Term>, u32)> = vec![(Vec::new(), 0)];
        for &sort in &decl.args {
            let options = arguments(list, sort)?;
            let mut longer = Vec::new();
            for (args, functions) in &tuples {
                for option in &options {
                    let functions = functions + u32::from(option.function.is_some());
                    if functions <= tuning().nested_functions {
                        longer.push(([&args[..], &[option.term]].concat(), functions));
                    }
                }
            }
            longer.sort_by_key(|&(_, functions)| functions);
            tuning().atoms_of_symbol.truncate(&mut longer);
            tuples = longer;
        }
        for (args, functions) in tuples {
            let atom = list.terms.add(Op::Now(symbol), args)?;
            let kind = match functions {
                0 => AtomKind::Relation,
                _ if is_wide(list, atom) => continue,
                _ => AtomKind::Nested { functions },
            };
            list.add_unquantified(atom, kind.found_in(AtomOrigin::Signature))?;
        }
    }
    Ok(())
}

/// A new variable, or a function at new variables.
struct Operand {
    term: Term,
    function: Option<Symbol>,
}

/// The variable comes first.
fn arguments(list: &mut FeatureList, sort: Sort) -> Result<Vec<Operand>> {
    let mut options = vec![Operand { term: list.variable(sort)?, function: None }];
    for (symbol, decl) in (0..).map(Symbol).zip(list.terms.symbols().to_vec()) {
        if decl.result == sort && sort != Sort::BOOL {
            let args = decl.args.iter().map(|&arg| list.variable(arg)).collect::<Result<_>>()?;
            options.push(Operand { term: list.terms.add(Op::Now(symbol), args)?, function: Some(symbol) });
        }
    }
    Ok(options)
}

fn is_wide(list: &FeatureList, formula: Term) -> bool {
    let is_open = |variable: &Term| has_free_size(list.terms, list.terms.sort(*variable));
    variables_in(list.terms, formula, list.first).into_iter().filter(is_open).count()
        > tuning().atom_variables
}
