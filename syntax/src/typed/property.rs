//! Liveness properties: assumptions and claims.
//!
//! The kernel has one form: "for all parameters, under this fairness, whenever p, eventually q". Which claims and
//! assumptions have that form is decided here, since a proof names the parameters and the fairness that result.

use super::{Argument, DefinitionId, Expr, Model, Name, Operator, VariableId};

#[derive(Clone, Debug)]
pub struct Property {
    pub name: Name,
    /// A lemma belongs to the proof. Any other property is claimed.
    pub is_lemma: bool,
    pub params: Vec<VariableId>,
    pub assumptions: Vec<Assumption>,
    pub claim: Claim,
    /// Without one, all is left to search.
    pub argument: Option<Argument>,
}

#[derive(Clone, Debug)]
pub struct Assumption {
    pub name: Name,
    pub kind: AssumptionKind,
}

#[derive(Clone, Debug)]
pub enum AssumptionKind {
    /// For all `params`, the two-state formula holds again and again.
    Fair { params: Vec<VariableId>, formula: Expr },
    /// For all `params`, the step is fair. It counts as enabled `when` that holds, or else when it is possible.
    FairStep { strength: Strength, params: Vec<VariableId>, step: Expr, when: Option<Expr> },
    /// The transition is fair for all values of its parameters.
    FairTransition { strength: Strength, transition: DefinitionId },
    /// Any temporal formula, read in the first state.
    Temporal(Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strength {
    Weak,
    Strong,
}

#[derive(Clone, Debug)]
pub enum Claim {
    /// Without `whenever`, from the first state. Only a lemma may await a step.
    Response { whenever: Option<Expr>, eventually: Expr },
    /// Any temporal formula, read in the first state.
    Temporal(Expr),
}

/// A temporal claim as "for all variables, after each trigger, eventually the goal", as far as it has that form.
#[derive(Clone, Debug)]
pub struct NormalClaim<'e> {
    pub variables: Vec<VariableId>,
    /// `None` if it has no such form. Then `goal` is all that is under the outer universal quantifiers.
    pub trigger: Option<Trigger<'e>>,
    pub goal: &'e Expr,
}

#[derive(Clone, Copy, Debug)]
pub enum Trigger<'e> {
    FirstState,
    EveryState,
    Whenever(&'e Expr),
}

fn operand(expr: &Expr, operator: Operator) -> Option<&Expr> {
    expr.operands(operator)?.first()
}

impl NormalClaim<'_> {
    /// The forms are `p ~> q`, `eventually q`, `always (p -> eventually q)` and `always eventually q`.
    pub fn of(claim: &Expr) -> NormalClaim<'_> {
        let (mut variables, formula) = claim.under_universals();
        if let Some([trigger, goal]) = formula.operands(Operator::LeadsTo) {
            return NormalClaim { variables, trigger: Some(Trigger::Whenever(trigger)), goal };
        }
        if let Some(goal) = operand(formula, Operator::Eventually) {
            return NormalClaim { variables, trigger: Some(Trigger::FirstState), goal };
        }
        if let Some(always) = operand(formula, Operator::Always) {
            let (inner_variables, body) = always.under_universals();
            let (trigger, response) = match body.operands(Operator::Implies) {
                Some([trigger, response]) => (Trigger::Whenever(trigger), response),
                _ => (Trigger::EveryState, body),
            };
            if let Some(goal) = operand(response, Operator::Eventually) {
                variables.extend(inner_variables);
                return NormalClaim { variables, trigger: Some(trigger), goal };
            }
        }
        NormalClaim { variables, trigger: None, goal: formula }
    }
}

impl Property {
    /// Its `params`, and then the variables of its claim's normal form.
    pub fn all_params(&self) -> Vec<VariableId> {
        let mut params = self.params.clone();
        if let Claim::Temporal(claim) = &self.claim {
            params.extend(NormalClaim::of(claim).variables);
        }
        params
    }
}

impl Expr {
    /// If this assumption says that a formula recurs: the variables for which it does, and that formula.
    /// `always eventually a` says so of `a`, and `eventually always a` of `always a`.
    pub fn recurrence(&self) -> Option<(Vec<VariableId>, &Expr)> {
        let (variables, formula) = self.under_universals();
        if let Some(body) = operand(formula, Operator::Always) {
            return Some((variables, operand(body, Operator::Eventually)?));
        }
        let body = operand(formula, Operator::Eventually)?;
        operand(body, Operator::Always)?;
        Some((variables, body))
    }
}

impl Model {
    /// The parameters of an assumption that is fairness; `None` for any other.
    pub fn fairness_params(&self, assumption: &Assumption) -> Option<Vec<VariableId>> {
        match &assumption.kind {
            AssumptionKind::Fair { params, .. } | AssumptionKind::FairStep { params, .. } => {
                Some(params.clone())
            }
            AssumptionKind::FairTransition { transition, .. } => Some(self[*transition].params.clone()),
            AssumptionKind::Temporal(formula) => Some(formula.recurrence()?.0),
        }
    }
}
