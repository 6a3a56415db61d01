//! The kernel's verdict.

use std::sync::Arc;

use crate::annex::NoDeadlock;
use crate::certificate::Certificate;
use crate::deadlock;
use crate::error::{Error, Result, count, require, within};
use crate::hash::{Digest, statement_hash};
use crate::limits;
use crate::names;
use crate::premises::derive_all;
use crate::statement::sorts_of;
use crate::tense::Tense;
use crate::term::{SortKind, Term, Terms};

/// A certificate whose premises are exactly those that its proof requires. If they are all
/// valid, its statement is true.
#[derive(Clone, Debug)]
pub struct Matched {
    certificate: Arc<Certificate>,
    terms: Arc<Terms>,
    statement_hash: Digest,
}

impl Matched {
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    /// The certificate's terms, under their ids, with the work that is left to spend.
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    pub fn statement_hash(&self) -> Digest {
        self.statement_hash
    }
}

/// Decodes a certificate, derives the premises of its proof, and compares the supplied ones.
pub fn match_premises(bytes: &[u8]) -> Result<Matched> {
    let certificate = Certificate::from_bytes(bytes)?;
    names::check(&certificate)?;
    let (mut terms, known) = compare(&certificate, limits::work(bytes.len()))?;
    if let Some(NoDeadlock { successors, premises, .. }) = &certificate.annex.no_deadlock {
        let known = terms.and(known)?;
        let required = deadlock::premises(&mut terms, &certificate.statement, known, successors)?;
        require(required == *premises, Error::DeadlockPremises)?;
        premises.iter().flat_map(|&(given, goal)| [given, goal]).try_for_each(|it| terms.check_stored(it))?;
    }
    for premise in &certificate.premises {
        terms.check_stored(premise.given).and(terms.check_stored(premise.goal))?;
    }
    for (number, definition) in (1..).zip(&certificate.definitions) {
        let params = terms.params(0, &sorts_of(&definition.params))?;
        terms.admit(definition.body, &params, Tense::Step).map_err(within("definition", number))?;
    }
    terms.truncate(certificate.terms.len());
    let statement_hash = statement_hash(&terms, &certificate.statement);
    Ok(Matched { certificate: Arc::new(certificate), terms: Arc::new(terms), statement_hash })
}

/// The terms, and what is known of every reachable state.
type Compared = (Terms, Vec<Term>);

fn compare(certificate: &Certificate, work: u64) -> Result<Compared> {
    let mut terms = load(certificate, work)?;
    let (derived, known) =
        derive_all(certificate.format, &mut terms, &certificate.statement, &certificate.proof)?;
    for (number, (required, supplied)) in derived.iter().zip(&certificate.premises).enumerate() {
        require(required == supplied, Error::Premise(number + 1, required.label))?;
    }
    count("premises", derived.len(), certificate.premises.len())?;
    Ok((terms, known))
}

/// Declares the signature and sort-checks the table. A proof may add enums and the integers: that is sound
/// because any trace can be given one more sort with a fixed, non-empty set of values.
fn load(certificate: &Certificate, work: u64) -> Result<Terms> {
    let Certificate { terms: table, statement, proof, meanings, .. } = certificate;
    if let Some(sort) =
        proof.sorts.iter().find(|sort| !matches!(sort.kind, SortKind::Enum(_) | SortKind::Int))
    {
        return Err(Error::ProofSort(sort.name.clone()));
    }
    let mut terms = Terms::new(work);
    for sort in statement.sorts.iter().chain(&proof.sorts) {
        terms.declare_sort(sort.clone()).map_err(within("sort", &sort.name))?;
    }
    for symbol in statement.symbols.iter().chain(&proof.symbols) {
        terms.declare_symbol(symbol.clone()).map_err(within("symbol", &symbol.name))?;
    }
    for (index, node) in (0..).zip(table) {
        let term = terms.add(node.op.clone(), node.args.clone()).map_err(within("term", index))?;
        require(term == Term(index), Error::NotCanonical("the table of terms"))?;
    }
    for (&symbol, &founded) in &statement.founded {
        terms.declare_founded(symbol, founded)?;
    }
    for (&symbol, meaning) in meanings {
        terms.declare_meaning(symbol, meaning.clone())?;
    }
    terms.seal();
    Ok(terms)
}
