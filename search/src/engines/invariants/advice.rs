//! Tells the prover which of the found invariants each premise needed on the small instances.

use kernel::{Label, Term};
use rustc_hash::FxHashMap;

use crate::knowledge::Candidate;
use crate::knowledge::cone::Cone;
use crate::premises::Advice;
use crate::synthesis::inference::{Inference, LemmaId};

/// A found invariant, with the lemmas that it stands for.
pub(super) struct Line {
    pub formula: Term,
    pub lemmas: Vec<LemmaId>,
}

/// The `lines` are the candidate's last invariants.
pub(super) fn advice(inference: &Inference, cone: &Cone, candidate: &Candidate, lines: &[Line]) -> Advice {
    let line_of: FxHashMap<LemmaId, Term> =
        lines.iter().flat_map(|line| line.lemmas.iter().map(|&lemma| (lemma, line.formula))).collect();
    let known = candidate.statement.safety.len() + candidate.proof.invariants.len() - lines.len();
    let mut advice =
        Advice { optional: lines.iter().map(|line| line.formula).collect(), ..Advice::default() };
    for (own, transition) in cone.transitions().enumerate() {
        let needed_by = |lemmas: &[LemmaId]| -> Vec<Term> {
            let supports = lemmas.iter().flat_map(|&lemma| inference.support(lemma, own).chain([lemma]));
            let mut formulas: Vec<Term> = supports.filter_map(|lemma| line_of.get(&lemma).copied()).collect();
            formulas.sort_unstable();
            formulas.dedup();
            formulas
        };
        // A cone numbers the assertions in its own way, so they share their advice.
        let of_assertions = std::iter::repeat_n(needed_by(inference.written()), known);
        for (invariant, needed) in
            (0..).zip(of_assertions.chain(lines.iter().map(|line| needed_by(&line.lemmas))))
        {
            advice.needed.insert(Label::Consecution { invariant, transition }, needed);
        }
    }
    advice
}
