//! Prints a statement as text that means the same.
//!
//! Whoever reads the theorem of a certificate trusts this crate, so it depends only on `kernel`.
//! `syntax` prints proofs on top of it, and shares its reserved words and standard structures.
//!
//! The input may be a stranger's certificate. The kernel has checked the names of its sorts,
//! symbols, transitions and properties; every other name is replaced here unless it is harmless.
//! A definition is shown only together with its body, so it cannot hide anything, and no name is
//! written so that it could pass for an operator.
//!
//! | Module | Job |
//! | --- | --- |
//! | `statement` | A statement, one declaration at a time. |
//! | `property` | `liveness` and `lemma` blocks. |
//! | `theory` | Well-founded relations and finite sets. |
//! | `term`, `temporal` | Terms; temporal symbols as their formulas, and numerals. |
//! | `arithmetic` | Integers, counts and sums. |
//! | `fold`, `steps` | Recognising inlined definitions and transitions, to show them by name. |
//! | `structures` | The symbols and axioms that `ordered`, `ring`, `tree` and the like stand for. |
//! | `words`, `names` | The words that the language treats specially; names that avoid them and each other. |

#![forbid(unsafe_code)]

mod arithmetic;
mod fold;
mod names;
mod property;
mod statement;
mod steps;
mod structures;
mod temporal;
mod term;
mod theory;
mod words;

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt;
use std::sync::Arc;

use kernel::{Definition, Op, Proof, Statement, Symbol, Term, Terms};

pub use names::{fresh, nameless, quoted};
pub use property::Block;
pub use statement::{Declaration, Kind, insert_definitions, labelled, sort_line};
pub use steps::kept_by;
pub use structures::{Shape, Structure, recognise};
pub use term::Level;
pub use words::{is_capital, is_reserved};

use fold::Pattern;
use steps::Steps;

/// Bytes that one printer may produce. Shared subterms can make a small table a huge text.
const TEXT: usize = 4 << 20;
/// What the keywords and signs of one line count for.
pub const LINE_COST: usize = 16;
/// Comparisons that one printer may make to recognise definitions. After that it stops folding.
const MATCHING: usize = 5_000_000;
/// Definitions that are shown by name. Any further ones are written out where they are used.
const DEFINITIONS: usize = 20_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unprintable {
    TooLarge,
    /// The kernel allows it, but the language has no way to say it.
    Inexpressible(String),
}

impl fmt::Display for Unprintable {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Unprintable::TooLarge => write!(out, "written out, it would be too large"),
            Unprintable::Inexpressible(why) => write!(out, "the language cannot express it: {why}"),
        }
    }
}

impl std::error::Error for Unprintable {}

pub type Result<T> = std::result::Result<T, Unprintable>;

/// Prints a statement that the reader made or the kernel accepted, and terms of its table.
///
/// A method that takes `names` or `params` writes `Param` number `i` as the name at index `i`.
#[derive(Clone)]
pub struct Printer<'a> {
    terms: &'a Terms,
    statement: &'a Statement,
    definitions: &'a [Definition],
    definition_names: Vec<String>,
    structures: Vec<Structure>,
    /// The symbols that are written `<`.
    comparisons: HashSet<Symbol>,
    /// Those among them that are followed by a zero and a successor.
    naturals: HashSet<Symbol>,
    /// The temporal formulas around the place that is being written.
    nesting: usize,
    /// How many have been written so far.
    temporal_operators: usize,
    /// Whether `always` or `eventually` is a name here, so that the operators must be `□` and `◇`.
    needs_signs: bool,
    /// Every name that a variable must not hide.
    globals: HashSet<Cow<'a, str>>,
    /// The labels of the proof that are safe to print, by the formula that has them.
    labels: HashSet<(Term, &'a str)>,
    patterns: HashMap<&'a Op, Arc<[Pattern]>>,
    /// Made when a transition's name could first be used.
    steps: Option<Steps>,
    /// Only definitions below this number are folded.
    foldable: usize,
    /// For text that goes into a block of the author's: the parameters that the block supplies to a name as
    /// its first arguments. `None` for a definition that cannot be named there.
    supplied: HashMap<String, Option<Vec<u32>>>,
    /// Whether a transition's name would mean its body and frame at this place.
    framed: bool,
    /// Definitions that were folded and have not been printed yet.
    used: BTreeSet<usize>,
    /// Whether binders get made-up names, so that equal declarations have equal text.
    anonymous: bool,
    text_left: usize,
    matching_left: usize,
}

impl<'a> Printer<'a> {
    /// Of the proof, it reads only the labels, which no variable may hide.
    pub fn new(
        terms: &'a Terms,
        statement: &'a Statement,
        proof: &'a Proof,
        definitions: &'a [Definition],
    ) -> Printer<'a> {
        let definitions = &definitions[..definitions.len().min(DEFINITIONS)];
        let structures = structures::recognise(terms, statement);
        let orders = structures.iter().filter(|structure| structure.shape.is_order());
        let naturals = structures.iter().filter(|structure| structure.shape == Shape::Natural);
        let mut printer = Printer {
            comparisons: orders.map(|structure| structure.first).collect(),
            naturals: naturals.map(|structure| structure.first).collect(),
            nesting: 0,
            temporal_operators: 0,
            needs_signs: false,
            structures,
            terms,
            statement,
            definitions,
            definition_names: Vec::new(),
            globals: HashSet::new(),
            labels: HashSet::new(),
            patterns: HashMap::new(),
            steps: None,
            foldable: definitions.len(),
            supplied: HashMap::new(),
            framed: false,
            used: BTreeSet::new(),
            anonymous: false,
            text_left: TEXT,
            matching_left: MATCHING,
        };
        printer.reserve_names(proof);
        printer.index_definitions();
        printer
    }

    /// From now on, binders get made-up names, so that equal declarations have equal text.
    pub fn ignore_binder_names(&mut self) {
        self.anonymous = true;
    }

    /// Counts bytes against the limit on all text of this printer.
    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        self.text_left = self.text_left.checked_sub(bytes).ok_or(Unprintable::TooLarge)?;
        Ok(())
    }

    /// Counts a text that the caller put together.
    pub fn counted(&mut self, text: String) -> Result<String> {
        self.spend(text.len()).map(|()| text)
    }

    /// A term for a message: cut short with `…` if it is long.
    pub fn excerpt(&mut self, names: &[String], term: Term, bytes: usize) -> String {
        let before = std::mem::replace(&mut self.text_left, bytes);
        let mut text = String::new();
        if self.write_term(&mut text, names, term).is_err() {
            text.push('…');
        }
        self.text_left = before;
        text
    }
}
