//! The one pool of atoms, from which both lemmas and rankings draw. No formula is in it twice.

use std::collections::BTreeMap;
use std::fmt;

use kernel::{Node, Op, Result, Sort, Tense, Term, Terms};
use rustc_hash::FxHashMap;
use syntax::subterms;

use super::atom::{Atom, AtomClass, Template};
use crate::base::rewrite::{Visit, rewrite};
use crate::base::{has_free_size, tuning};

pub struct AtomPool {
    /// The number of the property's parameters.
    first: usize,
    atoms: Vec<Atom>,
    positions: FxHashMap<Term, usize>,
}

impl AtomPool {
    pub fn new(first: usize) -> AtomPool {
        AtomPool { first, atoms: Vec::new(), positions: FxHashMap::default() }
    }

    /// In the order in which they were first added.
    pub fn atoms(&self) -> &[Atom] {
        &self.atoms
    }

    pub fn into_atoms(self) -> Vec<Atom> {
        self.atoms
    }

    /// Adds a formula, whose `Param`s after the property's are renumbered as they occur.
    pub fn add(&mut self, terms: &mut Terms, formula: Term, class: AtomClass) -> Result<()> {
        let formula = if terms.node(formula).op == Op::Not { terms.node(formula).args[0] } else { formula };
        let open = variables_in(terms, formula, self.first);
        if open.len() > tuning().atom_variables {
            return Ok(());
        }
        let sorts: Vec<Sort> = open.iter().map(|&variable| terms.sort(variable)).collect();
        let renumbered = terms.params(self.first, &sorts)?;
        let formula = terms.replace(formula, &open, &renumbered)?;
        let position = *self.positions.entry(formula).or_insert(self.atoms.len());
        match self.atoms.get_mut(position) {
            Some(known) if class.is_plainer_than(known.class) => known.class = class,
            Some(_) => {}
            None => self.atoms.push(Atom { template: Template { formula, sorts }, class }),
        }
        Ok(())
    }

    /// Also adds the formula with each mutable constant, such as a scheduled process, left open.
    pub fn add_opened(&mut self, terms: &mut Terms, formula: Term, class: AtomClass) -> Result<()> {
        self.add(terms, formula, class)?;
        let mut constants = subterms(terms, [formula]);
        constants
            .retain(|&part| matches!(terms.node(part), Node { op: Op::Now(_), args } if args.is_empty()));
        for constant in constants {
            let sort = terms.sort(constant);
            if terms.tense(constant) != Tense::State
                || !has_free_size(terms, sort)
                || terms.int() == Some(sort) && !is_indexed(terms)
            {
                continue;
            }
            let variable = terms.params(first_unused(terms, formula, self.first), &[sort])?[0];
            let opened = exchange(terms, formula, constant, variable)?;
            self.add(terms, opened, class)?;
            // The formula as written should not come before its open form at the constant.
            if let Some(&position) = self.positions.get(&formula) {
                self.atoms[position].class = AtomClass { names_constant: true, ..class };
            }
        }
        Ok(())
    }
}

/// How many atoms each origin has given, for the log.
impl fmt::Display for AtomPool {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut counts = BTreeMap::new();
        self.atoms.iter().for_each(|atom| *counts.entry(atom.class.origin).or_insert(0) += 1);
        let parts: Vec<String> =
            counts.iter().map(|(origin, count)| format!("{count} from {}", origin.name())).collect();
        out.write_str(&parts.join(", "))
    }
}

/// The `Param`s from `first` on, as they occur.
pub fn variables_in(terms: &Terms, formula: Term, first: usize) -> Vec<Term> {
    let mut parts = subterms(terms, [formula]);
    parts.retain(|&part| matches!(terms.node(part).op, Op::Param(index, _) if index as usize >= first));
    parts
}

/// Whether some symbol has an integer for an argument, so that lemmas may need to speak of all integers.
pub fn is_indexed(terms: &Terms) -> bool {
    terms.int().is_some_and(|int| terms.symbols().iter().any(|decl| decl.args.contains(&int)))
}

/// The first `Param` that follows the property's and the formula's.
pub fn first_unused(terms: &Terms, formula: Term, first: usize) -> usize {
    first.max(terms.params_below(formula) as usize)
}

pub fn has_quantifier(terms: &Terms, formula: Term) -> bool {
    subterms(terms, [formula]).into_iter().any(|part| matches!(terms.node(part).op, Op::Forall(_)))
}

/// The term with `to` for each occurrence of `from`. Both are closed.
fn exchange(terms: &mut Terms, term: Term, from: Term, to: Term) -> Result<Term> {
    rewrite(terms, term, |terms, part, _| {
        Ok(if part == from { Visit::Replace(to) } else { Visit::descend(terms, part) })
    })
}
