//! The facts that a `by` clause names for a premise. They are only advice to search.

use kernel::{Fact, Label, Method, Proof, Term};

use super::Model;

/// A line that has a `by` clause. Search may add lines of its own, so it is known by its formula or by its property.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Citing {
    Formula(Term),
    Pending(String, u32),
    /// Any `helpful` or `await` line.
    Helpful(String),
    Rank(String),
}

impl Model {
    /// The numbers of the model's facts that are named for a premise of `proof`, if its line has a `by` clause.
    pub fn cited_facts(&self, proof: &Proof, label: Label) -> Option<Vec<u32>> {
        if self.origins.citations.is_empty() {
            return None;
        }
        let lines = self.lines_of(proof, label)?;
        let clauses: Vec<&[u32]> =
            lines.iter().filter_map(|line| self.origins.citations.get(line)).map(Vec::as_slice).collect();
        if clauses.is_empty() { None } else { Some(clauses.concat()) }
    }

    fn lines_of(&self, proof: &Proof, label: Label) -> Option<Vec<Citing>> {
        let name = |argument: u32| Some(proof.arguments.get(argument as usize)?.property.name.clone());
        let has_empty_ranking = |argument: u32| {
            let method = proof.arguments.get(argument as usize).map(|argument| &argument.method);
            matches!(method, Some(Method::Ranked { ranking, .. }) if ranking.is_empty())
        };
        Some(match label {
            Label::Lemma { fact } => match proof.facts.get(fact as usize)? {
                Fact::Lemma(lemma) => vec![Citing::Formula(lemma.term)],
                _ => Vec::new(),
            },
            Label::Initiation { invariant } | Label::Consecution { invariant, .. } => {
                let mut invariants = self.statement.safety.iter().chain(&proof.invariants);
                vec![Citing::Formula(invariants.nth(invariant as usize)?.term)]
            }
            Label::Always { claim, .. } => {
                vec![Citing::Formula(self.statement.always.get(claim as usize)?.term)]
            }
            Label::Trigger { argument, pending } | Label::StaysPending { argument, pending, .. } => {
                vec![Citing::Pending(name(argument)?, pending)]
            }
            Label::SomeHelpful { argument } => vec![Citing::Helpful(name(argument)?)],
            Label::Settles { argument, .. } => {
                vec![Citing::Helpful(name(argument)?), Citing::Rank(name(argument)?)]
            }
            // With no `rank` line, the `helpful` lines are all that can name facts.
            Label::Reduced { argument, .. }
            | Label::Helps { argument, .. }
            | Label::StaysHelpful { argument, .. }
                if has_empty_ranking(argument) =>
            {
                vec![Citing::Helpful(name(argument)?)]
            }
            Label::Conserved { argument, .. }
            | Label::Reduced { argument, .. }
            | Label::Helps { argument, .. }
            | Label::StaysHelpful { argument, .. } => vec![Citing::Rank(name(argument)?)],
            Label::Link { .. } => Vec::new(),
        })
    }
}
