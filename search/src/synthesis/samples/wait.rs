//! What is written of the wait for a goal, as formulas for finite instances.

use kernel::{Binder, Op, Result, Sort, Tense, Term, Terms};
use syntax::{Model, Plan, Rank, Sketch, subterms};

use crate::finite::sorts_of;

/// A fairness assumption. Its parameters follow the property's.
pub struct Assumption {
    pub sorts: Vec<Sort>,
    pub met: Term,
    /// Whether a lemma can weaken it, for which it must not mention the property's parameters.
    pub may_lapse: bool,
}

pub struct Wait {
    pub params: Vec<Binder>,
    pub whenever: Term,
    /// Whether `whenever` is the initial condition.
    pub from_start: bool,
    pub eventually: Term,
    /// The goal is not reached in this state; and not by this step.
    pub waits_now: Term,
    pub waits_on: Term,
    pub assumptions: Vec<Assumption>,
    /// The constants that fairness speaks of and every transition may change. They say who moves
    /// next, which seldom matters to a proof.
    pub schedulers: Vec<Term>,
    /// What the sketch says of the proof.
    pub pending: Vec<Term>,
    pub helpful: Option<Vec<Term>>,
    pub rank: Rank,
}

impl Wait {
    /// `None` if the sketch is a chain, which leaves the waiting to other arguments.
    pub fn new(terms: &mut Terms, model: &Model, sketch: &Sketch, init: Term) -> Result<Option<Wait>> {
        let Plan::Ranked { pending, helpful, rank } = sketch.plan.clone() else { return Ok(None) };
        let (statement, property) = (&model.statement, &sketch.property);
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
        let is_scheduler = |&term: &Term| {
            let node = terms.node(term);
            let always_changes =
                |symbol| statement.transitions.iter().all(|transition| transition.modifies.contains(symbol));
            matches!(&node.op, Op::Now(symbol) if node.args.is_empty() && always_changes(symbol))
        };
        let one_state = property.fairness.iter().filter(|fair| terms.tense(fair.formula) < Tense::Step);
        let schedulers =
            one_state.flat_map(|fair| subterms(terms, [fair.formula])).filter(is_scheduler).collect();
        let waiting = terms.not(property.eventually)?;
        let two_state = terms.tense(waiting) == Tense::Step;
        Ok(Some(Wait {
            params: property.params.clone(),
            whenever: property.whenever.unwrap_or(init),
            from_start: property.whenever.is_none(),
            eventually: property.eventually,
            waits_now: if two_state { truth } else { waiting },
            waits_on: if two_state { waiting } else { terms.prime(waiting)? },
            assumptions,
            schedulers,
            pending,
            helpful,
            rank,
        }))
    }
}

/// Whether the term has one of the first `count` `Param`s.
pub fn mentions_params(terms: &Terms, term: Term, count: usize) -> bool {
    let is_early = |part| matches!(terms.node(part).op, Op::Param(index, _) if (index as usize) < count);
    subterms(terms, [term]).into_iter().any(is_early)
}
