//! Writes the clauses that the empty one rests on as the steps of a refutation.

use kernel::Term;
use kernel::evidence::Step;
use rustc_hash::FxHashMap;

use super::state::{Clause, Progress, State, Stop};
use crate::base::work;
use crate::prover::derivation::{ClauseId, Rule};
use crate::prover::transcript::{Transcript, unsigned};

/// Those that the steps are to start from.
#[derive(PartialEq, Eq)]
pub(super) enum Hypotheses {
    All,
    Needed,
}

/// The first clauses are the hypotheses and then the negated goal. Returns the hypotheses that are kept, and the steps.
pub(super) fn steps(state: State, empty: ClauseId, kept: Hypotheses) -> Progress<(Vec<Term>, Vec<Step>)> {
    let State { terms, atoms, clauses, .. } = state;
    let mut is_needed = vec![false; clauses.len()];
    let goal = clauses.iter().take_while(|clause| matches!(clause.rule, Rule::Assume(_, true))).count();
    is_needed[..goal].fill(kept == Hypotheses::All);
    is_needed[goal] = true;
    is_needed[empty.0 as usize] = true;
    for (number, clause) in clauses.iter().enumerate().rev() {
        if let (true, Rule::Resolve(reasons)) = (is_needed[number], &clause.rule) {
            reasons.iter().for_each(|reason| is_needed[reason.0 as usize] = true);
        }
    }
    let mut order: Vec<usize> = (0..clauses.len()).filter(|&number| is_needed[number]).collect();
    order.sort_by_key(|&number| turn(&clauses[number]));

    // A term must be built unless a clause has listed it. So a rule about a formula comes right after the one that lists that.
    let mut about: FxHashMap<Term, Vec<usize>> = FxHashMap::default();
    for &number in &order {
        if let Rule::Define(formula, _) | Rule::Instance(formula, _) = clauses[number].rule {
            about.entry(formula).or_default().push(number);
        }
    }
    let assumed = |&number: &usize| match clauses[number].rule {
        Rule::Assume(hypothesis, true) => Some(hypothesis),
        _ => None,
    };
    let hypotheses = order.iter().map_while(assumed).collect();
    let count = terms.count();
    let mut transcript = Transcript::new(terms);
    let mut numbers = vec![None; clauses.len()];
    let mut later = order.into_iter();
    let mut ready = Vec::new();
    loop {
        let has_premise = numbers[goal].is_some();
        if has_premise && transcript.conclude() {
            break;
        }
        let Some(number) = ready.pop_if(|_| has_premise).or_else(|| later.next()) else { break };
        let clause = &clauses[number];
        work::spend(10 + clause.literals.len() as u64);
        if let Rule::Resolve(reasons) = &clause.rule {
            let formulas = clause.literals.iter().map(|&literal| atoms.formula(transcript.terms, literal));
            let formulas = formulas.collect::<kernel::Result<Vec<_>>>()?;
            let reasons = reasons.iter().filter_map(|reason| numbers[reason.0 as usize]);
            numbers[number] = transcript.resolve(&formulas, reasons)?;
        } else if numbers[number].is_none() {
            let (written, formulas) = transcript.rule(&clause.rule)?;
            numbers[number] = Some(written);
            for (formula, _) in formulas {
                ready.extend(about.remove(&unsigned(transcript.terms, formula)).unwrap_or_default());
            }
        }
    }
    let is_complete = transcript.conclude();
    let steps = transcript.steps;
    terms.truncate(count);
    if is_complete { Ok((hypotheses, steps)) } else { Err(Stop::GaveUp) }
}

/// Skolem constants must be introduced in the order of their numbers.
fn turn(clause: &Clause) -> (u8, u32) {
    match clause.rule {
        Rule::Assume(..) => (0, 0),
        Rule::Skolem(_, first) => (1, first),
        Rule::Resolve(_) => (3, 0),
        _ => (2, 0),
    }
}
