//! What a run of search found, and the verdict that it comes to.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use kernel::{Label, Matched, Node, Op};
use search::{ClaimId, Examination, Missing, Outcome, Possibility, Report, Standing, Status, Trace};
use syntax::{Model, Origin, Printer, Skipped, TraceQuery};

use crate::cli::arguments::Prove;
use crate::cli::output::{Exit, counted};
use crate::cli::trace::{Ending, View, claim_name};
use crate::cli::{beside, theorem};

/// False claims that the headline names.
const NAMED: usize = 3;

pub struct Findings<'a> {
    pub model: &'a Model,
    pub examination: &'a Examination,
    pub report: &'a Report,
    pub arguments: &'a Prove,
    /// Where the certificate is written, if it is.
    pub output: Option<&'a Path>,
    pub elapsed: Duration,
    /// The files into which `--write` has put the proof.
    pub rewritten: Vec<PathBuf>,
}

impl<'a> Findings<'a> {
    pub fn exit(&self) -> Exit {
        self.verdict().0
    }

    /// The exit code, the name of the outcome, and a sentence.
    pub fn verdict(&self) -> (Exit, &'static str, String) {
        if let (Some((query, run)), false) =
            (self.wrong_queries().next(), matches!(self.report.outcome, Outcome::False { .. }))
        {
            return (Exit::Rejected, if run.is_some() { "false" } else { "failed" }, wrong_query(query));
        }
        match &self.report.outcome {
            Outcome::Proved { matched, .. } => self.proved(matched),
            Outcome::Vacuous { has_initial_state } => {
                let lack = match has_initial_state {
                    true => "no transition can be taken from any initial state, so there is no first step",
                    false => "the axioms, derived relations and inits allow no initial state",
                };
                (Exit::Rejected, "vacuous", format!("the model is vacuous: {lack}"))
            }
            Outcome::False { .. } => {
                let mut each = self.refuted().map(|(id, ..)| format!("{} is false", self.claim(id)));
                let named = each.by_ref().take(NAMED).collect::<Vec<_>>().join("; ");
                let sentence = match (self.refuted().next(), self.refuted().count()) {
                    (Some((id @ ClaimId::Liveness(_), ..)), 1) => {
                        format!("{}: the property is false, as this fair trace shows", self.claim(id))
                    }
                    (_, 1) => format!("{named}, as this trace shows"),
                    (_, ..=NAMED) => named,
                    (_, all) => format!("{named}; and so for {}", counted(all - NAMED, "more claim")),
                };
                (Exit::Rejected, "false", sentence)
            }
            Outcome::Failed(failures) => {
                let verb = if failures.len() == 1 { "fails" } else { "fail" };
                (
                    Exit::Rejected,
                    "failed",
                    format!("{} of the proof {verb}", counted(failures.len(), "premise")),
                )
            }
            Outcome::NoRanking { property, .. } => {
                let mut sentence = format!("no ranking was found for {property}");
                if self
                    .examination
                    .claims
                    .iter()
                    .any(|(_, standing)| matches!(standing, Standing::WhenFinite))
                {
                    sentence += "; it holds on every finite instance, so either only an infinite one breaks it, or its proof needs a set that stays finite";
                }
                (Exit::Undecided, "no-ranking", sentence)
            }
            Outcome::NoEvidence => {
                let message = "Z3 finds all premises valid, but no evidence was found for some; try another --seed, or --solver-checked";
                (Exit::Undecided, "no-evidence", message.into())
            }
            Outcome::Undecided { timed_out } if self.lacks_invariant() => {
                let (outcome, advice) = if *timed_out { ("timeout", " in time") } else { ("unknown", "") };
                (
                    Exit::Undecided,
                    outcome,
                    format!("no inductive invariant was found{advice}, and no trace against a claim"),
                )
            }
            Outcome::Undecided { timed_out: true } => {
                (Exit::Undecided, "timeout", "the time ran out; allow more with --timeout".into())
            }
            Outcome::Undecided { timed_out: false } => {
                (Exit::Undecided, "unknown", "the solver cannot decide some premises".into())
            }
            Outcome::Refused(why) => (Exit::Error, "refused", format!("no certificate can be made: {why}")),
        }
    }

    pub fn lacks_invariant(&self) -> bool {
        self.examination.lead.as_ref().is_some_and(|lead| lead.missing == Missing::Invariant)
    }

    /// Whether the claims are proved, but the certificate is withheld for what the warnings say.
    pub fn is_suspect(&self) -> bool {
        let has_cause = self.model.slips.iter().any(|slip| slip.is_suspect)
            || self.examination.doubts.iter().any(|doubt| doubt.is_certain);
        has_cause
            && !self.arguments.effort.lenient
            && matches!(self.report.outcome, Outcome::Proved { .. })
            && self.wrong_queries().next().is_none()
    }

    fn proved(&self, matched: &Matched) -> (Exit, &'static str, String) {
        let mut causes = self.warnings();
        causes.retain(|warning| warning.is_suspect);
        if self.is_suspect() {
            return (Exit::Rejected, "suspect", causes.swap_remove(0).message);
        }
        let mut sentence = theorem::claims(&self.model.terms, &self.model.statement);
        sentence.extend(causes.first().map(|cause| format!("; but it is suspect: {}", cause.message)));
        for Skipped { keyword, origin } in &self.model.skipped {
            sentence += &format!("; the `{keyword}` blocks, from {} on, are not checked", line(origin));
        }
        if self.arguments.strict
            && let Some(gap) = beside::strict_gaps(matched).first()
        {
            let sentence =
                format!("the proof is right, but --strict asks for more: {gap}\n  Proved: {sentence}");
            return (Exit::Rejected, "vacuous", sentence);
        }
        let Some(query) = self.unsettled_queries().next() else { return (Exit::Success, "proved", sentence) };
        let (outcome, advice) = match self.elapsed >= self.arguments.effort.timeout {
            true => ("timeout", "allow more time with --timeout, shorten it, or delete it"),
            false => ("unknown", "shorten it, or delete it"),
        };
        let block = line(&query.origin);
        (
            Exit::Undecided,
            outcome,
            format!("the `trace` block at {block} was not settled; {advice}\n  Proved: {sentence}"),
        )
    }

    /// Why there is no Z3, if it might have decided what is left.
    pub fn lack_of_z3(&self) -> Option<&'static str> {
        if self.exit() == Exit::Undecided { search::z3_program().err() } else { None }
    }

    /// The `trace` blocks that are wrong, each `unsat` one with its run.
    pub fn wrong_queries(&self) -> impl Iterator<Item = (&'a TraceQuery, Option<&'a Trace>)> {
        self.model.trace_queries().iter().zip(&self.examination.queries).filter_map(|(query, found)| {
            match found {
                Possibility::Possible(run) if !query.sat => Some((query, Some(run))),
                Possibility::Impossible if query.sat => Some((query, None)),
                _ => None,
            }
        })
    }

    pub fn unsettled_queries(&self) -> impl Iterator<Item = &'a TraceQuery> {
        let is_settled = |number| {
            matches!(
                self.examination.queries.get(number),
                Some(Possibility::Possible(_) | Possibility::Impossible)
            )
        };
        self.model
            .trace_queries()
            .iter()
            .enumerate()
            .filter(move |(number, _)| !is_settled(*number))
            .map(|(_, query)| query)
    }

    /// The false claims, with their traces.
    pub fn refuted(&self) -> impl Iterator<Item = (ClaimId, &'a Trace, Ending)> {
        let Model { terms, statement, .. } = self.model;
        self.examination.claims.iter().filter_map(move |(id, standing)| {
            let Standing::False(trace, at) = standing else { return None };
            let ending = match id {
                ClaimId::Liveness(number) => {
                    match terms.node(statement.properties[*number as usize].eventually) {
                        Node { op: Op::Or, args } if args.is_empty() => Ending::Loops,
                        _ => Ending::Waits { triggered: *at },
                    }
                }
                _ => Ending::Breaks,
            };
            Some((*id, trace, ending))
        })
    }

    pub fn claim(&self, id: ClaimId) -> String {
        claim_name(self.model, id)
    }

    /// The first word of the report. Only a trace refutes; a proof merely fails.
    pub fn headline(&self) -> &'static str {
        match self.verdict() {
            (Exit::Success, ..) => "proved",
            (Exit::Rejected, "false", _) => "refuted",
            (Exit::Rejected, "suspect", _) => "suspect",
            (Exit::Rejected, ..) => "failed",
            (other, ..) => other.word(),
        }
    }

    pub fn printer(&self) -> Printer<'a> {
        Printer::new(&self.report.terms, &self.model.statement, &self.report.proof, &self.model.definitions)
    }

    pub fn view(&self, trace: &'a Trace) -> View<'a> {
        View { terms: &self.report.terms, statement: &self.model.statement, trace }
    }

    pub fn place(&self, label: Label) -> Option<String> {
        self.model.origin(&self.report.proof, label).map(line)
    }

    pub fn premise(&self, printer: &mut Printer, label: Label) -> String {
        printer.premise(label) + &self.place(label).map_or(String::new(), |place| format!(" ({place})"))
    }

    /// Those that search completed or gave up on; with `--hints`, all.
    pub fn shown_arguments(&self) -> Vec<u32> {
        let completed: HashSet<&u32> = self.report.completed.iter().collect();
        let numbered = (0..).zip(&self.report.proof.arguments);
        let wanted = numbered.filter(|(number, argument)| match &self.report.outcome {
            Outcome::Proved { .. } => self.arguments.hints || completed.contains(number),
            Outcome::NoRanking { property, .. } => argument.property.name == *property,
            Outcome::Undecided { .. } => completed.contains(number),
            _ => false,
        });
        wanted.map(|(number, _)| number).collect()
    }

    pub fn proof_blocks(&self) -> Option<String> {
        let (Model { statement, definitions, .. }, proof) = (self.model, self.essential_proof());
        let printer = Printer::new(&self.report.terms, statement, &proof, definitions);
        let blocks = printer.proof_blocks(self.model, &self.shown_arguments(), self.arguments.hints);
        Some(blocks.unwrap_or_else(|why| format!("# The proof cannot be printed: {why}.\n")))
            .filter(|text| !text.is_empty())
    }
}

pub fn status_name(status: Status) -> &'static str {
    match status {
        Status::Proved => "proved",
        Status::Reused => "reused",
        Status::SolverChecked => "solver-checked",
        Status::Failed => "failed",
        _ => "open",
    }
}

pub fn standing_name(standing: &Standing) -> &'static str {
    match standing {
        Standing::Proved => "proved",
        Standing::False(..) => "false",
        Standing::WhenFinite => "proved-when-finite",
        _ => "open",
    }
}

pub fn line(origin: &Origin) -> String {
    format!("{}:{}", origin.file, origin.line)
}

pub fn wrong_query(query: &TraceQuery) -> String {
    match query.sat {
        true => format!("the `sat trace` at {} is wrong: no instance has such a run", line(&query.origin)),
        false => format!("the `unsat trace` at {} is false: there is such a run", line(&query.origin)),
    }
}
