//! Makes the atoms of a ranking over a list of variables, by applying the pool's atoms to terms.

use std::rc::Rc;

use kernel::{Op, Result, Sort, Symbol, Tense, Term, Terms};
use rustc_hash::FxHashSet;
use syntax::subterms;

use super::atom::Atom;
use super::prices::{self, CHEAPEST};
use super::scope::{SCOPE_ATOMS, ScopeAtom};
use super::visible::Visible;
use crate::base::cap::AtMost;
use crate::base::sorts::SortClass;
use crate::base::tuning;
use crate::base::{enum_values, is_temporal, tested};
use crate::instance::{Lanes, all_lanes};
use crate::synthesis::samples::Situation;

pub struct AtomSource {
    pub pool: Vec<Atom>,
    /// These serve only where there is no variable.
    pub precedences: Vec<Atom>,
    pub visible: Visible,
    /// The property's.
    pub params: Vec<Term>,
    /// An atom that mentions one of these costs more.
    pub schedulers: Vec<Term>,
    /// The awaited formulas, with their variables' sorts. Each is an atom whatever else means the same.
    pub awaited: Vec<(Term, Vec<Sort>)>,
    /// Atoms that agree in all these situations are taken to be the same.
    pub probes: Vec<Rc<Situation>>,
}

impl AtomSource {
    /// The pool's atoms at the cheapest tuples of terms, cheapest first.
    fn applications(&self, terms: &mut Terms, variables: &[Term]) -> Result<Vec<(Term, u32)>> {
        let mut names = names(terms, &self.params, variables, 2)?;
        names.retain(|&(name, _)| self.visible.has(terms, name));
        let closed = if variables.is_empty() { &self.precedences[..] } else { &[] };
        let mut applications = Vec::new();
        for Atom { template, class } in self.pool.iter().chain(closed) {
            let Some(own_cost) = prices::in_rankings(*class) else { continue };
            let Some(room) = tuning().atom_cost.checked_sub(own_cost) else { continue };
            let budget = room.min(if class.is_basic() {
                tuning().basic_argument_cost
            } else {
                tuning().argument_cost
            });
            for (args, cost) in choices(terms, &names, &template.sorts, budget) {
                // The property's parameters together name one case, and are paid for once.
                let params = self.params.iter().filter(|param| args.contains(param)).count() as u32;
                let surcharge = if is_contrived(terms, template.formula, &args) {
                    tuning().contrived_surcharge
                } else {
                    0
                };
                applications.push((own_cost + cost + surcharge - params.saturating_sub(1), template, args));
            }
        }
        applications.sort_by_key(|&(cost, ..)| cost);
        let mut formulas = Vec::new();
        for (cost, template, args) in applications.into_iter().at_most(tuning().considered_atoms) {
            let formula = template.at(terms, self.params.len(), &args)?;
            let is_scheduled = subterms(terms, [formula]).iter().any(|part| self.schedulers.contains(part));
            formulas.push((formula, if is_scheduled { cost + tuning().scheduler_surcharge } else { cost }));
        }
        Ok(formulas)
    }

    /// Cheapest first, and no two with the same meaning.
    pub fn atoms(&self, terms: &mut Terms, sorts: &[Sort]) -> Result<Vec<ScopeAtom>> {
        let first = self.params.len();
        let variables = terms.params(first, sorts)?;
        let awaited = self.awaited.iter().filter(|(_, own)| own == sorts).map(|&(formula, _)| formula);
        let mut built: FxHashSet<Term> = awaited.clone().collect();
        let mut candidates: Vec<(Term, u32)> = awaited.map(|formula| (formula, CHEAPEST)).collect();
        let required = candidates.len();
        candidates.extend(
            self.applications(terms, &variables)?.into_iter().filter(|&(formula, _)| built.insert(formula)),
        );
        candidates.sort_by_key(|&(_, cost)| cost);

        let mut lanes = Lanes::new(terms, candidates.iter().map(|&(formula, _)| formula), first, sorts);
        let probes: Vec<_> = self.probes.iter().filter(|probe| lanes.width(&probe.sizes) > 0).collect();
        let truth: Vec<u64> = probes.iter().map(|probe| all_lanes(lanes.width(&probe.sizes))).collect();
        let rows: Vec<Vec<u64>> = probes.iter().map(|probe| lanes.masks(probe.world())).collect();
        let mut meanings = FxHashSet::from_iter([vec![0; truth.len()]]);
        let mut atoms = Vec::new();
        for (index, &(formula, cost)) in candidates.iter().enumerate() {
            let negate = rows.first().is_some_and(|row| row[index] & 1 == 1);
            let meaning =
                rows.iter().zip(&truth).map(|(row, all)| if negate { row[index] ^ all } else { row[index] });
            // The probes may miss a value of a large enum.
            let is_long = |term: Term| {
                SortClass::of(terms, terms.sort(term)).fixed_size() > Some(2)
                    && subterms(terms, [term]).len() <= 2
            };
            let is_test =
                cost <= CHEAPEST + u32::from(sorts.is_empty()) && tested(terms, formula).is_some_and(is_long);
            if SCOPE_ATOMS.has_room(atoms.len())
                && (meanings.insert(meaning.collect()) || index < required || is_test)
            {
                let used = subterms(terms, [formula]);
                atoms.push(ScopeAtom {
                    formula,
                    cost,
                    variables: (0..32)
                        .zip(&variables)
                        .map(|(bit, v)| u32::from(used.contains(v)) << bit)
                        .sum(),
                    rigid: terms.tense(formula) == Tense::Rigid,
                });
            }
        }
        Ok(atoms)
    }
}

/// Whether a temporal formula is applied to a term that changes, or a compound one to the successor of a number.
fn is_contrived(terms: &Terms, template: Term, args: &[Term]) -> bool {
    let is_successor = |&arg: &Term| matches!(SortClass::of(terms, terms.sort(arg)), SortClass::Natural(symbols) if terms.node(arg).op == Op::Now(symbols.successor));
    args.iter().any(|&arg| terms.tense(arg) != Tense::Rigid) && is_temporal(terms, template)
        || args.iter().any(is_successor) && !matches!(terms.node(template).op, Op::Now(_) | Op::Eq)
}

/// Terms over the variables, the property's parameters and the constants, cheapest first.
pub fn names(
    terms: &mut Terms,
    params: &[Term],
    variables: &[Term],
    depth: usize,
) -> Result<Vec<(Term, u32)>> {
    let mut names: Vec<(Term, u32)> = variables.iter().map(|&variable| (variable, 0)).collect();
    names.extend(params.iter().map(|&param| (param, 1)));
    for sort in (1..terms.sorts().len() as u32).map(Sort) {
        names.extend(enum_values(terms, sort)?.into_iter().map(|value| (value, 1)));
    }
    let mut known: FxHashSet<Term> = FxHashSet::default();
    for level in 0..=depth {
        let shallower = names.clone();
        for (symbol, decl) in (0..).map(Symbol).zip(terms.symbols().to_vec()) {
            if decl.result == Sort::BOOL || (level == 0) != decl.args.is_empty() {
                continue;
            }
            for (args, cost) in choices(terms, &shallower, &decl.args, 2) {
                // With three variables or three places, the diagonals would crowd out the other atoms.
                let repeats = (1..args.len()).filter(|&place| args[..place].contains(&args[place])).count();
                let cost = if variables.len().max(args.len()) > 2 { cost + repeats as u32 } else { cost };
                let term = terms.add(Op::Now(symbol), args)?;
                // A field of a variable is no more special than a mutable relation of it.
                let is_field = level == 1 && decl.mutable && !decl.args.contains(&decl.result);
                let own = if is_field { 0 } else { level.max(1) as u32 };
                names.extend(known.insert(term).then_some((term, cost + own)));
            }
        }
    }
    names.sort_by_key(|&(_, cost)| cost);
    Ok(names)
}

/// The tuples of names of these sorts that cost at most `budget`.
fn choices(terms: &Terms, names: &[(Term, u32)], sorts: &[Sort], budget: u32) -> Vec<(Vec<Term>, u32)> {
    sorts.iter().fold(vec![(Vec::new(), 0)], |shorter, &sort| {
        let longer = shorter.iter().flat_map(|(args, spent)| {
            let fits =
                move |&&(name, cost): &&(Term, u32)| terms.sort(name) == sort && spent + cost <= budget;
            names.iter().filter(fits).map(move |&(name, cost)| ([&args[..], &[name]].concat(), spent + cost))
        });
        longer.at_most(tuning().considered_atoms).collect()
    })
}
