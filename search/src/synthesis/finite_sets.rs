//! Finds the sets of infinite sorts that stay finite, for rankings to count and `least` facts to use.
//!
//! A small instance cannot tell a finite set from an infinite one. So each candidate goes straight to
//! the prover, with the generous bounds that a written `finite` line would get.

use kernel::{
    Binder, Constructor, FiniteSet, Format, Label, Op, Proof, Result, Set, Sort, Symbol, Tense, Term, Terms,
};
use syntax::{Model, Plan, Rank, Sketch, subterms};

use crate::base::cap::AtMost;
use crate::base::is_unbounded;
use crate::base::sorts::Builtin;
use crate::base::tuning;
use crate::instance::measure::anatomy;
use crate::instance::sorts_of;
use crate::knowledge::{Candidate, Workspace};
use crate::premises::premises;

/// Whether the sketch has a ranking without holes, which counts only within sets that are known to be finite.
pub(crate) fn is_founded(terms: &mut Terms, finite: &[FiniteSet], sketch: &Sketch) -> bool {
    let Plan::Ranked { rank, .. } = &sketch.plan else { return true };
    let params = sorts_of(&sketch.property.params);
    rank.flatten().is_some_and(|tree| {
        kernel::ranking(Format::NEWEST, terms, finite, &tree, &params, u32::MAX, &[]).is_ok()
    })
}

/// Adds to the candidate every set that is proved finite from its invariants, unless all the
/// sketches are founded already.
pub(crate) fn find(workspace: &mut Workspace, candidate: &mut Candidate, sketches: &[&Sketch]) -> Result<()> {
    let terms = &mut workspace.terms;
    let mut sets = Vec::new();
    let mut is_needed = false;
    for sketch in sketches {
        if let Plan::Ranked { rank, .. } = &sketch.plan
            && !is_founded(terms, &candidate.proof.finite, sketch)
        {
            is_needed = true;
            guards(terms, rank, &sketch.property.params, &mut sets)?;
        }
    }
    if !is_needed {
        return Ok(());
    }
    sets.splice(..0, suggested(terms, workspace.model)?.into_iter().at_most(tuning().finite_sets));
    // A set may be finite only because a later one is.
    for _ in 0..2 {
        let known = candidate.proof.finite.len();
        let mut left = Vec::new();
        for set in sets {
            let is_done = workspace.deadline.passed()
                || is_evident(&mut workspace.terms, &candidate.proof.finite, &set)?
                || add(workspace, candidate, set.clone())?;
            if !is_done {
                left.push(set);
            }
        }
        sets = if candidate.proof.finite.len() > known { left } else { Vec::new() };
    }
    Ok(())
}

/// Drops the sets that were found and that a finished proof does not need.
pub(crate) fn prune(workspace: &mut Workspace, candidate: &mut Candidate) -> Result<()> {
    for spare in (workspace.model.proof.finite.len()..candidate.proof.finite.len()).rev() {
        let mut fewer = candidate.variant();
        // The bounds of the later sets are made again, since they may mention this one.
        fewer.proof.finite.truncate(spare);
        let mut is_spare = true;
        for later in &candidate.proof.finite[spare + 1..] {
            is_spare = is_spare && add(workspace, &mut fewer, later.set.clone())?;
        }
        if is_spare && workspace.premises(&fewer).is_ok() {
            *candidate = fewer;
        }
    }
    Ok(())
}

fn is_evident(terms: &mut Terms, finite: &[FiniteSet], set: &Set) -> Result<bool> {
    let own = terms.params(0, &set.sorts())?;
    let known: Vec<&Set> = finite.iter().map(|finite| &finite.set).collect();
    Ok(kernel::check_finite_set(terms, &known, set.member, &own[set.params.len()..]).is_ok())
}

/// Adds a set if its premises are quickly proved.
fn add(workspace: &mut Workspace, candidate: &mut Candidate, set: Set) -> Result<bool> {
    let Workspace { model, terms, ledger, deadline, .. } = workspace;
    let Candidate { statement, proof, .. } = candidate;
    let own = (statement.safety.len() + proof.invariants.len() + proof.finite.len()) as u32;
    let mut trial = Proof { arguments: Vec::new(), ..proof.clone() };
    trial.finite.push(syntax::finite_set(terms, statement, &proof.finite, set, None)?);
    // A `least` fact may rest on a set that is yet to come.
    trial.facts.retain(|fact| model.proof.facts.contains(fact));
    let is_own = |label| matches!(label, Label::Initiation { invariant } | Label::Consecution { invariant, .. } if invariant == own);
    let is_finite = premises(terms, statement, &trial).is_ok_and(|all| {
        all.iter().filter(|premise| is_own(premise.label)).all(|premise| {
            ledger
                .refute_aside(terms, premise.given, premise.goal, tuning().finite_set_work, deadline)
                .is_some()
        })
    });
    if is_finite {
        proof.finite = trial.finite;
    }
    Ok(is_finite)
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
    let is_temporal = |symbol: &Symbol| model.terms.until(*symbol).is_some();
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
