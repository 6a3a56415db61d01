//! Lemmas which say that a step conserves a large ranking if it leaves alone what that reads.
//!
//! No two premises share evidence. Without such a lemma, that of each transition shows anew, arm by arm, that a process
//! keeps its rank while another one moves.

use kernel::{Argument, Constructor, Fact, Format, Formula, Method, Op, Result, Sort, Tense, Term, Terms};
use syntax::{Rank, subterms};

use crate::base::tuning;
use crate::instance::measure::{anatomy, measured_terms};
use crate::instance::sorts_of;

/// One for each large part of the argument's ranking that has no order and aggregates nothing. It may not be valid.
pub(super) fn lemmas(terms: &mut Terms, transitions: usize, argument: &Argument) -> Result<Vec<Fact>> {
    let Method::Ranked { ranking, .. } = &argument.method else { return Ok(Vec::new()) };
    let mut lemmas = Vec::new();
    let mut pending = vec![(Rank::from_flat(ranking), sorts_of(&argument.property.params))];
    while let Some((rank, scope)) = pending.pop() {
        let Some(flat) = rank.flatten() else { continue };
        if flat.len() <= tuning().longest_lin || flat.len() * transitions <= tuning().unframed_size {
            continue;
        }
        if flat.iter().all(is_propositional) {
            lemmas.extend(lemma(terms, &rank, &flat, &scope)?);
        } else if let Rank::Node(constructor, parts) = rank {
            let scope = [scope, sorts_of(anatomy(&constructor).tuple)].concat();
            pending.extend(parts.into_iter().map(|part| (part, scope.clone())));
        }
    }
    Ok(lemmas)
}

fn is_propositional(constructor: &Constructor) -> bool {
    let anatomy = anatomy(constructor);
    anatomy.tuple.is_empty() && !anatomy.ordered
}

/// That each outermost `lin` has a guard that holds. Where it has none, it is not conserved.
fn is_ranked(terms: &mut Terms, rank: &Rank) -> Result<Term> {
    match rank {
        Rank::Node(Constructor::Lin { guards }, _) => terms.or(guards.iter().copied()),
        Rank::Node(_, parts) => {
            let parts = parts.iter().map(|part| is_ranked(terms, part)).collect::<Result<Vec<_>>>()?;
            terms.and(parts)
        }
        Rank::Hole => terms.and([]),
    }
}

/// `None` if the ranking reads so many cells that the lemma would save nothing.
fn lemma(terms: &mut Terms, rank: &Rank, flat: &[Constructor], scope: &[Sort]) -> Result<Option<Fact>> {
    let mut cells = subterms(terms, measured_terms(rank));
    cells.retain(|&part| matches!(terms.node(part).op, Op::Now(_)) && terms.tense(part) == Tense::State);
    if 2 * cells.len() > flat.len() || !cells.iter().all(|&cell| terms.is_closed(cell)) {
        return Ok(None);
    }
    let later = cells.iter().map(|&cell| terms.prime(cell)).collect::<Result<Vec<Term>>>()?;
    let is_unchanged = terms.equal_tuples(&later, &cells)?;
    let is_ranked = is_ranked(terms, rank)?;
    let conserved = kernel::ranking(Format::NEWEST, terms, &[], flat, scope, 0, &[])?.conserved;
    let cases = [terms.not(is_unchanged)?, terms.not(is_ranked)?, conserved];
    let body = terms.or(cases)?;
    let params = terms.params(0, scope)?;
    Ok(Some(Fact::Lemma(Formula { name: None, term: terms.forall(&params, body)? })))
}
