//! What is written of the wait for a goal, as formulas for finite instances.

use kernel::{Binder, Meaning, Node, Op, Result, Sort, Tense, Term, Terms};
use syntax::{Model, Plan, Rank, Sketch, subterms};

use super::eventualities::eventualities;
use crate::base::hypotheses;
use crate::instance::measure::measured_terms;
use crate::instance::{Watch, sorts_of};

/// A fairness assumption. Its parameters follow the property's.
pub struct Assumption {
    pub sorts: Vec<Sort>,
    pub met: Term,
    /// If it is no assumption of the property, the temporal formula whose fulfilment it awaits.
    pub owed: Option<Term>,
}

pub struct Wait {
    pub params: Vec<Binder>,
    pub whenever: Term,
    /// Whether `whenever` implies the initial condition; and whether no invariant can then add to it.
    pub from_start: bool,
    pub is_self_contained: bool,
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
    /// One for each assumption, in its scope.
    pub helpful: Option<Vec<Term>>,
    pub rank: Rank,
}

impl Wait {
    /// `None` if the sketch is a chain, which leaves the waiting to other arguments.
    pub fn new(terms: &mut Terms, model: &Model, sketch: &Sketch) -> Result<Option<Wait>> {
        let Plan::Ranked { pending, mut helpful, rank } = sketch.plan.clone() else { return Ok(None) };
        let statement = &model.statement;
        let property = &sketch.property;
        let fairness = property.fairness.iter();
        let mut assumptions: Vec<Assumption> = fairness
            .map(|fair| Assumption { sorts: sorts_of(&fair.params), met: fair.formula, owed: None })
            .collect();
        for &used in &sketch.uses {
            let used = &model.sketches[used as usize].property;
            let sorts = sorts_of(&used.params);
            let own = terms.params(property.params.len(), &sorts)?;
            assumptions.push(Assumption { sorts, met: terms.substitute(used.eventually, &own)?, owed: None });
        }
        let truth = terms.and([])?;
        if assumptions.is_empty() {
            assumptions.push(Assumption { sorts: Vec::new(), met: truth, owed: None });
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
        let first = property.params.len();
        let init = terms.and(statement.inits.iter().map(|init| init.term))?;
        let whenever = property.whenever.unwrap_or(init);
        let awaited = match &mut helpful {
            Some(written) => {
                written[assumptions.len()..].iter_mut().map(|helps| opened(terms, helps, first)).collect()
            }
            None => {
                let asserted = assumptions.iter().map(|assumption| assumption.met).chain([whenever, waiting]);
                eventualities(terms, asserted.chain(pending.iter().copied()).collect(), first)
            }
        };
        for (owed, sorts) in awaited? {
            assumptions.push(Assumption { sorts, met: kernel::fulfilled(terms, owed)?, owed: Some(owed) });
        }
        let conjuncts = hypotheses(terms, whenever);
        let inits = hypotheses(terms, init);
        let from_start =
            whenever == init || !inits.is_empty() && inits.iter().all(|init| conjuncts.contains(init));
        let has_ghosts = terms.meanings().values().any(|meaning| matches!(meaning, Meaning::Ghost { .. }));
        Ok(Some(Wait {
            params: property.params.clone(),
            whenever,
            from_start,
            is_self_contained: from_start && !has_ghosts,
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

    pub fn watch(&self, terms: &mut Terms) -> Result<Watch> {
        Ok(Watch { begins: terms.and([self.whenever, self.waits_now])?, lasts: self.waits_on })
    }

    /// Whether its goal, or the temporal claim that it stands for, says that a symbol has one value at two tuples.
    pub fn is_about_agreement(&self, terms: &Terms) -> bool {
        let temporal = terms.meanings().keys().filter_map(|&symbol| terms.until(symbol)).flatten();
        subterms(terms, temporal.chain([self.eventually])).into_iter().any(|part| match terms.node(part) {
            Node { op: Op::Eq, args } => {
                let [left, right] = [&terms.node(args[0]).op, &terms.node(args[1]).op];
                matches!(left, Op::Now(_)) && left == right
            }
            _ => false,
        })
    }

    /// All that is written of the wait.
    pub fn formulas(&self) -> impl Iterator<Item = Term> {
        let sketched = self.pending.iter().chain(self.helpful.iter().flatten()).copied();
        let assumed = self.assumptions.iter().map(|assumption| assumption.met);
        [self.whenever, self.eventually]
            .into_iter()
            .chain(assumed)
            .chain(sketched)
            .chain(measured_terms(&self.rank))
    }

    /// A formula for each assumption, as the kernel takes them.
    pub fn closed(&self, terms: &mut Terms, formulas: Vec<Term>) -> Result<Vec<Term>> {
        let mut closed = Vec::new();
        let never = terms.or([])?;
        for (assumption, helps) in self.assumptions.iter().zip(formulas) {
            if assumption.owed.is_none() {
                closed.push(helps);
            } else if helps != never {
                let own = terms.params(self.params.len(), &assumption.sorts)?;
                closed.push(terms.forall(&own, helps)?);
            }
        }
        Ok(closed)
    }
}

/// Takes the quantifier off an `await` line. Returns what it awaits, and the sorts of its variables.
fn opened(terms: &mut Terms, helps: &mut Term, first: usize) -> Result<(Term, Vec<Sort>)> {
    let mut sorts = Vec::new();
    if let Op::Forall(bound) = terms.node(*helps).op.clone() {
        let own = terms.params(first, &bound)?;
        (*helps, sorts) = (terms.instantiate(*helps, &own)?, bound);
    }
    let node = terms.node(*helps);
    Ok((if node.op == Op::And { node.args[0] } else { *helps }, sorts))
}

/// Whether the term has one of the first `count` `Param`s.
pub fn mentions_params(terms: &Terms, term: Term, count: usize) -> bool {
    let is_early = |part| matches!(terms.node(part).op, Op::Param(index, _) if (index as usize) < count);
    subterms(terms, [term]).into_iter().any(is_early)
}
