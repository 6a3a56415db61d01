//! What no run reaches: the transitions that the survey did not see taken, and other formulas.

use kernel::{Op, Result, Symbol, System, Term};
use rustc_hash::FxHashSet;

use super::survey::Survey;
use crate::base::doubts::DeadTransition;
use crate::base::report::{Outcome, Report};
use crate::base::{hypotheses, symbols_in, tuning};
use crate::knowledge::Workspace;

pub(super) struct Unreachable<'a, 'b> {
    pub workspace: &'a mut Workspace<'b>,
    pub report: &'a Report,
}

impl Unreachable<'_, '_> {
    pub fn is_proved(&self) -> bool {
        matches!(self.report.outcome, Outcome::Proved { .. })
    }

    /// What holds in every reachable state, provided that the `dead` transitions are never taken:
    /// the axioms, the invariants if they are proved, and the inits about symbols that no other changes.
    pub fn known(&mut self, dead: &[u32]) -> Result<Term> {
        let statement = &self.workspace.model.statement;
        let System { mut axioms, init } = System::new(&mut self.workspace.terms, statement)?;
        let invariants = statement.safety.iter().chain(&self.report.proof.invariants);
        if self.is_proved() {
            axioms.extend(invariants.map(|invariant| invariant.term));
        }
        let alive =
            (0..).zip(&statement.transitions).filter(|(number, _)| dead.binary_search(number).is_err());
        let derived = statement.derived.iter().map(|derived| &derived.symbol);
        let changing: FxHashSet<&Symbol> =
            alive.flat_map(|(_, transition)| &transition.modifies).chain(derived).collect();
        let mut inits = Vec::new();
        for init in hypotheses(&self.workspace.terms, init) {
            let kernel::Node { op, args } = self.workspace.terms.node(init).clone();
            let Op::Forall(_) = op else {
                inits.push(init);
                continue;
            };
            for part in hypotheses(&self.workspace.terms, args[0]) {
                inits.push(self.workspace.terms.add(op.clone(), vec![part])?);
            }
        }
        let stays = |init: &Term| {
            symbols_in(&self.workspace.terms, *init).iter().all(|symbol| !changing.contains(symbol))
        };
        axioms.extend(inits.into_iter().filter(stays));
        self.workspace.terms.add(Op::And, axioms)
    }

    pub fn excludes(&mut self, known: Term, formula: Term) -> Result<bool> {
        let Workspace { terms, ledger, deadline, .. } = self.workspace;
        let given = terms.and([known, formula])?;
        let nothing = terms.or([])?;
        Ok(ledger.refute_aside(terms, given, nothing, tuning().dead_transition_work, deadline).is_some())
    }

    /// The largest set of which none can be the first to be taken.
    fn never_taken(&mut self, survey: &Survey) -> Result<Vec<u32>> {
        let statement = &self.workspace.model.statement;
        let mut dead = survey.untaken.clone();
        for round in 0.. {
            if dead.is_empty() || !tuning().dead_transition_rounds.has_room(round) {
                return Ok(Vec::new());
            }
            let known = self.known(&dead)?;
            let mut still = Vec::new();
            for &number in &dead {
                let transition = &statement.transitions[number as usize];
                let step =
                    kernel::read_in_step(&mut self.workspace.terms, statement, transition, transition.body)?;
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
}
