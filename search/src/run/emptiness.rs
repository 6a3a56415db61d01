//! Proves that what the survey did not find cannot be: a step of some transition, a trigger, or a
//! fair trace. That decides the wording of a warning, and nothing in a certificate.

use std::time::Duration;

use kernel::{Op, Property, Result, Symbol, System, Term, Terms};
use rustc_hash::FxHashSet;
use syntax::{Model, Plan, Rank, Sketch};

use super::argue::Run;
use super::survey::Survey;
use crate::base::control::{Deadline, MILLISECOND, Persistence};
use crate::base::examination::{DeadTransition, EmptyClaim, Lack};
use crate::base::report::{Outcome, Report};
use crate::base::{hypotheses, symbols_in};
use crate::finite::{naturals, sorts_of};
use crate::premises::Ledger;
use crate::traces::fairness::Occasion;

/// Each round frees only the transitions that those of the last one enable. A longer chain is taken to be alive.
const MOST_ROUNDS: usize = 12;
/// For a ranking that shows that no trace is fair.
const BRIEF: Duration = Duration::from_secs(2);

pub(super) struct Emptiness<'a, 'b> {
    pub model: &'a Model,
    pub terms: &'a mut Terms,
    pub ledger: &'a mut Ledger<'b>,
    pub report: &'a Report,
    pub deadline: &'a Deadline,
}

impl Emptiness<'_, '_> {
    fn is_proved(&self) -> bool {
        matches!(self.report.outcome, Outcome::Proved { .. })
    }

    /// What holds in every reachable state, provided that the `dead` transitions are never taken:
    /// the axioms, the invariants if they are proved, and the inits about symbols that no other changes.
    fn known(&mut self, dead: &[u32]) -> Result<Term> {
        let statement = &self.model.statement;
        let System { mut axioms, init } = System::new(self.terms, statement)?;
        let invariants = statement.safety.iter().chain(&self.report.proof.invariants);
        axioms.extend(invariants.filter(|_| self.is_proved()).map(|invariant| invariant.term));
        let alive =
            (0..).zip(&statement.transitions).filter(|(number, _)| dead.binary_search(number).is_err());
        let derived = statement.derived.iter().map(|derived| &derived.symbol);
        let changing: FxHashSet<&Symbol> =
            alive.flat_map(|(_, transition)| &transition.modifies).chain(derived).collect();
        let mut inits = Vec::new();
        for init in hypotheses(self.terms, init) {
            let kernel::Node { op, args } = self.terms.node(init).clone();
            let Op::Forall(_) = op else {
                inits.push(init);
                continue;
            };
            for part in hypotheses(self.terms, args[0]) {
                inits.push(self.terms.add(op.clone(), vec![part])?);
            }
        }
        let stays =
            |init: &Term| symbols_in(self.terms, *init).iter().all(|symbol| !changing.contains(symbol));
        axioms.extend(inits.into_iter().filter(stays));
        self.terms.add(Op::And, axioms)
    }

    fn excludes(&mut self, known: Term, formula: Term) -> Result<bool> {
        let (given, nothing) = (self.terms.and([known, formula])?, self.terms.or([])?);
        Ok(self.ledger.refute_aside(self.terms, (given, nothing), 3 * MILLISECOND, self.deadline).is_some())
    }

    /// The largest set of which none can be the first to be taken.
    fn never_taken(&mut self, survey: &Survey) -> Result<Vec<u32>> {
        let (statement, mut dead) = (&self.model.statement, survey.untaken.clone());
        for round in 0.. {
            if dead.is_empty() || round == MOST_ROUNDS {
                return Ok(Vec::new());
            }
            let (known, mut still) = (self.known(&dead)?, Vec::new());
            for &number in &dead {
                let transition = &statement.transitions[number as usize];
                let step = kernel::read_in_step(self.terms, statement, transition, transition.body)?;
                still.extend(self.excludes(known, step)?.then_some(number));
            }
            if still.len() == dead.len() {
                break;
            }
            dead = still;
        }
        Ok(dead)
    }

    pub fn dead_transitions(&mut self, survey: &Survey) -> Result<Vec<DeadTransition>> {
        let dead = self.never_taken(survey)?;
        let judge = |&transition: &u32| match dead.binary_search(&transition) {
            Ok(_) => Some(DeadTransition { transition, searched: None }),
            Err(_) => survey.searched.map(|steps| DeadTransition { transition, searched: Some(steps) }),
        };
        Ok(survey.untaken.iter().filter_map(judge).collect())
    }

    pub fn empty_claims(&mut self, survey: &Survey, dead: &[DeadTransition]) -> Vec<EmptyClaim> {
        let dead: Vec<u32> =
            dead.iter().filter(|dead| dead.searched.is_none()).map(|dead| dead.transition).collect();
        let mut empty = Vec::new();
        for ((number, property), found) in
            (0..).zip(&self.model.statement.properties).zip(&survey.fair_traces)
        {
            let is_shown = match &self.report.outcome {
                // A certificate cannot hold a trace over a natural sort.
                Outcome::Proved { matched, .. } if naturals(self.terms).is_empty() => {
                    matched.envelope().annex.fair_traces[number as usize].is_some()
                }
                Outcome::False { property: name, .. } => found.is_ok() || *name == property.name,
                _ => found.is_ok(),
            };
            if !is_shown {
                let lack = found.clone().err().flatten();
                let certain =
                    lack.as_ref().is_some_and(|lack| self.is_certain(property, lack, &dead).unwrap_or(false));
                empty.push(EmptyClaim { property: number, lack, certain });
            }
        }
        empty
    }

    /// No trace is fair after the trigger just if "eventually false" holds.
    fn is_certain(&mut self, property: &Property, lack: &Lack, dead: &[u32]) -> Result<bool> {
        let Occasion { start, property } = &Occasion::of(self.terms, &self.model.statement, property)?;
        let mut never = Property { eventually: self.terms.or([])?, ..property.clone() };
        match (lack, property.whenever) {
            (Lack::Trigger, Some(whenever)) => {
                let (known, params) = (self.known(dead)?, self.terms.params(0, &sorts_of(&property.params))?);
                let triggered = self.terms.substitute(whenever, &params)?;
                return self.excludes(known, triggered);
            }
            (Lack::Lasso(lines), _) => {
                never.fairness = lines.iter().map(|&line| property.fairness[line as usize].clone()).collect();
                never.whenever = Some(self.terms.and([])?);
            }
            (Lack::Assumptions, _) => never.whenever = *start,
            _ => {}
        }
        let mut variant = Model { terms: self.terms.clone(), ..self.model.clone() };
        if self.is_proved() {
            variant.proof = kernel::Proof { arguments: Vec::new(), ..self.report.proof.clone() };
        } else {
            (variant.statement.safety, variant.proof.invariants) = Default::default();
        }
        (variant.statement.always, variant.statement.properties) = (Vec::new(), vec![never.clone()]);
        let plan = Plan::Ranked { pending: Vec::new(), helpful: None, rank: Rank::Hole };
        variant.sketches = vec![Sketch { property: never, uses: Vec::new(), plan }];
        Ok(Run::new(&variant, self.terms, self.ledger, &self.deadline.within(BRIEF))
            .aside(Some(Persistence::Brief))
            .establish(&[])?
            .is_none())
    }
}
