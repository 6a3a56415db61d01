//! How a formula speaks of transitions and of time. Its term no longer tells, since definitions are inlined.

use std::collections::BTreeSet;

use super::Reader;
use super::macros::Text;
use super::names::Meaning;
use crate::parse::ast::{Body, Expr, ExprKind, Operator};

/// A set keeps no more transitions, so that a definition's mentions have a bounded size.
const MOST: usize = 32;

/// Transitions are known by the numbers of their macros.
#[derive(Clone, Default)]
pub(super) struct Mentions {
    pub names_transition: bool,
    pub is_temporal: bool,
    pub has_temporal_antecedent: bool,
    /// The transitions that it asks for, and those that it rules out.
    asserted: BTreeSet<usize>,
    pub negated: BTreeSet<usize>,
    /// Those that the left side of a temporal implication rules out. In a claim, that side is an assumption.
    pub negated_in_antecedent: BTreeSet<usize>,
}

fn add(set: &mut BTreeSet<usize>, more: BTreeSet<usize>) {
    set.extend(more.into_iter().take(MOST - set.len()));
}

impl Mentions {
    pub fn and(mut self, other: Mentions) -> Mentions {
        self.names_transition |= other.names_transition;
        self.is_temporal |= other.is_temporal;
        self.has_temporal_antecedent |= other.has_temporal_antecedent;
        add(&mut self.asserted, other.asserted);
        add(&mut self.negated, other.negated);
        add(&mut self.negated_in_antecedent, other.negated_in_antecedent);
        self
    }

    fn not(self) -> Mentions {
        Mentions { asserted: self.negated, negated: self.asserted, ..self }
    }

    /// As the left side of a temporal implication. `send ~> deliver` does not rule `send` out.
    fn into_antecedent(mut self) -> Mentions {
        self.has_temporal_antecedent |= self.is_temporal;
        self.asserted.clear();
        add(&mut self.negated_in_antecedent, std::mem::take(&mut self.negated));
        self
    }
}

impl Reader<'_> {
    /// For a macro whose own macros have been expanded.
    pub fn mentions_of_macro(&self, number: usize) -> Mentions {
        match &self.macros[number].text {
            Text::Definition(definition) if definition.is_transition => {
                Mentions { names_transition: true, asserted: [number].into(), ..Mentions::default() }
            }
            Text::Definition(definition) => match &definition.body {
                Body::Formula(formula) => self.mentions(formula),
                Body::Statements(_) => Mentions::default(),
            },
            Text::Conjunction(_) => Mentions::default(),
        }
    }

    /// For an expression of the statement that has been read.
    pub fn mentions(&self, expr: &Expr) -> Mentions {
        let of_parts = || expr.parts().fold(Mentions::default(), |all, part| all.and(self.mentions(part)));
        match &*expr.kind {
            ExprKind::Apply { name, .. } => match self.meaning(None, &name.text) {
                Some(Meaning::Macro(number)) => of_parts().and(self.macros[number].mentions.clone()),
                // Whether a step is enabled says nothing of the step that is taken.
                None if name.text == "enabled" => Mentions { names_transition: true, ..Mentions::default() },
                _ => of_parts(),
            },
            ExprKind::Operator(Operator::Not, _) => of_parts().not(),
            ExprKind::Operator(operator @ (Operator::Implies | Operator::LeadsTo), sides) => {
                let left = self.mentions(&sides[0]);
                let mut right = self.mentions(&sides[1]);
                right.is_temporal |= *operator == Operator::LeadsTo;
                if left.is_temporal || right.is_temporal {
                    left.into_antecedent().and(right)
                } else {
                    left.not().and(right)
                }
            }
            ExprKind::Operator(Operator::Always | Operator::Eventually | Operator::Until, _) => {
                Mentions { is_temporal: true, ..of_parts() }
            }
            _ => of_parts(),
        }
    }

    /// The numbers that the statement has for these transitions.
    pub fn transitions_among(&self, macros: &BTreeSet<usize>) -> Vec<u32> {
        let number = |&number: &usize| self.transition_numbers.get(self.macros[number].name.text.as_str());
        macros.iter().filter_map(number).map(|&number| number as u32).collect()
    }
}
