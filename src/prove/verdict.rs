//! The result of `prove`, as plain data. The command's JSON is derived from it.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use serde::{Serialize, Serializer};
use syntax::editor::{Analysis, Edit};
use syntax::{Diagnostic, Origin};

use super::Certificate;
use super::found::FoundProof;
use super::trial::Trial;
use crate::describe::text::indented;
use crate::trace::Trace;

/// All that a run found out about a model.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// The first word of the report. Only `Proved` says that the model may be relied on.
    pub result: Conclusion,
    pub exit_code: u8,
    pub outcome: Outcome,
    /// The outcome for the claims alone, before `trace` blocks, warnings, `strict` and cancelling count.
    #[serde(skip)]
    pub search_outcome: Outcome,
    /// A sentence.
    pub message: String,
    pub statement_hash: String,
    #[serde(rename = "seconds", serialize_with = "seconds")]
    pub elapsed: Duration,
    /// There is one just if the result is `Proved`.
    pub certificate: Option<Certificate>,
    /// The `safety` claims, the `always` claims, and then the liveness claims.
    pub claims: Vec<Claim>,
    pub trace_queries: Vec<TraceQuery>,
    pub warnings: Vec<Warning>,
    /// The first block of each kind that is not checked.
    pub skipped: Vec<SkippedBlock>,
    pub premises: Vec<Premise>,
    /// The `proof` blocks that search completed or gave up on, in the input language.
    pub proof: Option<String>,
    /// If the proof is a table of all reachable states, how many those are. Such a proof is not printed.
    pub tabulated_states: Option<usize>,
    pub failures: Vec<FailedPremise>,
    /// Against the first false claim.
    pub lasso: Option<Counterexample>,
    /// The property or lemma for which no ranking was found.
    #[serde(skip)]
    pub unranked: Option<String>,
    /// A step that the best partial ranking does not reduce.
    pub unreduced_step: Option<Trace>,
    pub lead: Option<Lead>,
    pub deadlocks: Vec<Deadlock>,
    pub notes: Vec<Note>,
    #[serde(skip)]
    pub(super) found: FoundProof,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Conclusion {
    Proved,
    /// The claims are proved, but do not say what they seem to.
    Suspect,
    /// There is a trace against a claim or against an `unsat trace` block.
    Refuted,
    /// A premise fails, a `sat trace` block is wrong, or the model is vacuous.
    Failed,
    Undecided,
    /// The kernel refuses the proof, or the certificate would be over a limit.
    Error,
}

/// The cause of a conclusion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Outcome {
    Proved,
    Suspect,
    False,
    Failed,
    Vacuous,
    NoRanking,
    /// Z3 finds all premises valid, but some have no evidence.
    NoEvidence,
    Timeout,
    Unknown,
    Cancelled,
    Refused,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Claim {
    /// Its name, or words that say where it stands.
    pub name: String,
    pub place: Option<Place>,
    pub status: ClaimStatus,
    /// If it is false.
    pub trace: Option<Trace>,
    /// If search has given up on it.
    pub lead: Option<Lead>,
    /// If it is not decided: the sizes of the largest instance on which it has been seen to hold, as have the smaller ones.
    pub holds_up_to: Option<BTreeMap<String, u32>>,
    /// If that trace may point to a missing `fair` line rather than to a fault of the protocol.
    #[serde(skip)]
    pub hint: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ClaimStatus {
    /// Search found its premises valid. Only the verdict's certificate vouches for that.
    Proved,
    False,
    /// It has a proof if every sort is declared finite.
    ProvedWhenFinite,
    Open,
}

/// What seems to stand between a claim and its proof.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Lead {
    pub missing: Missing,
    pub message: String,
    /// A state, or a step from it, that shows this.
    pub trace: Option<Trace>,
    /// Formulas that, on small instances, hold from some point on if the wait never ends. Each can be a `phase`.
    pub phases: Vec<String>,
    /// What to do next, in sentences.
    #[serde(skip)]
    pub advice: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Missing {
    Invariant,
    Fairness,
    Fact,
    Ranking,
}

/// A `sat trace` or `unsat trace` block.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TraceQuery {
    pub sat: bool,
    pub place: Place,
    pub status: QueryStatus,
    /// A run that fits the block.
    pub trace: Option<Trace>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum QueryStatus {
    Right,
    Wrong,
    Unsettled,
}

/// What may make a theorem say less than it seems to. It displays with its place, its trace and its help.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Warning {
    pub kind: WarningKind,
    /// Whether it withholds the certificate, unless the options are lenient.
    pub suspect: bool,
    pub message: String,
    pub place: Option<Place>,
    pub help: Option<String>,
    pub trace: Option<Trace>,
    /// If it was seen in the text, before any search.
    #[serde(skip)]
    pub slip: Option<Diagnostic>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum WarningKind {
    NoFairTrace,
    NeverTriggered,
    Deadlock,
    ValidGoal,
    AssumedGoal,
    ForbidsIdling,
    SuspiciousName,
    UnclearReach,
    DeadTransition,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SkippedBlock {
    pub keyword: String,
    pub place: Place,
}

/// An implication that the proof requires.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Premise {
    pub name: String,
    #[serde(serialize_with = "file_and_line")]
    pub place: Option<Place>,
    /// Where to look if it has no `place`.
    #[serde(skip)]
    pub proof_line: Option<ProofLine>,
    pub status: PremiseStatus,
    /// For an open premise, if the run is undecided.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trial: Option<Trial>,
}

/// The line of a `proof` block that a premise is about. The model need not have that line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProofLine {
    /// The property or lemma that the block proves.
    pub property: String,
    /// The words with which the line may start, best first. With none, the whole block is meant.
    pub keywords: &'static [&'static str],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum PremiseStatus {
    Proved,
    /// Proved by the evidence of the previous certificate.
    Reused,
    SolverChecked,
    Failed,
    Open,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FailedPremise {
    pub premise: String,
    #[serde(serialize_with = "file_and_line")]
    pub place: Option<Place>,
    /// Where to look if it has no `place`.
    #[serde(skip)]
    pub proof_line: Option<ProofLine>,
    /// In lines.
    pub explanation: Vec<String>,
    /// A state or a step, which need not be reachable.
    pub trace: Trace,
    #[serde(skip)]
    pub advice: String,
    /// Whether a step breaks an invariant or an `always` claim, so that a further invariant may mend it.
    #[serde(skip)]
    pub may_lack_invariant: bool,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Counterexample {
    pub property: String,
    /// The state in which the wait begins, or which breaks a safety claim.
    pub triggered: usize,
    pub trace: Trace,
}

/// A run that stops while a claim waits.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Deadlock {
    pub property: String,
    pub trace: Trace,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Note {
    pub message: String,
    pub place: Option<Place>,
    pub help: Option<String>,
}

/// Lines and columns count characters, from 1. It displays as `file:line`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Place {
    pub file: String,
    pub line: usize,
    pub column: usize,
    #[serde(skip)]
    origin: Option<Origin>,
}

impl Verdict {
    /// What a report says of a suspect theorem.
    pub const WITHHELD: &str = "The claims are proved as they stand, but that is not what they seem to say, so no certificate was written. If they are as you meant them, --lenient writes one.";

    /// The false claims, with their traces.
    pub fn false_claims(&self) -> impl Iterator<Item = (&Claim, &Trace)> {
        self.claims.iter().filter_map(|claim| Some((claim, claim.trace.as_ref()?)))
    }

    /// The edits with which `prove --write` puts the proof into the model's text, or why there can be none.
    /// They are in order and do not overlap. Without a certificate, or if the text has its proof, the list
    /// is empty.
    ///
    /// The model must have been made from this analysis, by [`Model::from_analysis`](crate::Model::from_analysis).
    pub fn edits(&self, analysis: &Analysis) -> Result<Vec<Edit>, String> {
        if self.certificate.is_none() {
            return Ok(Vec::new());
        }
        self.found.edits(analysis)
    }
}

impl Premise {
    /// Its name, with its place if it has one.
    pub fn heading(&self) -> String {
        with_place(&self.name, &self.place)
    }
}

impl FailedPremise {
    /// Its name, with its place if it has one.
    pub fn heading(&self) -> String {
        with_place(&self.premise, &self.place)
    }
}

fn with_place(premise: &str, place: &Option<Place>) -> String {
    match place {
        Some(place) => format!("{premise} ({place})"),
        None => premise.into(),
    }
}

impl Conclusion {
    /// That of the command.
    pub fn exit_code(self) -> u8 {
        match self {
            Conclusion::Proved => 0,
            Conclusion::Suspect | Conclusion::Refuted | Conclusion::Failed => 1,
            Conclusion::Error => 2,
            Conclusion::Undecided => 3,
        }
    }
}

impl Outcome {
    pub(super) fn conclusion(self) -> Conclusion {
        match self {
            Outcome::Proved => Conclusion::Proved,
            Outcome::Suspect => Conclusion::Suspect,
            Outcome::False => Conclusion::Refuted,
            Outcome::Failed | Outcome::Vacuous => Conclusion::Failed,
            Outcome::NoRanking
            | Outcome::NoEvidence
            | Outcome::Timeout
            | Outcome::Unknown
            | Outcome::Cancelled => Conclusion::Undecided,
            Outcome::Refused => Conclusion::Error,
        }
    }
}

impl TraceQuery {
    /// A sentence, if the block is wrong.
    pub fn fault(&self) -> Option<String> {
        if self.status != QueryStatus::Wrong {
            return None;
        }
        Some(if self.sat {
            format!("the `sat trace` at {} is wrong: no instance has such a run", self.place)
        } else {
            format!("the `unsat trace` at {} is false: there is such a run", self.place)
        })
    }
}

impl Warning {
    /// Its trace and its help.
    #[doc(hidden)]
    pub fn details(&self) -> Vec<String> {
        let trace = self.trace.iter().map(Trace::to_string);
        trace.chain(self.help.iter().map(|help| format!("help: {help}"))).collect()
    }
}

impl Place {
    pub(crate) fn of(origin: &Origin) -> Place {
        Place {
            file: origin.file.clone(),
            line: origin.line,
            column: origin.column,
            origin: Some(origin.clone()),
        }
    }

    pub(super) fn of_diagnostic(diagnostic: &Diagnostic) -> Option<Place> {
        let place = diagnostic.place.as_ref()?;
        Some(Place { file: place.file.clone(), line: place.line, column: place.column, origin: None })
    }

    /// The line of the model, unless the place is that of a note or a slip.
    #[doc(hidden)]
    pub fn origin(&self) -> Option<&Origin> {
        self.origin.as_ref()
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Some(slip) = &self.slip {
            return write!(out, "{slip}");
        }
        let mut details = Vec::from_iter(self.place.iter().map(|place| format!("--> {place}")));
        details.extend(self.details());
        write!(out, "{}\n{}", self.message, indented(&details.join("\n")))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}", self.file, self.line)
    }
}

/// These display as their words in JSON.
macro_rules! display_as_serialized {
    ($($name:ty),*) => {$(
        impl fmt::Display for $name {
            fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
                self.serialize(out)
            }
        }
    )*};
}

display_as_serialized!(Conclusion, Outcome, ClaimStatus, QueryStatus, WarningKind, PremiseStatus);

pub(crate) fn seconds<S: Serializer>(time: &Duration, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_f64(time.as_secs_f64())
}

fn file_and_line<S: Serializer>(place: &Option<Place>, serializer: S) -> Result<S::Ok, S::Error> {
    place.as_ref().map(Place::to_string).serialize(serializer)
}
