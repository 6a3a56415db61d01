//! Takes a draft through ever wider rounds, hands each finished argument to the prover, and reacts
//! to its verdict.
//!
//! | Module | Job |
//! | --- | --- |
//! | `rounds` | The order in which the search widens. |
//! | `draft` | The parts of one argument, and how they take turns. |
//! | `prune` | Drops what a finished argument does not need. |

mod draft;
mod prune;
mod rounds;

use kernel::{Proof, Result, Term, Terms};

use crate::base::control::Deadline;
use crate::base::examination::Lead;
use crate::base::trace::Trace;
use crate::premises::{Ledger, Patience, Settled};
use crate::synthesis::arguments::{Extension, OpenSketch};
use crate::synthesis::materials::Materials;
use crate::synthesis::rankings::{Admission, paired};
use crate::traces::lasso;
use draft::Draft;
use prune::{Pruned, prune};
use rounds::{LAST_GENERAL, ROUNDS, Round};

/// Arguments that the prover may leave undecided before it gets more time for them.
const UNDECIDED: usize = 4;
/// Setbacks after which the large instance is asked everything.
const SETBACKS: usize = 4;

pub(crate) enum Synthesis {
    /// The new argument holds on all the small instances, and the prover has not refuted it.
    Found(Proof),
    False {
        triggered: usize,
        lasso: Trace,
    },
    /// The new argument has the best partial ranking.
    GaveUp {
        partial: Proof,
        lead: Lead,
    },
}

/// Extends a proof by the argument for a sketch, with the invariants, facts and hints that
/// it needs. The arguments that the sketch uses must be there.
pub(crate) fn complete(
    terms: &mut Terms,
    open: OpenSketch,
    (ledger, seed): (&mut Ledger, u64),
    deadline: &Deadline,
) -> Result<Synthesis> {
    match Draft::new(terms, open, (ledger.options, seed), deadline)? {
        Some(draft) => Driver { draft, open, ledger, deadline, undecided: Vec::new(), setbacks: 0 }.run(),
        None => Ok(Synthesis::Found(open.proof.clone())),
    }
}

struct Driver<'a, 'b> {
    draft: Draft<'a>,
    open: OpenSketch<'a>,
    ledger: &'a mut Ledger<'b>,
    deadline: &'a Deadline,
    /// The proofs on which the prover ran out of patience, and how much it had.
    undecided: Vec<(Extension, Patience)>,
    /// How often a finished argument has failed on a larger instance.
    setbacks: usize,
}

enum Next {
    Done(Proof),
    /// Go on from the ranking so far.
    Retry,
    /// Begin a new ranking, with the stronger invariants of the next round.
    Restart,
    Stop,
}

impl Driver<'_, '_> {
    fn run(mut self) -> Result<Synthesis> {
        'rounds: for (number, round) in ROUNDS.iter().enumerate() {
            if self.deadline.passed() || !self.draft.materials.sampler.has_instances() {
                break;
            }
            self.draft.enter(round)?;
            if std::env::var("TR").is_ok() { eprintln!("TRACE {:.2} round {number}", self.ledger.options.timeout.as_secs_f64() - self.deadline.left().as_secs_f64()); }
            let supported = self.draft.invariants.support_written(&mut self.draft.materials)?;
            let OpenSketch { model, sketch, .. } = self.open;
            let stall = if supported { self.draft.stall()? } else { None };
            if std::env::var("TR").is_ok() { eprintln!("TRACE {:.2} stall {:?}", self.ledger.options.timeout.as_secs_f64() - self.deadline.left().as_secs_f64(), stall.as_ref().map(|s| &s.sizes)); }
            if let Some((triggered, lasso)) = stall.as_ref().and_then(|state| lasso::near(model, &sketch.property, state, self.deadline)) {
                return Ok(Synthesis::False { triggered, lasso });
            }
            while supported && stall.is_none() && let Some(formulas) = self.draft.grow(self.admission(round))? {
                match self.submit(formulas, number < LAST_GENERAL)? {
                    Next::Done(proof) => return Ok(Synthesis::Found(proof)),
                    Next::Retry => self.draft.ranking.unplace(),
                    Next::Restart => {
                        self.draft.ranking.restart();
                        continue 'rounds;
                    }
                    Next::Stop => break 'rounds,
                }
            }
            if number > 0
                && let Some(proof) = self.persevere()
            {
                return Ok(Synthesis::Found(proof));
            }
            let widens = supported && self.draft.has_holes() && self.undecided.is_empty();
            if (number >= LAST_GENERAL && !widens)
                || (!supported && self.draft.invariants.is_contradicted(&mut self.draft.materials))
            {
                break;
            }
            if let Some(depth) = round.lasso.filter(|_| widens)
                && let Some((triggered, lasso)) =
                    lasso::find(model, &sketch.property, depth, self.ledger.options, self.deadline)
            {
                return Ok(Synthesis::False { triggered, lasso });
            }
        }
        self.conclude()
    }

    fn admission(&self, round: &Round) -> Admission {
        Admission {
            focused: round.focused,
            tiers: round.tiers,
            reached_only: round.reached_only && self.setbacks == 0,
        }
    }

    /// The best that there is once the rounds are over.
    fn conclude(mut self) -> Result<Synthesis> {
        while self.undecided.len() > 1 && !self.deadline.passed() {
            if let Some(proof) = self.persevere() {
                return Ok(Synthesis::Found(proof));
            }
        }
        if !self.undecided.is_empty() {
            return Ok(Synthesis::Found(self.undecided.swap_remove(0).0.proof));
        }
        let (partial, missing, step) = self.draft.abandon()?;
        let Materials { terms, sampler, samples, .. } = &self.draft.materials;
        let example = step.map(|step| sampler.system().trace(terms, &samples.structure(step)));
        Ok(Synthesis::GaveUp { partial: partial.proof, lead: Lead { missing, example } })
    }

    fn settle(&mut self, candidate: &mut Extension, patience: Patience) -> Settled {
        candidate.settle(self.draft.materials.terms, self.open.model, self.ledger, patience, self.deadline)
    }

    /// Gives each undecided argument more time than before. Returns one that is valid.
    fn persevere(&mut self) -> Option<Proof> {
        for (mut candidate, patience) in std::mem::take(&mut self.undecided) {
            let patience = patience.tripled();
            match self.settle(&mut candidate, patience) {
                Settled::Valid => return Some(candidate.proof),
                Settled::Unknown => self.undecided.push((candidate, patience)),
                Settled::Invalid(_) | Settled::Refused(_) => {}
            }
        }
        None
    }

    /// Prunes the argument that the draft has reached, and asks the prover about it.
    fn submit(&mut self, formulas: Vec<Term>, may_restart: bool) -> Result<Next> {
        let draft = &mut self.draft;
        let invariants = draft.invariants.clone();
        let Some(Pruned { components, formulas }) = prune(draft, formulas)? else {
            self.setbacks += 1;
            if self.setbacks >= SETBACKS {
                draft.materials.sampler.widen_fully();
            }
            return Ok(Next::Retry);
        };
        let ranks = paired(&mut draft.materials, &draft.invariants, &components);
        let mut candidate = draft.extension(ranks, formulas)?;
        candidate.proof.facts.extend(components.iter().filter_map(|component| component.fact.clone()));
        // Out of time, the small instances answer nothing, and every argument seems to hold.
        if self.deadline.passed() {
            return Ok(Next::Stop);
        }
        draft.invariants = invariants;

        let settled = self.settle(&mut candidate, Patience::BRIEF);
        if std::env::var("TR").is_ok() { let t = &*self.draft.materials.terms; let m = self.open.model; let open: Vec<_> = match &settled { Settled::Invalid(f) => f.iter().map(|f| format!("invalid {:?} {:?}", f.0, f.1.sizes)).collect(), _ => vec![] }; let text = syntax::Printer::new(t, &m.statement, &candidate.proof, &m.definitions).proof_blocks(m, &[candidate.proof.arguments.len() as u32 - 1], false).unwrap_or_default(); let ps = crate::premises::premises(self.draft.materials.terms, &m.statement, &candidate.proof)?; let op: Vec<_> = ps.iter().filter(|p| self.ledger.status(self.draft.materials.terms, p) != crate::Status::Proved).map(|p| p.label).take(5).collect(); eprintln!("TRACE {:.2} submitted {open:?} open {op:?}\n{text}", self.ledger.options.timeout.as_secs_f64() - self.deadline.left().as_secs_f64()); } // TRACE
        let Draft { materials, ranking, .. } = &mut self.draft;
        let goes_on = match settled {
            Settled::Valid => return Ok(Next::Done(candidate.proof)),
            Settled::Refused(error) => return Err(error),
            Settled::Invalid(failures) => {
                self.setbacks += 1;
                failures.iter().any(|(_, found)| materials.sampler.widen(materials.terms, &found.sizes))
                    || ranking.ban(materials.terms, &components)
            }
            Settled::Unknown => {
                self.undecided.push((candidate, Patience::BRIEF));
                let goes_on = self.undecided.len() < UNDECIDED && ranking.ban(materials.terms, &components);
                if self.undecided.len() == 2
                    && let Some(proof) = self.persevere()
                {
                    return Ok(Next::Done(proof));
                }
                if goes_on && may_restart {
                    return Ok(Next::Restart);
                }
                goes_on
            }
        };
        let goes_on = goes_on && self.draft.invariants.keep_inductive(&mut self.draft.materials)?;
        Ok(if goes_on { Next::Retry } else { Next::Stop })
    }
}
