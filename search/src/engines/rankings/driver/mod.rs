//! Takes a draft through ever wider rounds, hands each finished argument to the prover, and reacts
//! to its verdict.
//!
//! | Module | Job |
//! | --- | --- |
//! | `rounds` | The order in which the search widens. |
//! | `draft` | The parts of one argument, and how they take turns. |
//! | `facts` | Adds the least-element facts that a finished argument needs. |
//! | `prune` | Drops what a finished argument does not need. |

mod draft;
mod facts;
mod prune;
mod rounds;

use kernel::{Proof, Result, Term, Terms};

use crate::base::control::Deadline;
use crate::base::examination::Lead;
use crate::base::log::{Attempt, Engine};
use crate::base::trace::Trace;
use crate::base::tuning;
use crate::engines::rankings::arguments::{Extension, OpenSketch};
use crate::engines::rankings::components::{Admission, paired};
use crate::engines::rankings::context::Context;
use crate::premises::{Ledger, Patience, Settled};
use crate::traces::lasso;
use draft::Draft;
use prune::{Pruned, prune};
use rounds::{COMPONENTS, LAST_GENERAL, ROUNDS, Round};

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
    is_long: bool,
    deadline: &Deadline,
) -> Result<Synthesis> {
    let looks = (ledger.options.jobs == 1 || !is_long) && seed == ledger.options.seed;
    match Draft::new(terms, open, (ledger.options, seed), deadline)? {
        Some(draft) => Driver {
            draft,
            open,
            ledger,
            deadline,
            undecided: Vec::new(),
            setbacks: 0,
            doubts: 0,
            looks,
            is_long,
        }
        .run(),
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
    /// How many found invariants have been given up because the prover decided nothing about them.
    doubts: usize,
    /// Whether it looks for lassos between rounds. Otherwise another thread does, or an earlier pass did.
    looks: bool,
    is_long: bool,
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
            if self.deadline.passed() || !self.draft.context.sampler.has_instances() {
                break;
            }
            let attempt =
                Attempt::begin(Engine::Rankings, || format!("round {} of {}", number + 1, ROUNDS.len()));
            self.draft.enter(round);
            let supported = self.draft.invariants.support_written(&mut self.draft.context)?;
            let OpenSketch { model, sketch, .. } = self.open;
            let is_late = self.is_long && number == ROUNDS.len() - 2 && tuning().dearest_against_stall;
            let stall = if supported { self.draft.stall(is_late)? } else { None };
            if let Some((triggered, lasso)) =
                stall.as_ref().and_then(|state| lasso::near(model, &sketch.property, state, self.deadline))
            {
                return Ok(Synthesis::False { triggered, lasso });
            }
            if stall.is_none() {
                self.draft.explore(round)?;
            }
            while supported
                && stall.is_none()
                && let Some(formulas) = self.draft.grow(self.admission(round))?
            {
                match self.submit(formulas, number < LAST_GENERAL)? {
                    Next::Done(proof) => {
                        attempt.end("proved");
                        return Ok(Synthesis::Found(proof));
                    }
                    Next::Retry => self.draft.ranking.unplace(),
                    Next::Restart => {
                        attempt.end("an argument is undecided, so the ranking starts again");
                        self.draft.ranking.restart();
                        continue 'rounds;
                    }
                    Next::Stop => break 'rounds,
                }
            }
            let components =
                self.draft.ranking.components().iter().filter(|component| component.found).count();
            match (supported, &stall) {
                (false, _) => attempt.end("a written line is not inductive"),
                (true, Some(_)) => attempt.end("a fair run could stand still"),
                (true, None) => attempt.end(format_args!("no argument, with {components} components found")),
            }
            // So many components that lead nowhere would only slow the next round down.
            if number == 0 && tuning().early_restart && self.draft.ranking.is_full(self.admission(round)) {
                self.draft.ranking.restart();
            }
            if number > 0
                && let Some(proof) = self.persevere()
            {
                return Ok(Synthesis::Found(proof));
            }
            let widens = supported && self.draft.has_holes() && self.undecided.is_empty();
            if (number >= LAST_GENERAL && !widens)
                || (!supported && self.draft.invariants.is_contradicted(&mut self.draft.context))
            {
                break;
            }
            if widens
                && self.looks
                && let Some(depth) = round.lasso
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
            focused: round.focused && tuning().focus,
            components: COMPONENTS[usize::from(round.steps > 0)],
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
        let Context { terms, sampler, samples, .. } = &self.draft.context;
        let example = step.map(|step| sampler.system().trace(terms, &samples.structure(step)));
        Ok(Synthesis::GaveUp { partial: partial.proof, lead: Lead { missing, example } })
    }

    fn settle(&mut self, candidate: &mut Extension, patience: Patience) -> Settled {
        candidate.settle(self.draft.context.terms, self.open.model, self.ledger, patience, self.deadline)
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
            if self.setbacks >= tuning().setbacks {
                draft.context.sampler.widen_fully();
            }
            return Ok(Next::Retry);
        };
        let ranks = paired(&mut draft.context, &draft.invariants, &components);
        let mut candidate = draft.extension(ranks, formulas.clone())?;
        candidate.proof.facts.extend(components.iter().filter_map(|component| component.fact.clone()));
        // Out of time, the small instances answer nothing, and every argument seems to hold.
        if self.deadline.passed() {
            return Ok(Next::Stop);
        }
        draft.invariants = invariants;

        let attempt =
            Attempt::begin(Engine::Rankings, || format!("an argument with {} components", components.len()));
        if tuning().helpful_facts {
            self.add_least_facts(&mut candidate, &formulas)?;
        }
        let settled = self.settle(&mut candidate, Patience::BRIEF);
        attempt.end(&settled);
        let Draft { context, ranking, invariants, .. } = &mut self.draft;
        let goes_on = match settled {
            Settled::Valid => return Ok(Next::Done(candidate.proof)),
            Settled::Refused(error) => return Err(error),
            Settled::Invalid(failures) => {
                self.setbacks += 1;
                failures.iter().any(|(_, found)| context.sampler.widen(context.terms, &found.sizes))
                    || ranking.ban(context.terms, &components)
            }
            Settled::Unknown => {
                // A formula may be inductive on finite instances only by an induction that the prover does not see.
                if let Some(formula) = candidate.doubtful(context.terms, self.open.model, self.ledger)?
                    && tuning().doubt_invariants
                    && tuning().doubted_invariants.has_room(self.doubts)
                    && invariants.doubt(context, formula)?
                {
                    self.undecided.extend((self.doubts == 0).then_some((candidate, Patience::BRIEF)));
                    self.doubts += 1;
                    return Ok(if invariants.keep_inductive(context)? { Next::Retry } else { Next::Stop });
                }
                self.undecided.push((candidate, Patience::BRIEF));
                let goes_on = tuning().undecided_arguments.has_room(self.undecided.len())
                    && ranking.ban(context.terms, &components);
                if self.undecided.len() >= 2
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
        let goes_on = goes_on && self.draft.invariants.keep_inductive(&mut self.draft.context)?;
        Ok(if goes_on { Next::Retry } else { Next::Stop })
    }
}
