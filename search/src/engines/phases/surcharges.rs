//! The atoms that cost more in a phase than in a ranking, and those that a phase does without.
//!
//! Very many sets settle, and a plan can take them all. So those of atoms that tend to hold by accident come late.

use kernel::{FiniteSet, Op, Result, Set, Sort, Symbol, Tense, Term, Terms};
use rustc_hash::FxHashSet;
use syntax::subterms;

use super::lemma::universal_in;
use crate::base::sorts::SortClass;
use crate::base::{is_enum, is_unbounded, symbols_in, tuning};
use crate::synthesis::samples::WrittenSystem;

pub struct Surcharges {
    /// The pairs of mutable symbols that some atomic formula of the model brings together.
    acquainted: FxHashSet<[Symbol; 2]>,
    routes: Vec<Symbol>,
}

impl Surcharges {
    pub fn new(terms: &Terms, system: &WrittenSystem) -> Surcharges {
        let written = system.formulas().into_iter().chain(system.invariants.iter().copied());
        let temporal = terms.meanings().keys().filter_map(|&symbol| terms.until(symbol)).flatten();
        let mut parts = subterms(terms, written.chain(temporal));
        parts.retain(|&part| terms.tense(part) == Tense::State);
        let acquainted = parts.into_iter().flat_map(|part| meetings(terms, part)).collect();
        Surcharges { acquainted, routes: system.roles.routes().to_vec() }
    }

    pub fn of(&self, terms: &Terms, atom: Term) -> u32 {
        let has_route = symbols_in(terms, atom).iter().any(|symbol| self.routes.contains(symbol));
        let mut pairs = subterms(terms, [atom]).into_iter().flat_map(|part| meetings(terms, part));
        if has_route || counts_steps(terms, atom) {
            tuning().counting_atom_cost
        } else if pairs.any(|pair| !self.acquainted.contains(&pair)) {
            tuning().foreign_atom_cost
        } else {
            0
        }
    }
}

/// For an atomic formula, the pairs of its mutable symbols. One meets itself where two of its labels are compared.
fn meetings(terms: &Terms, formula: Term) -> Vec<[Symbol; 2]> {
    let node = terms.node(formula);
    let is_atomic = terms.sort(formula) == Sort::BOOL
        && matches!(node.op, Op::Now(_) | Op::Eq)
        && node.args.iter().all(|&arg| terms.sort(arg) != Sort::BOOL);
    if !is_atomic {
        return Vec::new();
    }
    let mut symbols = symbols_in(terms, formula);
    symbols.retain(|symbol| terms.symbols()[symbol.0 as usize].mutable);
    let is_label = |&arg: &Term| is_enum(terms, terms.sort(arg)) && terms.tense(arg) != Tense::Rigid;
    let compares_labels = node.op == Op::Eq && node.args.iter().all(is_label);
    if compares_labels && symbols.len() == 1 {
        return vec![[symbols[0]; 2]];
    }
    let mut pairs = Vec::new();
    for (place, &later) in symbols.iter().enumerate() {
        for &earlier in &symbols[..place] {
            pairs.push([earlier, later]);
        }
    }
    pairs
}

/// Whether an atom says that a finite set is all of a sort that need not be finite. That happens only in a small instance.
pub fn is_exhaustion(terms: &mut Terms, finite: &[FiniteSet], atom: Term) -> Result<bool> {
    let Some((universal, bound)) = universal_in(terms, atom) else { return Ok(false) };
    if !bound.iter().any(|&sort| is_unbounded(terms, sort)) {
        return Ok(false);
    }
    let variables = terms.params(terms.params_below(universal) as usize, &bound)?;
    let member = terms.instantiate(universal, &variables)?;
    let known: Vec<&Set> = finite.iter().map(|finite| &finite.set).collect();
    Ok(kernel::check_finite_set(terms, &known, member, &variables).is_ok())
}

/// Whether an atom goes a fixed number of steps along a structure, as `x + 1 = y` and
/// `parent(parent(x)) = root` do. Lemmas of such atoms tend to hold only because an instance is small.
fn counts_steps(terms: &Terms, atom: Term) -> bool {
    let is_step = |term: Term| {
        let node = terms.node(term);
        matches!(node.op, Op::Now(symbol) if !terms.symbols()[symbol.0 as usize].mutable)
            && node.args.iter().any(|&arg| terms.sort(arg) == terms.sort(term))
    };
    let is_far = |term: Term| {
        let is_number = matches!(SortClass::of(terms, terms.sort(term)), SortClass::Natural(_));
        is_step(term) && (is_number || terms.node(term).args.iter().any(|&arg| is_step(arg)))
    };
    let is_compound = matches!(terms.node(atom).op, Op::And | Op::Or | Op::Forall(_));
    !is_compound && subterms(terms, [atom]).into_iter().any(is_far)
}
