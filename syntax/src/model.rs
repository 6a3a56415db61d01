//! A file that has been read: its statement, and a proof that may still have gaps.

use kernel::{Constructor, Definition, Link, Proof, Property, Statement, Term, Terms};

#[derive(Clone, Debug)]
pub struct Model {
    /// Declares the statement's sorts and symbols, then the proof's. It has no limit on work.
    pub terms: Terms,
    pub statement: Statement,
    /// The proof, with no `arguments` yet: they are made from `sketches`.
    pub proof: Proof,
    /// One for each liveness property and liveness lemma, each after those it uses.
    pub sketches: Vec<Sketch>,
    /// The definitions of the file and of its proofs. They are already inlined everywhere.
    pub definitions: Vec<Definition>,
}

/// A [`kernel::Argument`] as written.
#[derive(Clone, Debug)]
pub struct Sketch {
    pub property: Property,
    pub uses: Vec<u32>,
    pub plan: Plan,
}

#[derive(Clone, Debug)]
pub enum Plan {
    Ranked {
        pending: Vec<Term>,
        /// `None` if the proof has no `helpful` line; otherwise one for each assumption.
        helpful: Option<Vec<Term>>,
        /// A hole if the proof has no `rank` line.
        rank: Rank,
    },
    Chain(Vec<Link>),
}

/// A constructor tree, perhaps with holes for search to fill.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Rank {
    Hole,
    Node(Constructor, Vec<Rank>),
}

impl Rank {
    /// The constructors in prefix order, as the kernel takes them; `None` if there is a hole.
    pub fn flatten(&self) -> Option<Vec<Constructor>> {
        let Rank::Node(constructor, parts) = self else { return None };
        let mut flat = vec![constructor.clone()];
        for part in parts {
            flat.extend(part.flatten()?);
        }
        Some(flat)
    }

    /// The tree of a ranking that the kernel has accepted. A missing part becomes a hole.
    pub fn from_flat(flat: &[Constructor]) -> Rank {
        Rank::take(&mut flat.iter())
    }

    fn take(rest: &mut std::slice::Iter<Constructor>) -> Rank {
        let Some(constructor) = rest.next() else { return Rank::Hole };
        let parts = match constructor {
            Constructor::Bin { .. } | Constructor::Pos { .. } => 0,
            Constructor::Pw { parts } | Constructor::Lex { parts } => *parts as usize,
            Constructor::Lin { guards } => guards.len(),
            _ => 1,
        };
        Rank::Node(constructor.clone(), (0..parts).map(|_| Rank::take(rest)).collect())
    }
}
