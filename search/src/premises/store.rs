//! The refutations found so far. One serves any premise that has its goal and the hypotheses that
//! it uses, so adding a fact or editing a lemma leaves most evidence valid.

use kernel::evidence::{Refutation, Step};
use kernel::{Matched, Op, Term, Terms};
use rustc_hash::FxHashMap;

use crate::base::hypotheses;
use crate::base::transfer::Transfer;

/// A refutation, with the hypothesis that each of its cases of `given` stands for. There are none
/// if `given` is not a conjunction.
#[derive(Clone)]
pub(crate) struct Evidence {
    refutation: Refutation,
    hypotheses: Vec<Option<Term>>,
    /// It comes from the previous certificate.
    reused: bool,
}

impl Evidence {
    pub fn new(terms: &Terms, given: Term, refutation: Refutation) -> Evidence {
        let node = terms.node(given);
        let hypotheses = node.args.iter().filter(|_| node.op == Op::And).copied().map(Some).collect();
        Evidence { refutation, hypotheses, reused: false }
    }

    /// The same proof, for a goal that is a disjunction whose argument `case` is this one's goal.
    /// Two steps go first, to derive what was clause 1, and one more term is listed before all but
    /// the first.
    fn weakened(&self, case: u32) -> Evidence {
        let mut weakened = self.clone();
        for step in &mut weakened.refutation.steps {
            let positions: Vec<&mut u32> = match step {
                Step::Build { args: positions, .. } | Step::Chain { path: positions } => {
                    positions.iter_mut().collect()
                }
                Step::Define { term, .. } | Step::Exhaust { term } | Step::Skolem { universal: term, .. } => {
                    vec![term]
                }
                Step::Instance { universal, args } => args.iter_mut().chain([universal]).collect(),
                Step::Congruence { left, right } | Step::Distinct { left, right } => vec![left, right],
                Step::Resolve { clause, reasons } => {
                    clause.iter_mut().for_each(|code| *code += 2 * u32::from(*code >= 2));
                    reasons.iter_mut().for_each(|reason| *reason += 2 * u32::from(*reason > 0));
                    Vec::new()
                }
            };
            positions.into_iter().for_each(|position| *position += u32::from(*position > 0));
        }
        let prefix = [Step::Define { term: 1, case }, Step::Resolve { clause: vec![5], reasons: vec![2] }];
        weakened.refutation.steps.splice(0..0, prefix);
        weakened
    }

    /// The same steps, taking the hypotheses from a list in which they have other positions.
    fn renumbered(&self, hypotheses: &[Term]) -> Option<Refutation> {
        let mut refutation = self.refutation.clone();
        for step in &mut refutation.steps {
            if let Step::Define { term: 0, case } = step
                && !self.hypotheses.is_empty()
            {
                let wanted = (*self.hypotheses.get(*case as usize)?)?;
                *case = hypotheses.iter().position(|&hypothesis| hypothesis == wanted)? as u32;
            }
        }
        Some(refutation)
    }
}

#[derive(Default)]
pub(crate) struct EvidenceStore {
    by_goal: FxHashMap<Term, Vec<Evidence>>,
    /// For a `given` and a goal: evidence that `replay` has accepted, and whether it is reused.
    checked: FxHashMap<(Term, Term), (Refutation, bool)>,
}

impl EvidenceStore {
    pub fn add(&mut self, goal: Term, evidence: Evidence) {
        self.by_goal.entry(goal).or_default().push(evidence);
    }

    /// Takes over all the evidence of a certificate that makes sense over `terms`.
    pub fn import(&mut self, terms: &mut Terms, previous: &Matched) {
        let mut transfer = Transfer::new(previous.terms(), terms);
        let certificate = previous.certificate();
        for (premise, refutation) in certificate.premises.iter().zip(certificate.evidence.iter().flatten()) {
            let mut refutation = refutation.clone();
            let translated = refutation.steps.iter_mut().try_for_each(|step| match step {
                Step::Build { op, .. } => transfer.op(op).map(|copy| *op = copy),
                _ => Some(()),
            });
            let Evidence { refutation, hypotheses, .. } =
                Evidence::new(previous.terms(), premise.given, refutation);
            let hypotheses =
                hypotheses.into_iter().map(|hypothesis| transfer.term(terms, hypothesis?)).collect();
            if let Some(goal) = translated.and(transfer.term(terms, premise.goal)) {
                self.add(goal, Evidence { refutation, hypotheses, reused: true });
            }
        }
    }

    /// Evidence that `replay` accepts for the premise, and whether it is reused.
    pub fn find(&mut self, terms: &mut Terms, given: Term, goal: Term) -> Option<&(Refutation, bool)> {
        if !self.checked.contains_key(&(given, goal)) {
            let hypotheses = hypotheses(terms, given);
            let node = terms.node(goal).clone();
            let known = |goal: Term| self.by_goal.get(&goal).into_iter().flatten();
            let disjuncts = node.args.iter().zip(0..).filter(|_| node.op == Op::Or);
            let weakened =
                disjuncts.flat_map(|(&part, case)| known(part).map(move |evidence| evidence.weakened(case)));
            let found = known(goal).cloned().chain(weakened).find_map(|evidence| {
                let refutation = evidence.renumbered(&hypotheses)?;
                replay::refute(terms, given, goal, &refutation).ok().map(|()| (refutation, evidence.reused))
            })?;
            self.checked.insert((given, goal), found);
        }
        self.checked.get(&(given, goal))
    }
}
