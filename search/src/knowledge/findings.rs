//! What an engine tells the others.

use kernel::{Label, Proof, Sort, Terms};

use super::goals::Goal;
use super::standalone::Standalone;
use crate::base::claims::{Counterexample, Lead};
use crate::base::report::Trial;
use crate::base::trace::Trace;
use crate::instance::Structure;
use crate::premises::LedgerNews;

pub(crate) enum Finding {
    /// The premises of the goals are valid in this proof, and so are those of all that search has added to it. It
    /// assumes no assertion but those among the goals and those that were discharged before.
    Proof { goals: Vec<Goal>, proof: Proof, author: Author, source: Box<Source> },
    /// The goal is a claim, and false.
    Counterexample { goal: Goal, counterexample: Counterexample },
    /// A fair run could stand still in this state and wait for the goal, and nothing was found to rule the state out.
    Stall { goal: Goal, state: Structure },
    /// On small instances, a fair run that waits for ever for the goal comes to satisfy these formulas for good.
    Tail { goal: Goal, lemmas: Vec<String> },
    /// The proof has the first phases of an argument for the goal. Their premises hold on small instances.
    Phases { goal: Goal, proof: Proof, source: Box<Source> },
    /// The goals are about states, and the model's symbols seem not to suffice for their invariants. Search goes on.
    Impasse { goals: Vec<Goal> },
    /// A job for these goals together has learnt too much to start again when some of them are discharged.
    Investment { goals: Vec<Goal> },
    /// A proof of the goals that rests on nothing else.
    Standalone { goals: Vec<Goal>, proof: Box<Standalone> },
    /// The goals are claims, and no trace of the instance with these sizes is against them.
    HoldsAt { goals: Vec<Goal>, sizes: Vec<(Sort, u32)> },
    /// An attempt at the goals has come to nothing so far.
    Setback { goals: Vec<Goal>, setback: Box<Setback>, author: Author, source: Box<Source> },
}

/// Whose proof a finding is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Author {
    /// Search has added at most hints and `least` facts.
    User,
    Search,
}

/// The table that a finding's terms are in, and the evidence that was found on the way.
pub(crate) struct Source {
    pub terms: Terms,
    pub news: LedgerNews,
}

pub(crate) struct Setback {
    pub obstacle: Obstacle,
    /// The proof that was tried.
    pub proof: Proof,
    /// For premises that are undecided.
    pub trials: Vec<(Label, Trial)>,
}

pub(crate) enum Obstacle {
    /// These premises are not valid. They may be those of several goals.
    Fails(Vec<(Label, Structure)>),
    /// It has no proof without an assertion that fails.
    Unsupported,
    /// These premises have neither a proof nor a counterexample.
    Undecided(Vec<Label>),
    /// A run of the instance with these sizes breaks one of the goals.
    Broken(Vec<u32>),
    /// With a step from a state that no run reached, and that nothing was found to rule out.
    NoInvariant(Option<Trace>),
    /// The proof has the best partial ranking.
    NoRanking(Lead),
}

impl Obstacle {
    /// Of two for one goal, the one that tells the user more is kept.
    pub(super) fn precedence(&self) -> u8 {
        match self {
            Obstacle::Unsupported | Obstacle::NoInvariant(_) | Obstacle::NoRanking(_) => 0,
            Obstacle::Broken(_) => 1,
            Obstacle::Undecided(_) => 2,
            Obstacle::Fails(_) => 3,
        }
    }
}
