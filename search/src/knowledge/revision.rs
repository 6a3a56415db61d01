//! What an earlier certificate says of an edited model. It only spares work that would find nothing, so the
//! certificate need not be checked: no claim is called proved on its word.

use kernel::{Formula, Matched, Statement, Term, Terms, statement_hash};

use crate::base::claims::ClaimId;
use crate::base::transfer::Transfer;

/// An edit that leaves the statement as it was, but perhaps for its claims about states.
#[derive(Clone)]
pub(crate) struct Revision {
    /// By `safety` claim, whether the earlier certificate does not have it.
    is_new: Vec<bool>,
}

impl Revision {
    pub fn of(statement: &Statement, terms: &mut Terms, previous: &Matched) -> Option<Revision> {
        let earlier = previous.certificate();
        let mut transfer = Transfer::new(previous.terms(), terms);
        let mut copy =
            |claim: &Formula| Some(Formula { term: transfer.term(terms, claim.term)?, ..claim.clone() });
        let safety = earlier.statement.safety.iter().map(&mut copy).collect::<Option<Vec<_>>>()?;
        let invariants = earlier.proof.invariants.iter().filter_map(copy);
        let known: Vec<Term> = safety.iter().cloned().chain(invariants).map(|formula| formula.term).collect();
        let is_new = statement.safety.iter().map(|claim| !known.contains(&claim.term)).collect();
        let restored = Statement { safety, ..statement.clone() };
        (statement_hash(terms, &restored) == previous.statement_hash()).then_some(Revision { is_new })
    }

    /// Whether a trace against the claim may exist.
    pub fn doubts(&self, claim: ClaimId) -> bool {
        matches!(claim, ClaimId::Safety(number) if self.is_new[number as usize])
    }
}
