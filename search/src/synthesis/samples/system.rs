//! What is written of a system, as formulas for finite instances.

use std::rc::Rc;

use kernel::{Binder, Fact, Meaning, Op, Proof, Result, Statement, Symbol, Term, Terms};
use rustc_hash::FxHashSet;

use super::wait::Wait;
use crate::base::structures::Roles;
use crate::base::symbols_in;
use crate::base::trace::{Binding, Trace};
use crate::base::tuning;
use crate::instance::{Dynamics, Evaluator, Structure, Window};

/// A set of situations: invariants must hold of those reached, and `pending` formulas of those in
/// which the goal is awaited.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pool {
    Reached,
    Waiting,
}

pub struct WrittenSystem {
    /// Its axioms include the meaning of the proof's symbols. The other facts are true of every
    /// finite instance, so they are left out.
    pub dynamics: Dynamics,
    /// What the statement's standard structures declare.
    pub roles: Roles,
    /// The statement's `safety`, then the proof's invariants.
    pub invariants: Vec<Term>,
    /// The temporal symbols that nothing here depends on. They are given no meaning.
    pub unrelated: Vec<Symbol>,
    /// Without one, only [`Pool::Reached`] is of use.
    pub wait: Option<Rc<Wait>>,
}

impl WrittenSystem {
    pub fn new(
        terms: &mut Terms,
        statement: &Statement,
        proof: &Proof,
        wait: Option<Rc<Wait>>,
    ) -> Result<WrittenSystem> {
        let mut dynamics = Dynamics::new(terms, statement)?;
        for fact in &proof.facts {
            dynamics.axioms.extend(meaning(terms, fact)?);
        }
        let invariants: Vec<Term> =
            statement.safety.iter().chain(&proof.invariants).map(|formula| formula.term).collect();
        let written = wait.iter().flat_map(|wait| wait.formulas());
        let unrelated = unrelated(terms, written.chain(dynamics.axioms.iter().chain(&invariants).copied()));
        dynamics.foresee(terms, statement, |symbol| !unrelated.contains(&symbol))?;
        dynamics.remember(terms, statement)?;
        Ok(WrittenSystem { dynamics, roles: Roles::new(terms, statement), invariants, unrelated, wait })
    }

    /// The invariants, and then the written `pending` formulas.
    pub fn assertions(&self) -> Vec<(Term, Pool)> {
        let pending =
            self.wait.iter().flat_map(|wait| &wait.pending).map(|&formula| (formula, Pool::Waiting));
        self.invariants.iter().map(|&formula| (formula, Pool::Reached)).chain(pending).collect()
    }

    /// The wait, if it bears on the pool.
    pub fn wait_in(&self, pool: Pool) -> Option<&Wait> {
        if pool == Pool::Waiting { self.wait.as_deref() } else { None }
    }

    /// The parameters of the property, if there is one. They are the first `Param`s.
    pub fn params(&self) -> &[Binder] {
        self.wait.as_ref().map_or(&[], |wait| &wait.params)
    }

    /// The zeros that nothing but the inits mentions. A formula with one tends to fit only a small window.
    pub fn idle_zeros(&self, terms: &Terms) -> Vec<Symbol> {
        if !tuning().idle_zeros {
            return Vec::new();
        }
        let written = self
            .wait
            .iter()
            .flat_map(|wait| wait.formulas().filter(|&formula| formula != wait.whenever || !wait.from_start));
        let formulas = self
            .dynamics
            .steps
            .iter()
            .map(|step| step.0)
            .chain(self.invariants.iter().copied())
            .chain(written);
        let used: FxHashSet<Symbol> = formulas.flat_map(|formula| symbols_in(terms, formula)).collect();
        Window::all(terms)
            .iter()
            .filter_map(|window| Some(window.symbols?.zero))
            .filter(|zero| !used.contains(zero))
            .collect()
    }

    /// The formulas that say which sorts matter.
    pub fn formulas(&self) -> Vec<Term> {
        let mut formulas = vec![self.dynamics.init];
        formulas.extend(self.dynamics.steps.iter().map(|step| step.0));
        formulas.extend(&self.dynamics.axioms);
        match &self.wait {
            Some(wait) => {
                formulas.extend([wait.whenever, wait.eventually]);
                formulas.extend(wait.assumptions.iter().map(|assumption| assumption.met));
            }
            None => formulas.extend(&self.invariants),
        }
        formulas
    }

    /// A step as a reader is shown it, with the move that makes it. If nothing changes, only the state.
    pub fn trace(&self, terms: &Terms, found: &Structure) -> Trace {
        let mut taken = None;
        if found.now != found.next {
            taken = self.dynamics.move_between(terms, found.world(), &mut Evaluator::default());
        }
        let bindings = Binding::all(self.params(), &Vec::from_iter(found.params.values().copied()));
        let states = [&found.now].into_iter().chain(taken.as_ref().map(|_| &found.next)).cloned().collect();
        Trace {
            sizes: found.sizes.clone(),
            bindings,
            states,
            moves: Vec::from_iter(taken),
            loops_to: None,
            shifts: Vec::new(),
        }
    }
}

/// The temporal symbols that the formulas do not depend on.
fn unrelated(terms: &Terms, formulas: impl Iterator<Item = Term>) -> Vec<Symbol> {
    let mut needed: FxHashSet<Symbol> = formulas.flat_map(|formula| symbols_in(terms, formula)).collect();
    let mut others = Vec::new();
    for (&symbol, meaning) in terms.meanings().iter().rev() {
        match *meaning {
            Meaning::Until { left, right } if needed.contains(&symbol) => {
                needed.extend([left, right].into_iter().flat_map(|part| symbols_in(terms, part)));
            }
            Meaning::Until { .. } => others.push(symbol),
            _ => {}
        }
    }
    others
}

/// What a fact says of the symbol that it introduces, if it introduces one.
fn meaning(terms: &mut Terms, fact: &Fact) -> Result<Option<Term>> {
    let (Fact::Witness { symbol, such_that: body } | Fact::Define { symbol, body }) = *fact else {
        return Ok(None);
    };
    let decl = terms.symbols()[symbol.0 as usize].clone();
    let args = terms.params(0, &decl.args)?;
    let value = terms.add(Op::Now(symbol), args.clone())?;
    let at_args = if let Fact::Define { .. } = fact {
        terms.equal(value, body)?
    } else {
        let any = terms.params(args.len(), &[decl.result])?;
        let possible = terms.exists(&any, body)?;
        let chosen = terms.replace(body, &any, &[value])?;
        terms.implies(possible, chosen)?
    };
    terms.forall(&args, at_args).map(Some)
}
