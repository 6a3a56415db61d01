//! What to tell the author when search gives up, or a premise fails.

use kernel::{Label, Method, Proof};
use search::{Outcome, Status};
use syntax::Plan;

use super::findings::Findings;
use super::verdict::{Lead, Missing};
use crate::trace::{Ending, Trace};

/// What is missing, and what the example is of.
fn diagnosis(missing: Missing, trace: Option<&Trace>) -> &'static str {
    match (missing, trace) {
        (Missing::Invariant, _) => {
            "An invariant seems to be missing. No run of a small instance was seen to reach this state, and nothing was found that rules it out"
        }
        (Missing::Fairness, _) => {
            "Fairness seems to be missing. A run waits in this state, in which nothing fair can move: standing still meets every assumption"
        }
        (Missing::Fact, _) => {
            "A fact seems to be missing. No small counterexample was found to the open premises, and no proof"
        }
        (_, Some(_)) => {
            "A ranking seems to be missing. A run takes this step while it waits, and the best ranking does not fall"
        }
        (_, None) => "A ranking seems to be missing",
    }
}

/// What to do next.
fn remedy(missing: Missing) -> Option<&'static str> {
    match missing {
        Missing::Invariant => Some(
            "Write an `invariant` that this state breaks, or a `definition` or `ghost` that one would need. If a run can reach it, try `simulate --to`, or other sizes with --size.",
        ),
        Missing::Fairness => Some("Add a `weak fair` line for the transition that should be taken here."),
        Missing::Fact => None,
        _ => Some(
            "Write what falls on such a step as `rank lex(…, ?)`, or name it in a `definition` of the proof.",
        ),
    }
}

/// What usually settles a premise of this kind that stays open.
fn settler(label: Label, is_written: bool) -> &'static str {
    match label {
        Label::Lemma { .. } => {
            "A lemma that needs induction usually needs a `least` or `pigeonhole` fact above it."
        }
        Label::Initiation { .. } | Label::Consecution { .. } if !is_written => {
            "The open invariants are search's own, and may hold only on small instances. If they spell out a chain or a count, write a `ghost` or a `definition` for it."
        }
        Label::Initiation { .. } | Label::Consecution { .. } | Label::Always { .. } => {
            "An invariant is usually settled by splitting it, by naming what its `exists` stands for with a `witness`, or, if it holds only on finite sorts, by a `least` fact."
        }
        Label::SomeHelpful { .. } => {
            "That some assumption is helpful usually needs a `least` fact, which says that among those who wait one comes first."
        }
        Label::Conserved { .. }
        | Label::Reduced { .. }
        | Label::StaysHelpful { .. }
        | Label::Settles { .. }
        | Label::Helps { .. } => {
            "A premise about the rank is usually settled by `hints` that name the tuples which change, or by a `least` fact for a `domlin`."
        }
        _ => {
            "A premise about the wait is usually settled by splitting its `pending` line, or by a `lemma` for the step that it needs."
        }
    }
}

/// What to do about a counterexample to a premise. It is no trace, so it shows no claim to be false.
pub fn advice(label: Label) -> &'static str {
    match label {
        Label::Lemma { .. } => {
            "A lemma or theorem must follow from the axioms and the facts above it, in every state, reachable or not."
        }
        Label::Initiation { .. } => {
            "An initial state breaks the invariant, so no other invariant can help: correct it, or the `init` lines."
        }
        Label::Consecution { .. } | Label::Always { .. } => {
            "The state before such a step need not be reachable; if it is not, add an invariant that excludes it."
        }
        Label::Trigger { .. } | Label::Link { .. } => {
            "Such a state need not be reachable; if it is not, add an invariant that excludes it, and otherwise correct the proof."
        }
        _ => {
            "Such a state need not occur during the wait; if it cannot, exclude it by an invariant or a `pending` line, and otherwise correct the proof."
        }
    }
}

impl Findings<'_> {
    pub fn lead(&self, lead: &search::Lead) -> Lead {
        let missing = match lead.missing {
            search::Missing::Invariant => Missing::Invariant,
            search::Missing::Fairness => Missing::Fairness,
            search::Missing::Fact => Missing::Fact,
            search::Missing::Ranking => Missing::Ranking,
        };
        let trace = lead.example.as_ref().map(|example| self.trace(example, Ending::Step));
        let mut advice = Vec::from_iter(remedy(missing).map(String::from));
        if missing == Missing::Fact {
            for &(label, _) in self.report.premises.iter().filter(|(_, status)| *status == Status::Open) {
                let line = settler(label, self.place(label).is_some()).to_string();
                if !advice.contains(&line) {
                    advice.push(line);
                }
            }
        }
        Lead {
            missing,
            message: diagnosis(missing, trace.as_ref()).into(),
            trace,
            phases: lead.tail.clone(),
            advice,
        }
    }

    /// The proof without what search added for a ranking that it gave up on, but for that ranking.
    pub fn essential_proof(&self) -> Proof {
        let mut proof = self.report.proof.clone();
        let Outcome::NoRanking { property } = &self.report.outcome else { return proof };
        proof.invariants.truncate(self.model.proof.invariants.len());
        let sketch = self.model.sketches.iter().find(|sketch| sketch.property.name == *property);
        let argument = proof.arguments.iter_mut().find(|argument| argument.property.name == *property);
        if let (
            Some(Plan::Ranked { pending: written, helpful: fixed, .. }),
            Some(Method::Ranked { pending, helpful, .. }),
        ) = (sketch.map(|sketch| &sketch.plan), argument.map(|argument| &mut argument.method))
        {
            pending.truncate(written.len());
            *helpful = fixed.clone().unwrap_or_default();
        }
        proof
    }
}
