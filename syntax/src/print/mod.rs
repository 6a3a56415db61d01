//! Proofs back to text that means the same, on top of the crate `printer`, which writes statements and terms.
//!
//! | Module | Job |
//! | --- | --- |
//! | `proof`, `ranking`, `theory` | Proof blocks and whole files; rankings; finite sets and ghosts. |
//! | `phases` | Which block a phase belongs in, its lines there, and its name in messages. |
//! | `additions` | What search has added to a proof, to go among the author's lines. |
//! | `premise` | What a premise says, as a sentence. |
//! | `difference` | Which declarations two statements do not share. |

mod additions;
mod difference;
mod phases;
mod premise;
mod proof;
mod ranking;
mod theory;

use std::collections::HashSet;

use kernel::{Definition, Matched, Proof, Statement, Term, Terms};
use printer::{Declaration, Kind, Result};

pub(crate) use additions::{Addition, Conclusion, PhaseAddition};
pub use difference::{Difference, differences};
pub use phases::is_pending_phase;
pub(crate) use phases::phase_block;
pub(crate) use proof::block;

/// Bytes of a term in a message.
const EXCERPT: usize = 400;

/// Prints a statement and a proof that the reader made or the kernel accepted.
#[derive(Clone)]
pub struct Printer<'a> {
    /// Writes the statement and all terms. It keeps the names apart, and limits the size of the text.
    base: printer::Printer<'a>,
    terms: &'a Terms,
    statement: &'a Statement,
    proof: &'a Proof,
    /// The labels of the statement's claims, by the formula that has them.
    claims: HashSet<(Term, &'a str)>,
    /// For each argument, the one in whose block it is printed.
    owners: Vec<u32>,
    /// Definitions that were made up for orders and have not been printed yet.
    orders: Vec<String>,
}

impl<'a> Printer<'a> {
    pub fn new(
        terms: &'a Terms,
        statement: &'a Statement,
        proof: &'a Proof,
        definitions: &'a [Definition],
    ) -> Printer<'a> {
        let claims = statement.safety.iter().chain(&statement.always);
        Printer {
            base: printer::Printer::new(terms, statement, proof, definitions),
            terms,
            statement,
            proof,
            claims: claims.filter_map(|claim| Some((claim.term, claim.name.as_deref()?))).collect(),
            owners: phases::owners(proof),
            orders: Vec::new(),
        }
    }

    pub fn of(matched: &'a Matched) -> Printer<'a> {
        let certificate = matched.certificate();
        Printer::new(matched.terms(), &certificate.statement, &certificate.proof, &certificate.definitions)
    }

    /// The statement's declarations of the `wanted` kinds, and the definitions that they use.
    pub fn declarations(self, wanted: impl Fn(Kind) -> bool) -> Result<Vec<Declaration>> {
        self.base.declarations(wanted)
    }

    /// As [`term_text`], for many terms of one table.
    pub fn term_text(&mut self, names: &[String], term: Term) -> String {
        self.base.excerpt(names, term, EXCERPT)
    }
}

/// A term for a message, with `names[i]` for `Param` number `i`. A long one ends in `…`.
pub fn term_text(terms: &Terms, definitions: &[Definition], names: &[String], term: Term) -> String {
    Printer::new(terms, &Statement::default(), &Proof::default(), definitions).term_text(names, term)
}
