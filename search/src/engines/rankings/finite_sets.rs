//! Finds the sets of infinite sorts that stay finite, for rankings to count and `least` facts to use.
//!
//! A small instance cannot tell a finite set from an infinite one. So each candidate goes straight to
//! the prover, with the generous bounds that a written `finite` line would get.

use kernel::{Binder, Constructor, Label, Op, Proof, Result, Set, Sort, Symbol, Tense, Term, Terms};
use syntax::{Model, Plan, Rank, subterms};

use crate::base::cap::AtMost;
use crate::base::control::Deadline;
use crate::base::is_unbounded;
use crate::base::sorts::Builtin;
use crate::base::tuning;
use crate::instance::measure::anatomy;
use crate::instance::sorts_of;
use crate::premises::{Ledger, premises};

/// The sets that are found follow the written ones in the theory of `terms`.
pub(crate) struct FiniteSets<'a, 'b> {
    pub model: &'a Model,
    pub terms: &'a mut Terms,
    pub ledger: &'a mut Ledger<'b>,
    pub proof: &'a Proof,
    pub deadline: &'a Deadline,
}

impl FiniteSets<'_, '_> {
    /// Adds every candidate that is proved finite, if a ranking is open or counts within a set that is
    /// not known to be.
    pub fn find(&mut self) -> Result<()> {
        let mut candidates = Vec::new();
        let mut is_needed = false;
        for sketch in &self.model.sketches {
            let Plan::Ranked { rank, .. } = &sketch.plan else { continue };
            let params = &sketch.property.params;
            let is_accepted = |tree: Vec<Constructor>| {
                kernel::ranking(kernel::Format::NEWEST, self.terms, &tree, &sorts_of(params), u32::MAX, &[])
                    .is_ok()
            };
            if !rank.flatten().is_some_and(is_accepted) {
                is_needed = true;
                guards(self.terms, rank, params, &mut candidates)?;
            }
        }
        if !is_needed {
            return Ok(());
        }
        candidates.splice(..0, suggested(self.terms, self.model)?.into_iter().at_most(tuning().finite_sets));
        // A set may be finite only because a later candidate is.
        for _ in 0..2 {
            let known = self.terms.theory().finite.len();
            let mut left = Vec::new();
            for set in candidates {
                if !(self.deadline.passed() || self.is_evident(&set)? || self.add(set.clone())?) {
                    left.push(set);
                }
            }
            candidates = if self.terms.theory().finite.len() > known { left } else { Vec::new() };
        }
        Ok(())
    }

    /// Drops the sets that were found and that the finished proof does not need.
    pub fn prune(&mut self) -> Result<()> {
        for spare in (self.model.terms.theory().finite.len()..self.terms.theory().finite.len()).rev() {
            let all = self.terms.theory();
            self.terms.theory_mut().finite.remove(spare);
            let bare = self.terms.theory();
            // The bounds of the later sets are made again, since they may mention this one.
            self.terms.theory_mut().finite.truncate(spare);
            let mut is_spare = true;
            for later in &bare.finite[spare..] {
                is_spare = is_spare && self.add(later.set.clone())?;
            }
            if !is_spare || premises(self.terms, &self.model.statement, self.proof).is_err() {
                self.terms.theory_mut().clone_from(&all);
            }
        }
        Ok(())
    }

    fn is_evident(&mut self, set: &Set) -> Result<bool> {
        let theory = self.terms.theory();
        let own = self.terms.params(0, &set.sorts())?;
        let known: Vec<&Set> = theory.finite.iter().map(|finite| &finite.set).collect();
        Ok(kernel::check_finite_set(self.terms, &known, set.member, &own[set.params.len()..]).is_ok())
    }

    /// Adds a set if its premises are quickly proved.
    fn add(&mut self, set: Set) -> Result<bool> {
        let statement = &self.model.statement;
        let own =
            (statement.safety.len() + self.proof.invariants.len() + self.terms.theory().finite.len()) as u32;
        let bounded = syntax::finite_set(self.terms, statement, set, None)?;
        self.terms.theory_mut().finite.push(bounded);
        // A `least` fact may rest on a set that is yet to come.
        let mut proof = Proof { arguments: Vec::new(), ..self.proof.clone() };
        proof.facts.retain(|fact| self.model.proof.facts.contains(fact));
        let is_own = |label| matches!(label, Label::Initiation { invariant } | Label::Consecution { invariant, .. } if invariant == own);
        let is_finite = premises(self.terms, statement, &proof).is_ok_and(|all| {
            all.iter().filter(|premise| is_own(premise.label)).all(|premise| {
                self.ledger
                    .refute_aside(
                        self.terms,
                        (premise.given, premise.goal),
                        tuning().finite_set_work,
                        self.deadline,
                    )
                    .is_some()
            })
        });
        if !is_finite {
            self.terms.theory_mut().finite.pop();
        }
        Ok(is_finite)
    }
}

/// The set of a formula over these `Param`s. Any others that it has are its parameters.
fn set_of(terms: &mut Terms, member: Term, tuple: &[Term]) -> Result<Set> {
    let mut params = subterms(terms, [member]);
    params.retain(|part| matches!(terms.node(*part).op, Op::Param(..)) && !tuple.contains(part));
    let binders = |variables: &[Term], stem: &str| -> Vec<Binder> {
        let name = |number: usize| if variables.len() == 1 { stem.into() } else { format!("{stem}{number}") };
        (1..)
            .zip(variables)
            .map(|(number, &own)| Binder { name: name(number), sort: terms.sort(own) })
            .collect()
    };
    let mut set = Set { params: binders(&params, "p"), tuple: binders(tuple, "x"), member };
    let renumbered = terms.params(0, &set.sorts())?;
    set.member = terms.replace(member, &[&params, tuple].concat(), &renumbered)?;
    Ok(set)
}

/// The sets of a ranking's `where` clauses. `scope` is that of the ranking.
fn guards(terms: &mut Terms, rank: &Rank, scope: &[Binder], found: &mut Vec<Set>) -> Result<()> {
    let Rank::Node(constructor, parts) = rank else { return Ok(()) };
    let tuple = anatomy(constructor).tuple;
    if let (false, [Rank::Node(Constructor::Lin { guards }, _)]) = (tuple.is_empty(), &parts[..]) {
        let member = terms.not(guards[0])?;
        let own = terms.params(scope.len(), &sorts_of(tuple))?;
        found.push(set_of(terms, member, &own)?);
    }
    parts.iter().try_for_each(|part| guards(terms, part, &[scope, tuple].concat(), found))
}

/// Where a relation holds or fails, where a function has or lacks a named value, and what lies on one
/// side of a constant.
fn suggested(terms: &mut Terms, model: &Model) -> Result<Vec<Set>> {
    let theory = terms.theory();
    let is_temporal =
        |symbol: &Symbol| matches!(theory.meanings.get(symbol), Some(kernel::Meaning::Until { .. }));
    let symbols = (0..).map(Symbol).zip(model.terms.symbols()).filter(|(symbol, _)| !is_temporal(symbol));
    let mut constants = Vec::new();
    for (symbol, _) in symbols.clone().filter(|(_, decl)| decl.args.is_empty()) {
        constants.push(terms.add(Op::Now(symbol), Vec::new())?);
    }
    for sort in (1..terms.sorts().len() as u32).map(Sort) {
        for value in 0..terms.values(sort).len() as u32 {
            constants.push(terms.add(Op::Value(sort, value), Vec::new())?);
        }
    }
    let mut sets = Vec::new();
    let mut parts = Vec::new();
    for (symbol, decl) in symbols {
        let args = terms.params(0, &decl.args)?;
        let open: Vec<Term> =
            args.iter().copied().filter(|&arg| is_unbounded(terms, terms.sort(arg))).collect();
        let applied = terms.add(Op::Now(symbol), args.clone())?;
        let mut atoms = Vec::new();
        let mut tuple = &args[..];
        let of_sort = |terms: &Terms, sort| {
            Vec::from_iter(constants.iter().copied().filter(|&one| terms.sort(one) == sort))
        };
        match (decl.mutable, decl.result, &args[..]) {
            _ if open.is_empty() || Builtin::of(terms, symbol) == Some(Builtin::Less) => {}
            (true, Sort::BOOL, _) => atoms.push(applied),
            (true, sort, _) => {
                for value in of_sort(terms, sort) {
                    atoms.push(terms.equal(applied, value)?);
                }
            }
            (false, Sort::BOOL, &[x, y]) if terms.sort(x) == terms.sort(y) => {
                tuple = &args[..1];
                for bound in of_sort(terms, terms.sort(x)) {
                    if terms.tense(bound) == Tense::Rigid {
                        continue;
                    }
                    for pair in [vec![x, bound], vec![bound, x]] {
                        atoms.push(terms.add(Op::Now(symbol), pair)?);
                    }
                }
            }
            (false, Sort::BOOL, _) => atoms.push(applied),
            (false, ..) => {}
        }
        for atom in atoms {
            for member in [atom, terms.not(atom)?] {
                sets.push(set_of(terms, member, tuple)?);
                if tuple.len() < 2 || open.len() < 2 {
                    continue;
                }
                for &one in &open {
                    let others: Vec<Term> = args.iter().copied().filter(|&other| other != one).collect();
                    let projected = terms.exists(&others, member)?;
                    parts.extend([set_of(terms, projected, &[one])?, set_of(terms, member, &[one])?]);
                }
            }
        }
    }
    sets.extend(parts);
    Ok(sets)
}
