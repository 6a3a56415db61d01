//! The hypotheses of one argument's premises, as formulas for finite instances.

use kernel::{Binder, Fact, Op, Proof, Result, Sort, Tense, Term, Terms};
use syntax::{Model, Sketch};

use super::patterns::subterms;
use super::view::View;
use crate::finite::{Dynamics, sorts_of};

/// A fairness assumption. Its parameters follow the property's.
pub(super) struct Assumption {
    pub sorts: Vec<Sort>,
    pub met: Term,
    /// Whether a lemma can weaken it, for which it must not mention the property's parameters.
    pub may_lapse: bool,
}

pub(super) struct Problem {
    pub params: Vec<Binder>,
    /// Its axioms include the meaning of the proof's symbols. The other facts are true of every
    /// finite instance, so they are left out.
    pub dynamics: Dynamics,
    /// The invariants and `pending` formulas that were given.
    pub invariants: Vec<Term>,
    pub pending: Vec<Term>,
    pub whenever: Term,
    /// Whether `whenever` is the initial condition.
    pub from_start: bool,
    pub eventually: Term,
    /// The goal is not reached in this state; and not by this step.
    pub waits_now: Term,
    pub waits_on: Term,
    pub assumptions: Vec<Assumption>,
    pub view: View,
    /// The constants that fairness speaks of and every transition may change. They say who moves
    /// next, which seldom matters to a proof.
    pub schedulers: Vec<Term>,
}

impl Problem {
    pub fn new(
        terms: &mut Terms,
        model: &Model,
        proof: &Proof,
        sketch: &Sketch,
        pending: &[Term],
    ) -> Result<Problem> {
        let (statement, property) = (&model.statement, &sketch.property);
        let mut dynamics = Dynamics::new(terms, statement)?;
        for fact in &proof.facts {
            dynamics.axioms.extend(meaning(terms, fact)?);
        }
        let fairness = property.fairness.iter();
        let mut assumptions: Vec<Assumption> = fairness
            .map(|fair| {
                let may_lapse = !mentions_params(terms, fair.formula, property.params.len());
                Assumption { sorts: sorts_of(&fair.params), met: fair.formula, may_lapse }
            })
            .collect();
        for &used in &sketch.uses {
            let used = &model.sketches[used as usize].property;
            let sorts = sorts_of(&used.params);
            let own = terms.params(property.params.len(), &sorts)?;
            assumptions.push(Assumption {
                sorts,
                met: terms.substitute(used.eventually, &own)?,
                may_lapse: false,
            });
        }
        let truth = terms.and([])?;
        if assumptions.is_empty() {
            assumptions.push(Assumption { sorts: Vec::new(), met: truth, may_lapse: false });
        }
        let is_scheduler = |node: &kernel::Node| {
            let always_changes =
                |symbol| statement.transitions.iter().all(|transition| transition.modifies.contains(symbol));
            matches!(&node.op, Op::Now(symbol) if node.args.is_empty() && always_changes(symbol))
        };
        let one_state = property.fairness.iter().filter(|fair| terms.tense(fair.formula) < Tense::Step);
        let schedulers = one_state.flat_map(|fair| subterms(terms, fair.formula, is_scheduler)).collect();
        let waiting = terms.not(property.eventually)?;
        let two_state = terms.tense(waiting) == Tense::Step;
        Ok(Problem {
            params: property.params.clone(),
            invariants: statement
                .safety
                .iter()
                .chain(&proof.invariants)
                .map(|formula| formula.term)
                .collect(),
            pending: pending.to_vec(),
            whenever: property.whenever.unwrap_or(dynamics.init),
            from_start: property.whenever.is_none(),
            eventually: property.eventually,
            waits_now: if two_state { truth } else { waiting },
            waits_on: if two_state { waiting } else { terms.prime(waiting)? },
            assumptions,
            dynamics,
            schedulers,
            view: View::new(model, &property.name),
        })
    }

    /// The number of the first `Param` after the property's.
    pub fn first(&self) -> usize {
        self.params.len()
    }

    /// The formulas that say which sorts matter.
    pub fn formulas(&self) -> Vec<Term> {
        let mut formulas = vec![self.dynamics.init, self.whenever, self.eventually];
        formulas.extend(
            self.dynamics.steps.iter().map(|step| step.0).chain(self.dynamics.axioms.iter().copied()),
        );
        formulas.extend(self.assumptions.iter().map(|assumption| assumption.met));
        formulas
    }
}

/// Whether the term has one of the first `count` `Param`s.
pub(super) fn mentions_params(terms: &Terms, term: Term, count: usize) -> bool {
    !subterms(terms, term, |node| matches!(node.op, Op::Param(index, _) if (index as usize) < count))
        .is_empty()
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
        let (possible, chosen) = (terms.exists(&any, body)?, terms.replace(body, &any, &[value])?);
        terms.implies(possible, chosen)?
    };
    terms.forall(&args, at_args).map(Some)
}
