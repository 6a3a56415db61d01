//! The verdict as marks on the lines of the model, for an editor.

use rankcert::{
    ClaimStatus, Conclusion, Outcome, Place, PremiseStatus, ProofLine, QueryStatus, Trace, Verdict,
};
use syntax::editor::{Analysis, Location, Problem, Severity};

use super::text;

/// Undecided premises that are marked.
const OPEN: usize = 50;

pub fn marks(verdict: &Verdict, analysis: &Analysis) -> Vec<Problem> {
    let mut marks = Marks { verdict, analysis, problems: Vec::new() };
    marks.add_faults();
    marks.add_what_is_left();
    marks.add_warnings();
    marks.problems
}

struct Marks<'a> {
    verdict: &'a Verdict,
    analysis: &'a Analysis,
    problems: Vec<Problem>,
}

impl Marks<'_> {
    /// Whatever has no line of its own is shown at the start of the model.
    fn add(&mut self, severity: Severity, location: Option<Location>, parts: &[String]) {
        let parts = parts.iter().map(|part| part.trim_end()).filter(|part| !part.is_empty());
        let message = parts.collect::<Vec<_>>().join("\n");
        let location = location.unwrap_or_else(|| self.analysis.start());
        self.problems.push(Problem { severity, location, message });
    }

    /// Wrong `trace` blocks, false claims and failed premises.
    fn add_faults(&mut self) {
        let verdict = self.verdict;
        for query in &verdict.trace_queries {
            let Some(fault) = query.fault() else { continue };
            let path = query.trace.as_ref().map(Trace::to_string).unwrap_or_default();
            self.add(Severity::Error, self.line(Some(&query.place)), &[fault, path]);
        }
        for (claim, trace) in verdict.false_claims() {
            let heading = format!("{} is false, as this trace shows", claim.name);
            let parts = [heading, trace.to_string(), claim.hint.clone().unwrap_or_default()];
            self.add(Severity::Error, self.line(claim.place.as_ref()), &parts);
        }
        for failure in &verdict.failures {
            let heading = format!("failed premise: {}", failure.premise);
            let parts = [heading, text::counterexample(failure), failure.advice.clone()];
            let line = self.premise_line(failure.place.as_ref(), failure.proof_line.as_ref());
            self.add(Severity::Error, line, &parts);
        }
    }

    /// What is undecided, and a verdict that has no other mark.
    fn add_what_is_left(&mut self) {
        let verdict = self.verdict;
        let lead = verdict.lead.as_ref().map(text::lead).unwrap_or_default();
        let parts = [verdict.message.clone(), lead];
        let has_wrong_query = verdict.trace_queries.iter().any(|query| query.status == QueryStatus::Wrong);
        match verdict.search_outcome {
            Outcome::False | Outcome::Failed => {}
            Outcome::NoRanking => {
                let property = verdict.unranked.as_ref();
                let line = property.and_then(|property| self.analysis.proof_line(property, &["rank"]));
                self.add(Severity::Warning, line, &parts);
            }
            Outcome::Timeout | Outcome::Unknown | Outcome::NoEvidence => {
                let open = verdict.claims.iter().find(|claim| claim.status == ClaimStatus::Open);
                self.add(Severity::Warning, self.line(open.and_then(|claim| claim.place.as_ref())), &parts);
                if !text::lacks_invariant(verdict) {
                    self.add_open_premises();
                }
            }
            _ if has_wrong_query || matches!(verdict.result, Conclusion::Proved | Conclusion::Suspect) => {}
            Outcome::Proved if verdict.result == Conclusion::Undecided => {
                for query in
                    verdict.trace_queries.iter().filter(|query| query.status == QueryStatus::Unsettled)
                {
                    self.add(Severity::Warning, self.line(Some(&query.place)), &parts);
                }
            }
            _ => self.add(Severity::Error, None, &parts),
        }
    }

    fn add_open_premises(&mut self) {
        let open =
            self.verdict.premises.iter().filter(|premise| {
                matches!(premise.status, PremiseStatus::Open | PremiseStatus::SolverChecked)
            });
        for premise in open.take(OPEN) {
            if let Some(line) = self.premise_line(premise.place.as_ref(), premise.proof_line.as_ref()) {
                self.add(Severity::Warning, Some(line), &[format!("not decided: {}", premise.name)]);
            }
        }
    }

    /// A slip has its mark before any proof.
    fn add_warnings(&mut self) {
        let verdict = self.verdict;
        for warning in verdict.warnings.iter().filter(|warning| warning.slip.is_none()) {
            let is_cause = warning.suspect && verdict.result == Conclusion::Suspect;
            let severity = if is_cause { Severity::Error } else { Severity::Warning };
            let parts = [warning.message.clone(), warning.details().join("\n")];
            self.add(severity, self.line(warning.place.as_ref()), &parts);
        }
    }

    fn line(&self, place: Option<&Place>) -> Option<Location> {
        self.analysis.line_of(place?.origin()?)
    }

    /// The line that a premise is about.
    fn premise_line(&self, place: Option<&Place>, proof_line: Option<&ProofLine>) -> Option<Location> {
        if place.is_some() {
            return self.line(place);
        }
        let line = proof_line?;
        self.analysis.proof_line(&line.property, line.keywords)
    }
}
