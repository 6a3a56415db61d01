//! Certificates made to cost a checker as much time or memory as their size allows. The tests of
//! `blow_up` check small ones, and the benchmark measures large ones.

#[allow(dead_code, reason = "the kernel's tests use the rest")]
#[path = "../../../kernel/tests/support/draft.rs"]
mod draft;

mod derivations;
mod lists;
mod refutations;
mod tables;

use kernel::evidence::{Refutation, Step};
use kernel::*;

use draft::*;

/// A name, a maker that fills at most about so many bytes, and the end of the message that refuses
/// what it makes of [`SMALL`].
pub type Case = (&'static str, fn(usize) -> Certificate, &'static str);

pub const SMALL: usize = 20_000;
pub const FAMILIES: [&[Case]; 4] = [derivations::CASES, lists::CASES, refutations::CASES, tables::CASES];

const YES: Term = Term(0);
const WORK: &str = "over the limit on work";
/// All passed that comes before the evidence, which is wrong.
const UNFINISHED: &str = "the last step does not derive the empty clause";
const NO_PREMISES: &str = "premises, found 0";

/// The file of a case, padded to the size with steps that are never reached. Padding buys work, and
/// these take about 28 bytes of memory for each byte.
pub fn file(&(_, make, _): &Case, bytes: usize) -> Vec<u8> {
    let mut certificate = make(bytes);
    let missing = bytes.saturating_sub(certificate.to_bytes().len() + certificate.premises.len());
    let evidence = certificate.evidence.get_or_insert_default();
    evidence.resize(evidence.len().max(certificate.premises.len()).max(1), Refutation::default());
    evidence.last_mut().unwrap().steps.extend(vec![Step::Exhaust { term: 0 }; missing / 2]);
    certificate.to_bytes()
}

/// In format 1, with no premises.
fn bare(change: impl FnOnce(&mut Draft)) -> Certificate {
    let mut draft = Draft::new();
    change(&mut draft);
    Draft { format: Format::One, ..draft }.bare()
}

/// In format 1, with the right premises.
fn matching(change: impl FnOnce(&mut Draft)) -> Certificate {
    let mut draft = Draft::new();
    change(&mut draft);
    Draft { format: Format::One, ..draft }.certificate()
}

fn in_format_2(certificate: Certificate) -> Certificate {
    Certificate { format: Format::Two, ..certificate }
}

fn edited(mut certificate: Certificate, change: impl FnOnce(&mut Certificate)) -> Certificate {
    change(&mut certificate);
    certificate
}

/// Names of at most 8 bytes.
fn names(count: usize) -> impl Iterator<Item = String> {
    (0..count).map(|number| format!("n{number:x}"))
}

/// Transitions that modify nothing, of at most 11 bytes each.
fn idle_transitions(count: usize) -> Vec<Transition> {
    names(count).map(|name| Transition { name, params: vec![], modifies: vec![], body: YES }).collect()
}

/// Written out, it has 2 to the power `levels` copies of `leaf`.
fn doubled(draft: &mut Draft, leaf: &str, levels: usize) -> Term {
    let leaf = draft.term(leaf);
    (0..levels).fold(leaf, |term, _| draft.terms.and([term, term]).unwrap())
}

/// A formula of about `count` terms, of 7 bytes each, that is equivalent to `leaf`. Most have one
/// argument, which lies far away in the table, so that no cache helps a walk over them.
fn scattered(draft: &mut Draft, leaf: &str, count: usize) -> Term {
    let leaf = draft.term(leaf);
    let width = count / 16 + 2;
    let mut layer = vec![leaf];
    for index in 1..width {
        let op = if index % 2 == 0 { Op::And } else { Op::Or };
        layer.push(draft.terms.add(op, vec![layer[index / 2], leaf]).unwrap());
    }
    // Only the upper half, whose members are no part of each other.
    layer.drain(..width / 2);
    for _ in 0..30 {
        layer.sort_by_key(|term| term.0.wrapping_mul(0x9e37_79b9).swap_bytes().wrapping_mul(0x85eb_ca6b));
        layer = layer.iter().map(|&below| draft.terms.add(Op::And, vec![below]).unwrap()).collect();
    }
    draft.terms.and(layer).unwrap()
}

/// A formula with 256 loose variables.
fn open(draft: &mut Draft) -> Term {
    let atoms: Vec<_> = (0..256).map(|index| format!("#{index}:bool")).collect();
    draft.term(&format!("(and {})", atoms.join(" ")))
}

/// Adds `count` terms of at most 12 bytes, each with 256 loose variables.
fn add_open_terms(draft: &mut Draft, count: usize) {
    let mut terms = vec![open(draft)];
    for index in 1..count {
        let op = if index % 2 == 0 { Op::And } else { Op::Or };
        terms.push(draft.terms.add(op, vec![terms[index / 2], YES]).unwrap());
    }
}
