//! Decides the outcome of a run. It is `Proved` only if nothing that is known undermines the theorem.

use kernel::Matched;
use search::{ClaimId, Standing};

use super::findings::Findings;
use super::model::claim_name;
use super::{Conclusion, Outcome, Place, QueryStatus, TraceQuery, Warning};
use crate::describe::text::counted;
use crate::describe::{annex, theorem};

/// False claims that the message names.
const NAMED: usize = 3;

pub struct Judgement {
    pub outcome: Outcome,
    pub message: String,
}

impl Judgement {
    fn new(outcome: Outcome, message: impl Into<String>) -> Judgement {
        Judgement { outcome, message: message.into() }
    }
}

impl Findings<'_> {
    pub fn judge(&self, queries: &[TraceQuery], warnings: &[Warning]) -> Judgement {
        let of_claims = self.judge_claims();
        if of_claims.outcome == Outcome::False {
            return of_claims;
        }
        for query in queries {
            if let Some(fault) = query.fault() {
                return Judgement::new(if query.sat { Outcome::Failed } else { Outcome::False }, fault);
            }
        }
        let judgement = match &self.report.outcome {
            search::Outcome::Proved { matched, .. } => {
                self.judge_theorem(matched, of_claims.message, queries, warnings)
            }
            _ => of_claims,
        };
        // Cancelling also cuts short the search for what makes a theorem suspect, so no proof counts then.
        let is_fault_known =
            !matches!(judgement.outcome.conclusion(), Conclusion::Proved | Conclusion::Undecided);
        if self.run.is_cancelled && !is_fault_known {
            return Judgement::new(Outcome::Cancelled, "the run was cancelled");
        }
        judgement
    }

    /// For the claims alone.
    pub fn judge_claims(&self) -> Judgement {
        match &self.report.outcome {
            search::Outcome::Proved { .. } => {
                Judgement::new(Outcome::Proved, theorem::claims(&self.model.terms, &self.model.statement))
            }
            search::Outcome::Vacuous { has_initial_state } => {
                let lack = match has_initial_state {
                    true => "no transition can be taken from any initial state, so there is no first step",
                    false => "the axioms, derived relations and inits allow no initial state",
                };
                Judgement::new(Outcome::Vacuous, format!("the model is vacuous: {lack}"))
            }
            search::Outcome::False => Judgement::new(Outcome::False, self.false_claims()),
            search::Outcome::Failed(failures) => {
                let premises = counted(failures.len(), "premise");
                let verb = if failures.len() == 1 { "fails" } else { "fail" };
                Judgement::new(Outcome::Failed, format!("{premises} of the proof {verb}"))
            }
            search::Outcome::NoRanking { property } => {
                let arguments = &self.report.proof.arguments;
                let number = arguments.iter().position(|argument| argument.property.name == *property);
                let title =
                    number.map_or(property.clone(), |number| self.printer().argument_title(number as u32));
                let mut message = format!("no ranking was found for {title}");
                if self.report.claims.iter().any(|(_, standing)| matches!(standing, Standing::WhenFinite(_)))
                {
                    message += "; it holds on every finite instance, so either only an infinite one breaks it, or its proof needs a set that stays finite";
                }
                Judgement::new(Outcome::NoRanking, message)
            }
            search::Outcome::NoEvidence => {
                let message = "Z3 finds all premises valid, but no evidence was found for some; try another --seed, or --solver-checked";
                Judgement::new(Outcome::NoEvidence, message)
            }
            search::Outcome::Undecided { timed_out } => {
                let missing = self.report.lead.as_ref().map(|lead| lead.missing);
                let message = match (missing == Some(search::Missing::Invariant), timed_out) {
                    (true, true) => "no inductive invariant was found in time, and no trace against a claim",
                    (true, false) => "no inductive invariant was found, and no trace against a claim",
                    (false, true) => "the time ran out; allow more with --timeout",
                    (false, false) => "the solver cannot decide some premises",
                };
                Judgement::new(if *timed_out { Outcome::Timeout } else { Outcome::Unknown }, message)
            }
            search::Outcome::Refused(why) => {
                Judgement::new(Outcome::Refused, format!("no certificate can be made: {why}"))
            }
        }
    }

    fn false_claims(&self) -> String {
        let ids: Vec<ClaimId> = self.report.counterexamples().map(|(id, _)| id).collect();
        let each = ids.iter().take(NAMED).map(|&id| format!("{} is false", claim_name(self.model, id)));
        let named = each.collect::<Vec<_>>().join("; ");
        match ids[..] {
            [id @ ClaimId::Liveness(_)] => {
                format!("{}: the property is false, as this fair trace shows", claim_name(self.model, id))
            }
            [_] => format!("{named}, as this trace shows"),
            _ if ids.len() <= NAMED => named,
            _ => format!("{named}; and so for {}", counted(ids.len() - NAMED, "more claim")),
        }
    }

    /// For claims that are proved, and no `trace` block that is wrong.
    fn judge_theorem(
        &self,
        matched: &Matched,
        claims: String,
        queries: &[TraceQuery],
        warnings: &[Warning],
    ) -> Judgement {
        let mut proved = claims;
        if let Some(cause) = warnings.iter().find(|warning| warning.suspect) {
            if !self.options.lenient {
                return Judgement::new(Outcome::Suspect, &cause.message);
            }
            proved += &format!("; but it is suspect: {}", cause.message);
        }
        for syntax::Skipped { keyword, origin } in &self.model.skipped {
            proved += &format!("; the `{keyword}` blocks, from {} on, are not checked", Place::of(origin));
        }
        if self.options.strict
            && !self.run.is_cancelled
            && let Some(gap) = annex::strict_gaps(matched).first()
        {
            let message =
                format!("the proof is right, but --strict asks for more: {gap}\n  Proved: {proved}");
            return Judgement::new(Outcome::Vacuous, message);
        }
        if let Some(query) = queries.iter().find(|query| query.status == QueryStatus::Unsettled) {
            let (outcome, advice) = if self.run.elapsed >= self.options.timeout {
                (Outcome::Timeout, "allow more time with --timeout, shorten it, or delete it")
            } else {
                (Outcome::Unknown, "shorten it, or delete it")
            };
            let message =
                format!("the `trace` block at {} was not settled; {advice}\n  Proved: {proved}", query.place);
            return Judgement::new(outcome, message);
        }
        Judgement::new(Outcome::Proved, proved)
    }
}
