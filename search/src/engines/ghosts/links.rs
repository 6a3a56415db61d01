//! The sets of one sort that may get an order of arrival, and the formulas that may tell that order.
//!
//! A set is a formula about `Param` 0, and the others are about `Param`s 0 and 1.

use kernel::{Op, Result, Sort, Statement, Symbol, SymbolDecl, Tense, Term, Terms};

use crate::base::{enum_values, has_free_size, is_enum, tuning};

#[derive(Clone, Copy)]
pub(super) struct Set {
    pub member: Term,
    /// The mutable symbol that it reads.
    pub symbol: Symbol,
}

fn symbols(statement: &Statement) -> impl Iterator<Item = (Symbol, &SymbolDecl)> {
    (0..).map(Symbol).zip(&statement.symbols)
}

/// What can be said of the value of a relation or of a function into an enum: that it is each one in turn.
fn tests(terms: &mut Terms, value: Term) -> Result<Vec<Term>> {
    match terms.sort(value) {
        Sort::BOOL => Ok(vec![terms.not(value)?, value]),
        sort if is_enum(terms, sort) => {
            enum_values(terms, sort)?.into_iter().map(|own| terms.equal(value, own)).collect()
        }
        _ => Ok(Vec::new()),
    }
}

/// Where a symbol has not one value, and where it has one of the last few. Those of a program counter tend to be
/// declared in the order in which they come.
pub(super) fn sets(terms: &mut Terms, statement: &Statement, sort: Sort) -> Result<Vec<Set>> {
    let element = terms.params(0, &[sort])?;
    let mut sets = Vec::new();
    for (symbol, decl) in symbols(statement) {
        let is_assigned =
            statement.transitions.iter().any(|transition| transition.modifies.contains(&symbol));
        let is_derived = statement.derived.iter().any(|derived| derived.symbol == symbol);
        if decl.args != [sort] || !is_assigned || is_derived {
            continue;
        }
        let value = terms.add(Op::Now(symbol), element.clone())?;
        let tests = tests(terms, value)?;
        let mut members = if decl.result == Sort::BOOL {
            tests.clone()
        } else {
            tests.iter().map(|&test| terms.not(test)).collect::<Result<_>>()?
        };
        for first in 2..tests.len() {
            members.push(terms.or(tests[first..].iter().copied())?);
        }
        sets.extend(members.into_iter().map(|member| Set { member, symbol }));
    }
    tuning().ghost_sets.truncate(&mut sets);
    Ok(sets)
}

/// An element, and the terms that at most two functions make of it, each with the number of those.
fn paths(terms: &mut Terms, statement: &Statement, element: Term) -> Result<Vec<(Term, u32)>> {
    let mut paths = vec![(element, 0)];
    let mut next = 0;
    while let Some(&(path, length @ 0..2)) = paths.get(next) {
        for (symbol, decl) in symbols(statement) {
            if decl.args == [terms.sort(path)] && has_free_size(terms, decl.result) {
                paths.push((terms.add(Op::Now(symbol), vec![path])?, length + 1));
            }
        }
        next += 1;
    }
    Ok(paths)
}

/// The formulas that relate two elements and can change: equations between paths from them, and binary symbols.
pub(super) fn links(terms: &mut Terms, statement: &Statement, sort: Sort) -> Result<Vec<Term>> {
    let pair = terms.params(0, &[sort; 2])?;
    let mut links = Vec::new();
    let lefts = paths(terms, statement, pair[0])?;
    let rights = paths(terms, statement, pair[1])?;
    for &(left, left_length) in &lefts {
        for &(right, _) in rights.iter().filter(|(_, length)| left_length + length <= 2) {
            let sorts = [terms.sort(left), terms.sort(right)];
            if sorts[0] == sorts[1] {
                links.push(terms.equal(left, right)?);
            }
            for (symbol, decl) in symbols(statement) {
                for args in [[left, right], [right, left]] {
                    if decl.args == args.map(|arg| terms.sort(arg)) {
                        let value = terms.add(Op::Now(symbol), args.to_vec())?;
                        links.extend(tests(terms, value)?);
                    }
                }
            }
        }
    }
    links.retain(|&link| terms.tense(link) == Tense::State);
    tuning().ghost_links.truncate(&mut links);
    Ok(links)
}

/// What can be said of either element alone.
pub(super) fn guards(terms: &mut Terms, statement: &Statement, sort: Sort) -> Result<Vec<Term>> {
    let mut guards = Vec::new();
    for element in terms.params(0, &[sort; 2])? {
        for (symbol, decl) in symbols(statement) {
            if decl.args == [sort] {
                let value = terms.add(Op::Now(symbol), vec![element])?;
                guards.extend(tests(terms, value)?);
            } else if decl.args.is_empty() && decl.result == sort {
                let constant = terms.add(Op::Now(symbol), Vec::new())?;
                let same = terms.equal(element, constant)?;
                guards.push(terms.not(same)?);
            }
        }
    }
    tuning().ghost_links.truncate(&mut guards);
    Ok(guards)
}
