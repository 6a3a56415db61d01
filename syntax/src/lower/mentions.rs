//! How a formula speaks of transitions and of time. Its term no longer tells, since definitions are inlined.

use std::collections::BTreeSet;

use super::Lowering;
use crate::typed::{Callee, DefinitionId, Expr, ExprKind, Operator, Reference};

/// A set keeps no more transitions, so that a definition's mentions have a bounded size.
const MOST: usize = 32;

#[derive(Clone, Default)]
pub(super) struct Mentions {
    pub names_transition: bool,
    pub is_temporal: bool,
    pub has_temporal_antecedent: bool,
    /// The transitions that it asks for, and those that it rules out.
    asserted: BTreeSet<DefinitionId>,
    pub negated: BTreeSet<DefinitionId>,
    /// Those that the left side of a temporal implication rules out. In a claim, that side is an assumption.
    pub negated_in_antecedent: BTreeSet<DefinitionId>,
}

fn add(set: &mut BTreeSet<DefinitionId>, more: BTreeSet<DefinitionId>) {
    set.extend(more.into_iter().take(MOST - set.len()));
}

impl Mentions {
    pub fn of_transition(id: DefinitionId) -> Mentions {
        Mentions { names_transition: true, asserted: [id].into(), ..Mentions::default() }
    }

    /// Whether a step is enabled says nothing of the step that is taken.
    pub fn of_enabled() -> Mentions {
        Mentions { names_transition: true, ..Mentions::default() }
    }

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

impl Lowering<'_> {
    /// For an expression whose definitions have been expanded.
    pub fn mentions(&self, expr: &Expr) -> Mentions {
        if let ExprKind::Enabled(_) = *expr.kind {
            return Mentions::of_enabled();
        }
        if let Some([left, right]) = expr.operands(Operator::Implies).or(expr.operands(Operator::LeadsTo)) {
            let left = self.mentions(left);
            let mut right = self.mentions(right);
            right.is_temporal |= expr.operands(Operator::LeadsTo).is_some();
            let left =
                if left.is_temporal || right.is_temporal { left.into_antecedent() } else { left.not() };
            return left.and(right);
        }
        let mut parts = Mentions::default();
        for part in expr.parts() {
            parts = parts.and(self.mentions(part));
        }
        match *expr.kind {
            ExprKind::Apply { callee: Reference { id: Callee::Definition(id), .. }, .. } => {
                parts.and(self.expansion(id).mentions.clone())
            }
            ExprKind::Operator(Operator::Not, _) => parts.not(),
            ExprKind::Operator(operator, _) if operator.is_temporal() => {
                Mentions { is_temporal: true, ..parts }
            }
            _ => parts,
        }
    }
}
