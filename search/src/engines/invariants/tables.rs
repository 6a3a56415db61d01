//! Lets steps choose the rows of immutable tables freely.
//!
//! A first-order model passes a function to a transition as an element of a sort, with an immutable symbol that applies it:
//! `join(m: votemap)` and `maxr(m, I)`. In a small instance hardly any element fits the guard, so random runs get nowhere. If
//! no step reads back the element, the step may as well choose the function's values. That only adds behaviours, and is exact
//! if the sort has an element for each function.

use kernel::{Op, Result, Sort, Statement, Symbol, SymbolDecl, Tense, Term, Terms};
use syntax::subterms;

use crate::base::rewrite::{Visit, rewrite};
use crate::base::sorts::sorts;
use crate::base::{has_free_size, hypotheses};
use crate::instance::Dynamics;
use crate::synthesis::samples::WrittenSystem;

/// What no invariant is to mention.
#[derive(Default)]
pub(super) struct Tables {
    pub sorts: Vec<Sort>,
    /// The tables, the symbols that stand for their chosen rows, and those that only record the choices.
    pub symbols: Vec<Symbol>,
}

/// Replaces `table(m, …)` in each step by the next value of a new symbol, which nothing else constrains.
pub(super) fn choose_rows_freely(
    terms: &mut Terms,
    system: &mut WrittenSystem,
    statement: &Statement,
) -> Result<Tables> {
    let mut found = Tables::default();
    let claims: Vec<Term> =
        system.invariants.iter().copied().chain(statement.always.iter().map(|claim| claim.term)).collect();
    for sort in sorts(terms).filter(|&sort| has_free_size(terms, sort)).collect::<Vec<_>>() {
        let Some(Uses { tables, records }) = uses(terms, sort) else { continue };
        let mut dynamics = system.dynamics.clone();
        dynamics.init = without(terms, dynamics.init, &records, Tense::State)?;
        for (step, _) in &mut dynamics.steps {
            *step = without(terms, *step, &records, Tense::Step)?;
        }
        if !is_only_chosen(terms, &dynamics, &claims, sort, &records) {
            continue;
        }
        for table in tables {
            let SymbolDecl { name, args, result, .. } = terms.symbols()[table.0 as usize].clone();
            let decl = SymbolDecl {
                name: format!("{name}_of_chosen_row"),
                args: args[1..].to_vec(),
                result,
                mutable: true,
            };
            let row = terms.declare_symbol(decl)?;
            for (step, _) in &mut dynamics.steps {
                *step = with_row(terms, *step, table, row)?;
            }
            found.symbols.extend([table, row]);
        }
        system.dynamics = dynamics;
        found.symbols.extend(records);
        found.sorts.push(sort);
    }
    Ok(found)
}

/// The symbols that have an argument of some sort.
struct Uses {
    /// They are immutable, and have it as just their first argument, before some other.
    tables: Vec<Symbol>,
    /// They are mutable.
    records: Vec<Symbol>,
}

/// `None` if there is no table, or if another kind of symbol mentions the sort.
fn uses(terms: &Terms, sort: Sort) -> Option<Uses> {
    let mut uses = Uses { tables: Vec::new(), records: Vec::new() };
    for (symbol, decl) in (0..).map(Symbol).zip(terms.symbols()) {
        if decl.result == sort {
            return None;
        }
        if !decl.args.contains(&sort) {
            continue;
        }
        if decl.mutable {
            uses.records.push(symbol);
        } else if decl.args.len() >= 2 && !decl.args[1..].contains(&sort) {
            uses.tables.push(symbol);
        } else {
            return None;
        }
    }
    if uses.tables.is_empty() { None } else { Some(uses) }
}

/// Drops the conjuncts that only give the records their values: in the first state, or in the next.
fn without(terms: &mut Terms, formula: Term, records: &[Symbol], tense: Tense) -> Result<Term> {
    let mut conjuncts = hypotheses(terms, formula);
    conjuncts.retain(|&conjunct| {
        let assigned = |part: Term| match (&terms.node(part).op, tense) {
            (&Op::Next(symbol), Tense::Step) | (&Op::Now(symbol), Tense::State) => Some(symbol),
            _ => None,
        };
        let assigned: Vec<Symbol> = subterms(terms, [conjunct]).into_iter().filter_map(assigned).collect();
        assigned.is_empty() || !assigned.iter().all(|symbol| records.contains(symbol))
    });
    terms.and(conjuncts)
}

/// Whether nothing reads the records, and the only terms of the sort are parameters of steps, at most one in each.
fn is_only_chosen(
    terms: &Terms,
    dynamics: &Dynamics,
    claims: &[Term],
    sort: Sort,
    records: &[Symbol],
) -> bool {
    let others = claims.iter().chain(&dynamics.axioms).chain([&dynamics.init]).copied();
    let is_plain = |part: Term| {
        let node = terms.node(part);
        match node.op {
            Op::Now(symbol) | Op::Next(symbol) => !records.contains(&symbol),
            Op::Eq => terms.sort(node.args[0]) != sort,
            Op::Param(..) => true,
            _ => terms.sort(part) != sort,
        }
    };
    let has_one_row = |(step, params): &(Term, Vec<Sort>)| {
        params.iter().filter(|&&own| own == sort).count() <= 1
            && subterms(terms, [*step]).into_iter().all(is_plain)
    };
    subterms(terms, others).into_iter().all(|part| terms.sort(part) != sort)
        && dynamics.steps.iter().all(has_one_row)
}

fn with_row(terms: &mut Terms, formula: Term, table: Symbol, row: Symbol) -> Result<Term> {
    rewrite(terms, formula, |terms, part, _| {
        let node = terms.node(part).clone();
        if node.op != Op::Now(table) {
            return Ok(Visit::descend(terms, part));
        }
        let args =
            node.args[1..].iter().map(|&arg| with_row(terms, arg, table, row)).collect::<Result<_>>()?;
        Ok(Visit::Replace(terms.add(Op::Next(row), args)?))
    })
}
