//! Re-derives a proof's premises from a certificate and checks that the supplied ones match.
//!
//! If [`match_premises`] returns a [`Matched`] and each of its premises is valid, then its
//! statement is true. The kernel trusts nothing in the certificate, and does not decide validity:
//! that is the job of `replay`.
//!
//! | Module | Job |
//! | --- | --- |
//! | `term`, `tense`, `logic` | Sorted, hash-consed terms; connectives, binders and substitution. |
//! | `statement`, `hash` | What is claimed, and its hash. |
//! | `proof`, `evidence` | The data of a proof, and of the evidence that `replay` checks. |
//! | `format`, `certificate`, `names` | The versions; the bytes; what a name may be. |
//! | `system`, `frame` | Checks a statement and makes its formulas; what a step leaves unchanged. |
//! | `facts` | Lemmas, finite schemas, witnesses and defined symbols. |
//! | `theory`, `finite` | Temporal symbols, ghosts, assumptions on infinite sorts; evidently finite sets. |
//! | `ranking`, `order` | The nine constructors; formulas about orders. |
//! | `label`, `premises` | Names of premises; the invariant rule. |
//! | `liveness`, `ranked` | What an argument may assume, and chains; the rule for a ranking, and for phases. |
//! | `annex`, `deadlock` | What is shown beside the theorem; the rule for freedom from deadlock. |
//! | `matched` | The verdict. |
#![forbid(unsafe_code)]

mod annex;
mod certificate;
mod deadlock;
mod error;
pub mod evidence;
mod facts;
mod finite;
mod format;
mod frame;
mod hash;
mod label;
pub mod limits;
mod liveness;
mod logic;
mod matched;
mod names;
mod order;
mod premises;
mod proof;
mod ranked;
mod ranking;
mod statement;
mod system;
mod tense;
mod term;
mod theory;

pub use annex::{Annex, FairLoop, FairTrace, NoDeadlock, Successor, SymbolicRun};
pub use certificate::{Certificate, Definition, MAGIC};
pub use error::{Error, Result};
pub use facts::least_element;
pub use finite::{check_finite_set, check_finite_sum};
pub use format::{FORMAT_VERSION, Format};
pub use frame::read_in_step;
pub use hash::{Digest, statement_hash};
pub use label::Label;
pub use logic::Comparison;
pub use matched::{Matched, match_premises};
pub use names::is_name;
pub use premises::{Premise, derive, derive_no_deadlock};
pub use proof::{Argument, Constructor, Fact, Hint, Link, Method, Phase, Proof, Site};
pub use ranking::{Ranking, ranking};
pub use statement::{Binder, Derived, Fairness, Formula, Property, Set, Statement, Transition};
pub use system::{System, step};
pub use tense::Tense;
pub use term::{Founded, Meaning, Node, Op, Sort, SortDecl, SortKind, Symbol, SymbolDecl, Term, Terms};
pub use theory::{FiniteSet, Laws, fulfilled, laws};
