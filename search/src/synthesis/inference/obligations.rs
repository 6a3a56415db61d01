//! Discharges what one lemma owes on one instance, and does without the lemmas that are not needed.

use kernel::Terms;
use rustc_hash::FxHashSet;

use super::induction::{Grounder, Induction};
use super::lemmas::{FailurePoint, LemmaId, Obligation};
use super::proposals::Counterexample;
use super::{Inference, SMALL_INSTANCES};
use crate::base::tuning;
use crate::instance::{Answer, Bit, Structure};
use crate::synthesis::samples::Pool;

/// A solver that has been taken out for one question.
struct Question {
    solver: Induction,
    goal: LemmaId,
    obligation: Obligation,
    failure: Bit,
    effort: u64,
}

impl Inference {
    fn ground<'a>(&'a self, terms: &'a Terms, instance: usize) -> Grounder<'a> {
        Grounder {
            terms,
            features: &self.observations.features,
            instance: &self.observations.instances[instance],
        }
    }

    fn ask(&mut self, terms: &Terms, goal: LemmaId, obligation: Obligation) -> Question {
        let is_sound = |solver: &Induction| {
            !solver.is_full()
                && solver.loaded.iter().filter(|&&id| !self.lemmas[id].is_alive).count()
                    < tuning().refuted_lemmas
        };
        let kept = self.solvers.remove(&obligation).filter(is_sound);
        let ground = self.ground(terms, obligation.0);
        let effort = kept.as_ref().map_or(0, Induction::effort);
        let mut solver = kept.unwrap_or_else(|| Induction::new(ground, &self.problem, obligation.1));
        let failure = solver.failure(ground, &self.lemmas[goal]);
        Question { solver, goal, obligation, failure, effort }
    }

    fn load(&self, terms: &Terms, question: &mut Question, lemmas: &[LemmaId]) {
        for &id in lemmas.iter().filter(|&&id| self.lemmas.serves(id, question.goal, question.obligation.1)) {
            question.solver.load(self.ground(terms, question.obligation.0), id, &self.lemmas[id]);
        }
    }

    /// Those of the loaded lemmas that may be assumed.
    fn hypotheses(&self, question: &Question) -> Vec<LemmaId> {
        let loaded = question.solver.loaded.iter().copied();
        loaded.filter(|&id| self.lemmas.serves(id, question.goal, question.obligation.1)).collect()
    }

    fn finish(&mut self, question: Question) {
        self.work += 20 + question.solver.effort() - question.effort;
        self.solvers.insert(question.obligation, question.solver);
    }

    /// Finds a support, or else adds samples. Returns the step if runs from there break a written formula.
    pub(super) fn discharge(
        &mut self,
        terms: &Terms,
        goal: LemmaId,
        obligation: Obligation,
        needed: &FxHashSet<LemmaId>,
        limit: u64,
    ) -> Option<Structure> {
        let (instance, occasion) = obligation;
        let mut question = self.ask(terms, goal, obligation);
        let earlier =
            self.checked.iter().filter_map(|&other| self.lemmas[goal].supports.get(&(other, occasion)));
        let mut likely: Vec<LemmaId> = earlier.flatten().copied().chain([goal]).collect();
        let is_small = self.checked.iter().take(SMALL_INSTANCES).any(|&own| own == instance);
        let conflicts =
            if is_small { tuning().small_induction_conflicts } else { tuning().induction_conflicts };
        let stuck = loop {
            if question.failure == Bit::FALSE {
                self.lemmas[goal].supports.insert(obligation, Vec::new());
                break None;
            }
            self.load(terms, &mut question, &likely);
            // A lemma that is needed anyway, or is proved, comes free.
            let price = |&id: &LemmaId| {
                (!needed.contains(&id), !self.lemmas[id].is_established, self.lemmas[id].cost)
            };
            let mut hypotheses = self.hypotheses(&question);
            hypotheses.sort_by_cached_key(price);
            let support = match question.solver.solve(question.failure, &hypotheses, conflicts) {
                Answer::Found => None,
                Answer::Impossible => Some(spared(&mut question, &hypotheses, needed)),
                Answer::Unknown => {
                    Some(likely.iter().copied().filter(|id| hypotheses.contains(id)).collect())
                }
            };
            if let Some(support) = support {
                self.lemmas[goal].supports.insert(obligation, support);
                break None;
            }
            let rows = question.solver.rows();
            let pool = self.lemmas[goal].pool;
            if (occasion, pool) == (FailurePoint::Start, Pool::Reached) {
                let block = self.observations.instances[instance].spread(&rows, false, true);
                self.observe(block);
                break None;
            }
            let values = self.observations.instances[instance].read(&rows[0]);
            let unused = |&id: &LemmaId| self.lemmas.serves(id, goal, occasion) && !hypotheses.contains(&id);
            let known = self.against(instance, &values, self.lemmas.alive().filter(unused).collect());
            let price = |&id: &LemmaId| {
                (!needed.contains(&id), !self.lemmas[id].is_established, self.lemmas[id].cost)
            };
            let assumed = if occasion == FailurePoint::Start { Pool::Reached } else { pool };
            let mut lemma = known.into_iter().min_by_key(price);
            if let (None, FailurePoint::Step(transition), true) = (lemma, occasion, self.is_lifting) {
                let causes = question.solver.causes(question.failure);
                let counterexample =
                    Counterexample { instance, transition, row: &rows[0], values: &values, causes };
                lemma = self.block_causes(terms, counterexample, assumed);
                if !self.lemmas[goal].is_alive || self.broken.is_some() {
                    break None;
                }
            }
            let lemma = lemma.or_else(|| self.propose(instance, &values, assumed));
            match lemma {
                Some(lemma) => likely.push(lemma),
                None => break self.accept(&question, &rows),
            }
            if self.work() >= limit || self.problem.deadline.passed() {
                break None;
            }
        };
        let is_dear = question.solver.effort() - question.effort > tuning().dear_question_work;
        if is_dear && self.lemmas.support(goal, obligation).is_some() {
            self.put_off(instance);
        }
        self.finish(question);
        stuck
    }

    /// Makes samples of a counterexample and of runs from it, unless those break a written formula.
    fn accept(&mut self, question: &Question, rows: &[Vec<bool>]) -> Option<Structure> {
        let goal = &self.lemmas[question.goal];
        let block = self.observations.instances[question.obligation.0].spread(
            rows,
            goal.pool == Pool::Waiting,
            false,
        );
        if goal.cost == 0 || self.observations.contradicted(&block).is_some() {
            return Some(question.solver.structure());
        }
        self.observe(block);
        None
    }

    /// For roots that hold. Drops each lemma, dearest first, without which the others still do.
    pub fn minimise(&mut self, terms: &Terms, roots: &[LemmaId]) {
        let mut candidates = self.lemmas.closure(roots);
        candidates.retain(|&id| self.lemmas[id].cost > 0);
        candidates.sort_by_key(|&id| std::cmp::Reverse((self.lemmas[id].cost, id)));
        for spare in candidates {
            let mut others = self.lemmas.closure(roots);
            others.retain(|&id| id != spare);
            others.sort_by_key(|&id| self.lemmas[id].cost);
            let mut debts: Vec<(Obligation, LemmaId)> = Vec::new();
            for obligation in self
                .checked
                .iter()
                .flat_map(|&instance| self.occasions().map(move |occasion| (instance, occasion)))
            {
                let rests = |&&id: &&LemmaId| {
                    self.lemmas.support(id, obligation).is_some_and(|support| support.contains(&spare))
                };
                debts.extend(others.iter().filter(rests).map(|&id| (obligation, id)));
            }
            for (obligation, goal) in debts {
                let mut question = self.ask(terms, goal, obligation);
                self.load(terms, &mut question, &others);
                let hypotheses: Vec<LemmaId> =
                    others.iter().copied().filter(|&id| self.lemmas.serves(id, goal, obligation.1)).collect();
                let is_spare =
                    question.solver.solve(question.failure, &hypotheses, tuning().induction_conflicts)
                        == Answer::Impossible;
                if is_spare {
                    self.lemmas[goal].supports.insert(obligation, question.solver.blamed(&hypotheses));
                }
                self.finish(question);
                if !is_spare {
                    break;
                }
            }
        }
    }
}

/// After the answer `Impossible`: the hypotheses that it takes, with as few as can be that are not yet needed.
/// They are in order of preference.
fn spared(question: &mut Question, hypotheses: &[LemmaId], needed: &FxHashSet<LemmaId>) -> Vec<LemmaId> {
    let mut support = question.solver.blamed(hypotheses);
    for spare in support.clone().into_iter().rev().filter(|id| !needed.contains(id)) {
        let rest: Vec<LemmaId> = hypotheses
            .iter()
            .copied()
            .filter(|id| *id != spare && (needed.contains(id) || support.contains(id)))
            .collect();
        if support.contains(&spare)
            && question.solver.solve(question.failure, &rest, tuning().sparing_conflicts)
                == Answer::Impossible
        {
            support = question.solver.blamed(&rest);
        }
    }
    support
}
