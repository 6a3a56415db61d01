//! The findings as text.

use kernel::{Label, Matched};
use search::{ClaimId, Failure, Missing, Outcome, Standing, Status};

use super::findings::{Findings, standing_name, wrong_query};
use super::lead::{diagnosis, remedy, settler};
use crate::cli::output::{Exit, counted, hex, indented, table};
use crate::cli::trace::Ending;
use crate::cli::{beside, files, theorem};

/// Traces and counterexamples that are shown in full, and open premises that are named.
const COUNTEREXAMPLES: usize = 3;
const NAMED: usize = 10;

pub const WITHHELD: &str = "The claims are proved as they stand, but that is not what they seem to say, so no certificate was written. If they are as you meant them, --lenient writes one.";

/// What to do about a counterexample to a premise. It is no trace, so it shows no claim to be false.
pub fn advice(failure: &Failure) -> &'static str {
    match failure.label {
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
    pub fn text(&self) -> String {
        let (exit, _, sentence) = self.verdict();
        let mut parts = vec![format!("{}: {sentence}", exit.paint(self.headline()))];
        for (query, run) in self.wrong_queries() {
            let path = run.map(|run| indented(&self.view(run).path(Ending::Breaks)));
            match wrong_query(query) {
                heading if heading == sentence => parts.extend(path),
                heading => parts.push(format!("Also, {heading}\n{}", path.unwrap_or_default())),
            }
        }
        match &self.report.outcome {
            Outcome::Proved { .. } if self.is_suspect() => {
                let mut causes = self.warnings();
                causes.retain(|warning| warning.is_suspect);
                parts = causes.iter().map(|cause| format!("Also, {}", self.warning_text(cause))).collect();
                parts[0] = format!("{}: {}", exit.paint(self.headline()), self.warning_text(&causes[0]));
                parts.push(WITHHELD.into());
            }
            Outcome::Proved { .. } if exit != Exit::Success => {}
            Outcome::Proved { bytes, matched } => {
                parts[0] += &format!("\n{}", indented(&self.certified(bytes.len(), matched)));
                parts.extend(
                    self.proof_blocks()
                        .filter(|_| !self.arguments.write)
                        .map(|blocks| format!("# The completed proof, to paste into the model:\n{blocks}")),
                );
            }
            Outcome::False { .. } => parts.extend(self.refutations()),
            Outcome::Failed(failures) => {
                let mut printer = self.printer();
                for (index, failure) in failures.iter().enumerate() {
                    let mut text = format!("Failed premise: {}", self.premise(&mut printer, failure.label));
                    if index < COUNTEREXAMPLES {
                        text += &format!("\n{}", indented(&self.counterexample(failure)));
                    }
                    parts.push(text);
                }
                let mut advice: Vec<&str> = failures.iter().map(advice).collect();
                advice.sort_unstable();
                advice.dedup();
                let is_of_invariants = |failure: &Failure| {
                    matches!(failure.label, Label::Consecution { .. } | Label::Always { .. })
                };
                if self.arguments.effort.search.is_none() && failures.iter().any(is_of_invariants) {
                    advice.push("With `--search long`, rankcert looks for one until the time runs out.");
                }
                parts.push(advice.join("\n"));
            }
            Outcome::NoRanking { .. } => {
                parts.extend(self.lead());
                parts
                    .extend(self.proof_blocks().map(|blocks| format!("# The best partial proof:\n{blocks}")));
            }
            Outcome::NoEvidence => parts.extend(self.listed("Without evidence", Status::SolverChecked)),
            Outcome::Undecided { .. } if self.lacks_invariant() => parts.extend(self.lead()),
            Outcome::Undecided { .. } => {
                parts.extend(self.listed("Not decided", Status::Open).into_iter().chain(self.lead()));
                parts.extend(
                    self.proof_blocks().map(|blocks| format!("# The proof that they belong to:\n{blocks}")),
                );
            }
            Outcome::Vacuous { .. } | Outcome::Refused(_) => {}
        }
        if !matches!(
            self.report.outcome,
            Outcome::Proved { .. } | Outcome::Vacuous { .. } | Outcome::Refused(_)
        ) {
            parts.extend(self.standings());
        }
        parts.extend(self.lack_of_z3().map(String::from));
        parts.iter().map(|part| part.trim_end()).collect::<Vec<_>>().join("\n\n")
    }

    pub fn counterexample(&self, failure: &Failure) -> String {
        let lines = failure.explanation.iter().cloned().chain([self.view(&failure.counterexample).tables()]);
        lines.collect::<Vec<_>>().join("\n")
    }

    pub fn lead(&self) -> Option<String> {
        let lead = self.examination.lead.as_ref()?;
        let example =
            lead.example.as_ref().map(|example| format!(":\n{}", indented(&self.view(example).tables())));
        let mut lines = vec![diagnosis(lead).to_string() + example.as_deref().unwrap_or(".").trim_end()];
        lines.extend(remedy(lead.missing).map(String::from));
        for &(label, status) in self.report.premises.iter().filter(|_| lead.missing == Missing::Fact) {
            lines.extend(
                Some(settler(label, self.place(label).is_some()).into())
                    .filter(|line| status == Status::Open && !lines.contains(line)),
            );
        }
        Some(lines.join("\n"))
    }

    fn certified(&self, bytes: usize, matched: &Matched) -> String {
        let certificate = matched.certificate();
        let reused = self.report.premises.iter().filter(|(_, status)| *status == Status::Reused).count();
        let reused = if reused == 0 { String::new() } else { format!(" ({reused} reused)") };
        let basis =
            if certificate.evidence.is_some() { "with evidence" } else { "solver-checked, with no evidence" };
        let mut lines = vec![
            format!(
                "{}{reused}, {basis}, in {:.2} s",
                counted(certificate.premises.len(), "premise"),
                self.elapsed.as_secs_f64()
            ),
            beside::shown(matched).join("\n"),
            format!("statement hash {}{}", hex(&matched.statement_hash()), theorem::flag(matched)),
        ];
        lines.extend(self.output.map(|path| format!("wrote {} ({bytes} bytes)", files::name(path))));
        lines.extend(self.rewritten.iter().map(|path| format!("wrote the proof into {}", files::name(path))));
        if self.arguments.write && self.rewritten.is_empty() {
            lines.push(format!("{} already has its proof", files::name(&self.arguments.file)));
        }
        lines.join("\n")
    }

    fn listed(&self, heading: &str, wanted: Status) -> Option<String> {
        let labels: Vec<Label> = self
            .report
            .premises
            .iter()
            .filter(|(_, status)| *status == wanted)
            .map(|&(label, _)| label)
            .collect();
        let mut printer = self.printer();
        let mut lines: Vec<String> =
            labels.iter().take(NAMED).map(|&label| self.premise(&mut printer, label)).collect();
        lines.extend((labels.len() > NAMED).then(|| format!("and {} more", labels.len() - NAMED)));
        let all = counted(self.report.premises.len(), "premise");
        (!labels.is_empty()).then(|| format!("{heading}, of {all}:\n{}", indented(&lines.join("\n"))))
    }

    /// Where the trace of a false claim may point to a slip in the model rather than in the protocol.
    pub fn hint(&self, id: ClaimId) -> Option<String> {
        let &(_, transition) = self.examination.starved.iter().find(|(starved, _)| *starved == id)?;
        let name = &self.model.statement.transitions[transition as usize].name;
        Some(format!(
            "The property has no `fair` line, so this trace may put off {name} for ever. If that must happen, add `weak fair {name}`."
        ))
    }

    fn refutations(&self) -> Vec<String> {
        let is_alone = self.refuted().count() == 1;
        let describe = |(id, trace, ending)| {
            let path = [self.view(trace).path(ending)].into_iter().chain(self.hint(id));
            let path = path.collect::<Vec<_>>().join("\n");
            if is_alone { path } else { format!("{} is false:\n{}", self.claim(id), indented(&path)) }
        };
        self.refuted().take(COUNTEREXAMPLES).map(describe).collect()
    }

    /// A row for each claim, if there are several. Those that are proved come last, and many are only counted.
    fn standings(&self) -> Option<String> {
        let claims = Some(&self.examination.claims).filter(|claims| claims.len() > 1)?;
        let (proved, others): (Vec<_>, Vec<_>) =
            claims.iter().partition(|(_, standing)| matches!(standing, Standing::Proved));
        let row = |(id, standing): &&(ClaimId, Standing)| match standing {
            Standing::False(trace, _) if trace.loops_to.is_none() => {
                vec![self.claim(*id), format!("is false after {}", counted(trace.moves.len(), "step"))]
            }
            Standing::WhenFinite => vec![self.claim(*id), "holds on every finite instance".into()],
            Standing::Open => vec![self.claim(*id), "is neither proved nor refuted".into()],
            _ => vec![self.claim(*id), format!("is {}", standing_name(standing))],
        };
        let mut rows: Vec<Vec<String>> = others.iter().chain(proved.iter().take(NAMED)).map(row).collect();
        rows.extend(
            (proved.len() > NAMED)
                .then(|| vec![format!("{} more", proved.len() - NAMED), "are proved".into()]),
        );
        Some(format!("The claims, none of which has a certificate:\n{}", indented(&table(&rows))))
    }
}
