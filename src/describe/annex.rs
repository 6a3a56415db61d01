//! What a certificate's first step and annex show: that the theorem is not empty, and that no run stops.
//!
//! Only `carried` may be used before `replay` has checked the first step and the annex.

use std::collections::BTreeMap;

use kernel::{Matched, Node, Op, Property, SortDecl, SortKind};
use serde::Serialize;

use super::text::counted;
use crate::witness::{FairRun, Witness, fair_runs, witnesses};

pub const NOT_SHOWN: &str = "non-vacuity not shown";
/// Claims that get a line each, and sorts that are named in one.
const LISTED: usize = 1000;
const SORTS: usize = 30;
/// Sizes in all of the JSON. A size takes one byte of a certificate, and its sort's name up to 200.
const SIZES: usize = 100_000;

/// Each liveness claim, with its fair trace if it has one.
pub fn fair_traces(matched: &Matched) -> impl Iterator<Item = (&Property, Option<FairRun<'_>>)> {
    matched.certificate().statement.properties.iter().zip(fair_runs(matched))
}

/// The finite sorts of a trace.
fn sizes<'a>(matched: &'a Matched, trace: FairRun<'a>) -> impl Iterator<Item = (&'a SortDecl, u32)> {
    matched
        .certificate()
        .statement
        .sorts
        .iter()
        .zip(trace.sizes().iter().copied())
        .filter(|&(_, size)| size > 0)
}

/// Each symbolic run has one too.
pub fn has_first_step(matched: &Matched) -> bool {
    matched.certificate().first_step.is_some() || !matched.certificate().annex.symbolic_runs.is_empty()
}

pub fn has_deadlock_proof(matched: &Matched) -> bool {
    matched.certificate().annex.no_deadlock.is_some()
}

fn has_liveness(matched: &Matched) -> bool {
    !matched.certificate().statement.properties.is_empty()
}

/// A liveness claim, with what its certificate shows of it.
struct Claim<'a> {
    property: &'a Property,
    trace: Option<FairRun<'a>>,
    witness: Witness,
}

impl Claim<'_> {
    fn is_shown(&self) -> bool {
        matches!(self.witness, Witness::Complete { .. })
    }
}

fn claims(matched: &Matched) -> Vec<Claim<'_>> {
    let all = fair_traces(matched).zip(witnesses(matched));
    all.map(|((property, trace), witness)| Claim { property, trace, witness }).collect()
}

fn claim_line(matched: &Matched, &Claim { property, trace, witness }: &Claim) -> String {
    let terms = matched.terms();
    let name = &property.name;
    let is_never = *terms.node(property.eventually) == Node { op: Op::Or, args: Vec::new() };
    let has_inner = matches!(witness, Witness::Complete { inner_triggers: 1.. });
    let reaching = match property.whenever.map(|whenever| terms.node(whenever)) {
        _ if has_inner => " that meets its assumptions and reaches each of its triggers",
        // The trigger of a temporal claim is that it fails.
        Some(Node { op: Op::And, args }) if is_never && args.len() == 3 => " that meets its assumptions",
        Some(_) => " that reaches its trigger",
        None => "",
    };
    let Some(trace) = trace else {
        return format!(
            "{name}: no fair trace{reaching} was shown, so the claim may hold only because there is none"
        );
    };
    if witness == Witness::Partial {
        return format!(
            "{name}: its fair trace was not shown to reach each trigger in the claim, so a part of it may be empty"
        );
    }
    let open = sizes(matched, trace).filter(|(sort, _)| !matches!(sort.kind, SortKind::Enum(_)));
    let mut sizes: Vec<String> =
        open.take(SORTS + 1).map(|(sort, size)| format!("|{}| = {size}", sort.name)).collect();
    if let Some(beyond) = sizes.get_mut(SORTS) {
        *beyond = "…".into();
    }
    let sizes = if sizes.is_empty() { String::new() } else { format!(", with {}", sizes.join(", ")) };
    format!("{name}: there is a fair trace{reaching}{sizes}")
}

/// A line for each claim that is shown not to be empty, or for each that is not.
fn claim_lines(matched: &Matched, claims: &[Claim], is_shown: bool) -> Vec<String> {
    let mut claims = claims.iter().filter(|claim| claim.is_shown() == is_shown);
    let mut lines: Vec<String> =
        claims.by_ref().take(LISTED).map(|claim| claim_line(matched, claim)).collect();
    let more = claims.count();
    let with = if is_shown { "with" } else { "without" };
    lines.extend((more > 0).then(|| format!("and {} {with} a fair trace", counted(more, "more claim"))));
    lines
}

fn gaps(matched: &Matched, claims: &[Claim]) -> Vec<String> {
    let no_first_step = !has_first_step(matched);
    let first =
        no_first_step.then(|| "no finite model with an initial state and a first step was shown".into());
    first.into_iter().chain(claim_lines(matched, claims, false)).collect()
}

/// What `--strict` misses, a sentence for each. The theorem is non-vacuous if there is none.
pub fn strict_gaps(matched: &Matched) -> Vec<String> {
    gaps(matched, &claims(matched))
}

/// The lines on non-vacuity and deadlock.
pub fn shown(matched: &Matched) -> Vec<String> {
    let claims = claims(matched);
    let gaps = gaps(matched, &claims);
    let mut lines = vec![match (gaps.is_empty(), has_liveness(matched)) {
        (true, true) => {
            "non-vacuous: the system has a first step, and each liveness claim a fair trace".into()
        }
        (true, false) if matched.certificate().first_step.is_none() => {
            "non-vacuous: the system has an initial state and a first step".into()
        }
        (true, false) => "non-vacuous: a finite model has an initial state and a first step".into(),
        (false, _) => format!("{NOT_SHOWN}:"),
    }];
    lines.extend(gaps.into_iter().chain(claim_lines(matched, &claims, true)).map(|line| format!("  {line}")));
    let deadlock = match (has_deadlock_proof(matched), has_liveness(matched)) {
        (true, _) => "free of deadlock: every reachable state has a next step",
        (false, true) => {
            "freedom from deadlock not proved: a run may stop, and liveness claims say nothing of a run that stops"
        }
        (false, false) => {
            "freedom from deadlock not proved: a run may stop, though the claims cover it until then"
        }
    };
    lines.push(deadlock.into());
    lines
}

/// What a certificate shows in addition to its theorem.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AnnexSummary {
    /// The system has a first step, and each liveness claim a fair trace that reaches its triggers.
    pub non_vacuous: bool,
    /// One for each liveness claim.
    pub fair_traces: Vec<FairTraceSummary>,
    /// Every reachable state has a next step.
    pub deadlock_free: bool,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FairTraceSummary {
    pub property: String,
    /// Whether a fair trace reaches all the triggers of the claim.
    pub shown: bool,
    /// The size of each finite sort in that trace. `None` without a trace, and after 100,000 sizes in all.
    pub sizes: Option<BTreeMap<String, u32>>,
}

pub fn summary(matched: &Matched) -> AnnexSummary {
    let mut left = SIZES;
    let mut named_sizes = |trace: FairRun| {
        left = left.checked_sub(trace.sizes().len())?;
        Some(sizes(matched, trace).map(|(sort, size)| (sort.name.clone(), size)).collect())
    };
    let fair_trace = |claim: &Claim| FairTraceSummary {
        property: claim.property.name.clone(),
        shown: claim.is_shown(),
        sizes: claim.trace.and_then(&mut named_sizes),
    };
    let claims = claims(matched);
    AnnexSummary {
        non_vacuous: gaps(matched, &claims).is_empty(),
        fair_traces: claims.iter().map(fair_trace).collect(),
        deadlock_free: has_deadlock_proof(matched),
    }
}

/// What is missing, for the end of a row in a table.
pub fn remarks(matched: &Matched) -> String {
    let may_stop = has_liveness(matched) && !has_deadlock_proof(matched);
    let remarks =
        [(!strict_gaps(matched).is_empty(), NOT_SHOWN), (may_stop, "freedom from deadlock not proved")];
    remarks.iter().filter(|(applies, _)| *applies).map(|(_, remark)| format!(" ({remark})")).collect()
}

/// What a certificate includes, right or wrong: a heading and a text for each part.
pub fn carried(matched: &Matched) -> Vec<(&'static str, String)> {
    let first_step = match matched.certificate().first_step {
        Some(_) => "a finite model is included, not checked".into(),
        None if has_first_step(matched) => "a run with numbers is included, not checked".into(),
        None => format!("none: {NOT_SHOWN}"),
    };
    let mut rows = vec![("First step:", first_step)];
    let all = matched.certificate().statement.properties.len();
    let included = fair_traces(matched).filter(|(_, trace)| trace.is_some()).count();
    let claims = counted(all, "liveness claim");
    let traces = match included {
        0 => format!("none: {NOT_SHOWN}"),
        _ if included < all => format!("included for {included} of {claims}, not checked: {NOT_SHOWN}"),
        _ => format!("included for {claims}, not checked"),
    };
    rows.extend((all > 0).then_some(("Fair traces:", traces)));
    let deadlock = match has_deadlock_proof(matched) {
        true => "a proof is included, not checked",
        false => "not proved, so a run may stop",
    };
    rows.push(("No deadlock:", deadlock.into()));
    rows
}
